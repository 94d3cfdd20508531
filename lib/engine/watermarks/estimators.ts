import type { Element } from "../../plan/element.js";
import type { AdaptiveBound } from "../../plan/strategy.js";
import { NO_WATERMARK, type Progress } from "./generator.js";
import { SlidingQuantile } from "./sliding-quantile.js";

/** Says which watermark the records so far warrant. When it is sent is the emission's business. */
export interface Estimator {
  observe?(element: Element): void;
  current(): number;
}

export const noWatermarks: Estimator = { current: () => NO_WATERMARK };

/** Flink's BoundedOutOfOrdernessWatermarks, whose extra millisecond is part of `delayMs`. */
export class FixedDelay implements Estimator {
  constructor(
    private readonly progress: Progress,
    private readonly slot: number,
    private readonly delayMs: number,
  ) {}

  current(): number {
    return this.progress.highest[this.slot] - this.delayMs;
  }
}

/** Flink SQL's DefaultWatermarkGenerator, for any WATERMARK expression. NULL leaves the watermark where it is. */
export class HighestValue implements Estimator {
  private highest = NO_WATERMARK;

  constructor(private readonly evaluate: (element: Element) => number | null) {}

  observe(element: Element): void {
    this.highest = Math.max(this.highest, this.evaluate(element) ?? NO_WATERMARK);
  }

  current(): number {
    return this.highest;
  }
}

/** Confluent's SOURCE_WATERMARK() of 2024, from its documentation: a quantile of recent out-of-orderness, plus a margin. */
export class AdaptiveDelay implements Estimator {
  private readonly outOfOrderness: SlidingQuantile;

  constructor(
    private readonly progress: Progress,
    private readonly slot: number,
    private readonly spec: AdaptiveBound,
  ) {
    this.outOfOrderness = progress.outOfOrderness[slot] = new SlidingQuantile(spec.quantile, spec.sampleSize);
  }

  current(): number {
    const { warmUp, minMs, maxMs } = this.spec;
    const seen = this.progress.count[this.slot];
    if (seen === 0) return NO_WATERMARK;
    const marginMs = warmUp.find((step) => seen <= step.records)?.marginMs ?? 0;
    const delayMs = Math.min(maxMs, Math.max(minMs, this.outOfOrderness.value() + marginMs));
    return this.progress.highest[this.slot] - delayMs;
  }
}
