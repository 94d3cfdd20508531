import type { StrategySpec } from "../../plan/strategy.js";
import type { Ticker } from "../ticker.js";
import { FINAL_WATERMARK } from "../watermarks/generator.js";
import { warrantedBy, type Holder } from "./anatomy.js";

/** Where one watermark generator stands: that of a partition, or of a subtask that has no partitions. */
export interface GeneratorStatus {
  readonly partition: number | null;
  readonly subtask: number;
  readonly kind: StrategySpec["generator"]["kind"];
  readonly state: "active" | "idle" | "paused";
  readonly records: number;
  /** This and the three watermarks are -Infinity while there is none. */
  readonly highestEventTime: number;
  readonly watermark: number;
  /** What it would emit now. For a custom generator, which cannot say, what it last emitted. */
  readonly warranted: number;
  readonly subtaskWatermark: number;
  readonly subtaskIdle: boolean;
  /** With no further record, when it next emits and from when it stays idle. Infinity is never. */
  readonly emitsAt: number;
  readonly idleAt: number;
  /** Whether SOURCE_WATERMARK() is in the first step of its warm-up. */
  readonly warmingUp: boolean;
}

export function statusOf(holder: Holder, strategy: StrategySpec, ticker: Ticker, nowMs: number): GeneratorStatus {
  const { partition, subtask, status, generator, progress, slot } = holder;
  const tickAfter = (timeMs: number) => Math.max(ticker.tickFrom(timeMs + 1), ticker.lastMs + ticker.intervalMs);
  const records = progress.count[slot];
  const warmUp = strategy.generator.kind === "source" ? strategy.generator.warmUp.at(0) : undefined;
  const hasFinished = status.watermark === FINAL_WATERMARK || holder.subtaskOutput.watermark === FINAL_WATERMARK;
  const activity = status.paused ? "paused" : "active";
  return {
    partition,
    subtask,
    kind: strategy.generator.kind,
    state: status.idle ? "idle" : activity,
    records,
    highestEventTime: progress.highest[slot],
    watermark: status.watermark,
    warranted: warrantedBy(holder),
    subtaskWatermark: holder.subtaskOutput.watermark,
    subtaskIdle: holder.subtaskOutput.idle,
    emitsAt: strategy.emission.kind === "periodic" ? tickAfter(nowMs) : Infinity,
    idleAt: (hasFinished ? undefined : generator.idleAt?.(tickAfter)) ?? (status.idle ? nowMs : Infinity),
    warmingUp: warmUp !== undefined && records > 0 && records <= warmUp.records,
  };
}
