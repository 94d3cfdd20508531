import type { Element } from "../plan/element.js";
import type { StrategySpec, WatermarkOutput } from "../plan/strategy.js";
import { createGenerator, type GeneratorPlace } from "./watermarks/create.js";
import type { WatermarkGenerator } from "./watermarks/generator.js";

/** WatermarkAssignerOperator.calculateProcessingTimeTimerInterval. Zero is no timer. */
export function timerIntervalOf({ intervalMs, idleness }: StrategySpec): number {
  const timeoutMs = idleness?.minMs ?? 0;
  if (intervalMs === 0 || timeoutMs === 0) return intervalMs + timeoutMs;
  const smaller = Math.min(intervalMs, timeoutMs);
  return smaller * 5 < Math.max(intervalMs, timeoutMs) ? smaller : Math.max(1, Math.floor(smaller / 5));
}

/**
 * One subtask of SQL's WatermarkAssignerOperator. Besides its timer, it emits after a row that takes the watermark more
 * than one interval past the last, and any row wakes it.
 */
export class TableAssigner implements WatermarkGenerator {
  readonly needsEvents = true;
  private readonly inner: WatermarkGenerator;
  private readonly timerMs: number;
  private readonly timeoutMs: number;
  /** Flink starts from zero, so no watermark before 1970 is emitted. */
  private emitted = 0;
  private checkedCount = -1;
  private activeAtMs = NaN;
  private idle = false;

  constructor(
    private readonly strategy: StrategySpec,
    private readonly place: GeneratorPlace,
  ) {
    this.inner = createGenerator({ ...strategy, emission: { kind: "periodic" }, idleness: null }, place);
    this.timerMs = timerIntervalOf(strategy);
    this.timeoutMs = strategy.idleness?.minMs ?? Infinity;
  }

  /** Called before a row goes downstream. */
  wake(output: WatermarkOutput): void {
    this.idle = false;
    output.markActive();
  }

  onEvent(element: Element, output: WatermarkOutput): void {
    this.inner.onEvent(element, output);
    if (this.warranted() - this.emitted > this.strategy.intervalMs) this.advance(output);
  }

  onPeriodicEmit(output: WatermarkOutput): void {
    const { nowMs } = this.place.clock.base;
    if (this.emitsAt(nowMs) === nowMs) this.advance(output);
    if (this.hasNewRows()) {
      this.checkedCount = this.count();
      this.activeAtMs = this.place.clock.now();
    }
    if (this.idle || this.timesOutAt() > nowMs) return;
    this.idle = true;
    output.markIdle();
  }

  warranted(): number {
    return this.inner.warranted();
  }

  quietUntil(): number {
    const emitsAt = this.warranted() > this.emitted ? this.emitsAt(this.place.clock.base.nowMs) : Infinity;
    return Math.min(emitsAt, this.idle ? Infinity : this.timesOutAt());
  }

  idleAt(tickAfter: (timeMs: number) => number): number {
    const { nowMs } = this.place.clock.base;
    if (this.idle) return nowMs;
    const timesOutAt = this.hasNewRows() ? tickAfter(nowMs) + this.timeoutMs : this.timesOutAt();
    return tickAfter(timesOutAt - 1);
  }

  /** The first tick from this time on at which an interval has passed since the last such tick. */
  emitsAt(timeMs: number): number {
    const { intervalMs } = this.strategy;
    if (intervalMs === 0) return Infinity;
    const { startMs } = this.place.clock.base;
    const periodMs = Math.ceil(intervalMs / this.timerMs) * this.timerMs;
    return startMs + Math.ceil((timeMs - startMs) / periodMs) * periodMs;
  }

  private advance(output: WatermarkOutput): void {
    if (this.warranted() <= this.emitted) return;
    this.emitted = this.warranted();
    // An output that was told that it is idle discards watermarks.
    if (!this.idle) output.emitWatermark(this.emitted);
  }

  /** If it is not held up from now on. */
  private timesOutAt(): number {
    const { clock } = this.place;
    return clock.base.nowMs + this.timeoutMs - (clock.now() - this.activeAtMs);
  }

  private count(): number {
    return this.place.progress.count[this.place.slot];
  }

  private hasNewRows(): boolean {
    return this.count() !== this.checkedCount;
  }
}
