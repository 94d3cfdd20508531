import type { VersionRules } from "../plan/versions.js";
import type { Channel } from "./channel.js";
import { CombinedWatermark } from "./watermarks/combined.js";
import { NO_WATERMARK } from "./watermarks/generator.js";
import { Valve, type WatermarkSink } from "./watermarks/valve.js";

/** The watermark after a shuffle. Each input has a valve over its lanes, and two inputs are combined. */
export class InputGate {
  watermark = NO_WATERMARK;
  idle = false;
  /** Told of each change before the operator is. */
  onChange?: () => void;

  constructor(inputs: readonly Channel[], rules: VersionRules, operator?: WatermarkSink & { end(): void }) {
    const own: WatermarkSink = {
      watermark: (watermark) => {
        this.watermark = watermark;
        this.onChange?.();
        operator?.watermark(watermark);
      },
      status: (idle) => {
        this.idle = idle;
        this.onChange?.();
        operator?.status(idle);
      },
    };
    const sinks = inputs.length === 1 ? [own] : combineInputs(inputs.length, own, rules);
    let openLanes = inputs.reduce((sum, { lanes }) => sum + lanes, 0);
    inputs.forEach((input, side) => {
      const valve = new Valve(input.lanes, sinks[side]);
      input.receiveWatermarks({
        watermark: (watermark, lane) => valve.watermark(watermark, lane),
        status: (idle, lane) => valve.status(idle, lane),
        end() {
          if (--openLanes === 0) operator?.end();
        },
      });
    });
  }
}

/** AbstractStreamOperator's minimum over two inputs. Unlike a valve, it counts an input that wakes behind at once. */
function combineInputs(count: number, output: WatermarkSink, rules: VersionRules): WatermarkSink[] {
  const parts = Array.from({ length: count }, () => ({ watermark: NO_WATERMARK, idle: false }));
  const combined = new CombinedWatermark(parts, rules);
  return parts.map((part) => ({
    watermark(watermark) {
      part.watermark = watermark;
      if (combined.update()) output.watermark(combined.watermark);
    },
    status(idle) {
      const wasIdle = combined.idle;
      part.idle = idle;
      if (combined.update()) output.watermark(combined.watermark);
      if (combined.idle !== wasIdle) output.status(idle);
    },
  }));
}
