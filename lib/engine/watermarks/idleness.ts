import type { Element } from "../../plan/element.js";
import type { Idleness, WatermarkOutput } from "../../plan/strategy.js";
import type { Clock, Progress, WatermarkGenerator } from "./generator.js";

/**
 * Flink's PausableRelativeClock: time spent back-pressured, or paused by alignment, does not count towards idleness
 * (FLINK-35886).
 */
export class ActivityClock {
  private pausedAtMs = NaN;
  private pausedForMs = 0;

  /** `heldUpMs` gives how long its subtask has been back-pressured so far. */
  constructor(
    readonly base: Clock,
    private readonly heldUpMs: () => number = () => 0,
  ) {}

  get paused(): boolean {
    return !Number.isNaN(this.pausedAtMs);
  }

  now(): number {
    return (this.paused ? this.pausedAtMs : this.freeMs()) - this.pausedForMs;
  }

  setPaused(paused: boolean): void {
    if (paused === this.paused) return;
    if (!paused) this.pausedForMs += this.freeMs() - this.pausedAtMs;
    this.pausedAtMs = paused ? this.freeMs() : NaN;
  }

  private freeMs(): number {
    return this.base.nowMs - this.heldUpMs();
  }
}

/**
 * Flink's WatermarksWithIdleness. The timer starts at the first periodic check that finds no new record, so a
 * partition goes idle one to three intervals later than the timeout alone suggests.
 */
export class GeneratorWithIdleness implements WatermarkGenerator {
  readonly needsEvents: boolean;
  private lastCount = 0;
  private inactiveSinceMs = NaN;
  private markedIdle = false;

  constructor(
    private readonly inner: WatermarkGenerator,
    private readonly idleness: Idleness,
    private readonly progress: Progress,
    private readonly slot: number,
    private readonly clock: ActivityClock,
  ) {
    this.needsEvents = inner.needsEvents;
  }

  onEvent(element: Element, output: WatermarkOutput): void {
    this.inner.onEvent(element, output);
  }

  onPeriodicEmit(output: WatermarkOutput): void {
    const count = this.progress.count[this.slot];
    if (count !== this.lastCount) {
      this.lastCount = count;
      this.inactiveSinceMs = NaN;
      this.markedIdle = false;
    } else if (Number.isNaN(this.inactiveSinceMs)) {
      this.inactiveSinceMs = this.clock.now();
    } else if (!this.markedIdle && this.leftMs() <= 0) {
      this.markedIdle = true;
      output.markIdle();
    }
    if (!this.markedIdle) this.inner.onPeriodicEmit(output);
  }

  warranted(): number {
    return this.inner.warranted();
  }

  quietUntil(): number {
    const { nowMs } = this.clock.base;
    if (Number.isNaN(this.inactiveSinceMs)) return nowMs;
    if (this.markedIdle || this.clock.paused) return Infinity;
    return nowMs + this.leftMs();
  }

  idleAt(tickAfter: (timeMs: number) => number): number {
    const { nowMs } = this.clock.base;
    const hasNewRecords = this.progress.count[this.slot] !== this.lastCount;
    if (this.markedIdle && !hasNewRecords) return nowMs;
    if (this.clock.paused) return Infinity;
    let sinceMs = nowMs - (this.clock.now() - this.inactiveSinceMs);
    if (hasNewRecords) sinceMs = tickAfter(tickAfter(nowMs));
    else if (Number.isNaN(sinceMs)) sinceMs = tickAfter(nowMs);
    // The timeout may grow while it runs.
    let tickMs = tickAfter(nowMs);
    while (tickMs - sinceMs < this.silenceAt(tickMs)) tickMs = tickAfter(sinceMs + this.silenceAt(tickMs) - 1);
    return tickMs;
  }

  private leftMs(): number {
    return this.silenceAt(this.clock.base.nowMs) - (this.clock.now() - this.inactiveSinceMs);
  }

  /**
   * The shortest silence that is more than the timeout. Real ticks come at a fixed delay (scheduleWithFixedDelay), so
   * five intervals of 200 ms are already more than a second.
   */
  private silenceAt(timeMs: number): number {
    const { minMs, maxMs, growth } = this.idleness;
    const { startMs, exact } = this.clock.base;
    const timeoutMs = Math.min(maxMs, Math.max(minMs, (timeMs - startMs) * growth));
    return exact ? Math.floor(timeoutMs) + 1 : Math.ceil(timeoutMs);
  }
}
