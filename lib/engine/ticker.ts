import type { Clock } from "./watermarks/generator.js";

/** At one instant, timers run in this order, and all of them before any record is read. */
export const Phase = {
  emit: 0,
  announceStale: 1,
  report: 2,
  announce: 3,
  alarm: 4,
  discover: 5,
  checkpoint: 6,
} as const;

/** A timer on a fixed grid from the job's start, which sleeps through the ticks that would change nothing. With an interval of zero it never runs. */
export class Ticker {
  /** The next tick that can change something. */
  dueMs = Infinity;
  /** Set if a record may wake it from the middle of a batch. */
  wokenDownstream = false;
  /** Its turn within an instant. */
  turn = 0;
  /** The last tick that has run, or that never will. */
  lastMs: number;

  constructor(
    readonly phase: number,
    readonly intervalMs: number,
    private readonly clock: Clock,
    private readonly onTick: (due: boolean) => void,
    /** Runs on every tick, though only due ticks keep a run going. */
    readonly sleepless = false,
  ) {
    this.lastMs = clock.startMs;
  }

  get nextMs(): number {
    return this.sleepless && this.intervalMs > 0 ? this.lastMs + this.intervalMs : this.dueMs;
  }

  /** Asks for the first tick at or after `timeMs` that has not run yet. */
  wakeAt(timeMs: number): void {
    this.dueMs = Math.min(this.dueMs, Math.max(this.tickFrom(timeMs), this.lastMs + this.intervalMs));
  }

  tickFrom(timeMs: number): number {
    if (this.intervalMs === 0) return Infinity;
    const { startMs } = this.clock;
    return startMs + Math.ceil((timeMs - startMs) / this.intervalMs) * this.intervalMs;
  }

  fire(): void {
    this.lastMs = this.clock.nowMs;
    const due = this.dueMs <= this.lastMs;
    if (due) this.dueMs = Infinity;
    this.onTick(due);
  }
}

/** The virtual clock and its timers. */
export class Timers implements Clock {
  // With a number from the start, V8 updates the field in place instead of allocating one for every record.
  nowMs = 0;
  private tickers: Ticker[] = [];
  /** The turn now running. Between timers, every turn of this instant is past. */
  private turn = Infinity;

  constructor(
    public startMs: number,
    readonly exact: boolean,
  ) {
    this.nowMs = startMs;
  }

  /** Cancels every timer. Those that are added next count from `startMs`. */
  restart(startMs: number): void {
    this.tickers = [];
    this.startMs = startMs;
  }

  add(phase: number, intervalMs: number, onTick: (due: boolean) => void, sleepless = false): Ticker {
    const ticker = new Ticker(phase, intervalMs, this, onTick, sleepless);
    this.tickers.push(ticker);
    this.tickers.sort((a, b) => a.phase - b.phase).forEach((other, turn) => (other.turn = turn));
    return ticker;
  }

  /** A timer that can be set for any millisecond, the first included. */
  addAlarm(phase: number, onTick: () => void): Ticker {
    const alarm = this.add(phase, 1, onTick);
    alarm.lastMs--;
    return alarm;
  }

  /** Asks for the ticker's next turn, which is this very instant if that is still to come. */
  wake(ticker: Ticker): void {
    ticker.wakeAt(ticker.turn > this.turn ? this.nowMs : this.nowMs + 1);
  }

  nextMs(): number {
    let next = Infinity;
    for (const ticker of this.tickers) next = Math.min(next, ticker.nextMs);
    return next;
  }

  /** No timer runs before this time, whatever the records read until then do. */
  horizonMs(): number {
    let horizon = this.nextMs();
    for (const ticker of this.tickers)
      if (ticker.wokenDownstream) horizon = Math.min(horizon, ticker.tickFrom(this.nowMs + 1));
    return horizon;
  }

  /**
   * Whether a timer can still change something. A generator that follows the clock would keep alignment busy for
   * ever, so beside one, alignment counts only while it has records to release.
   */
  hasDue(recordsLeft: boolean): boolean {
    const emitOnly = !recordsLeft && this.tickers.some((ticker) => ticker.sleepless);
    return this.tickers.some(
      ({ dueMs, phase }) => dueMs !== Infinity && (!emitOnly || phase === Phase.emit || phase === Phase.alarm),
    );
  }

  fireAt(timeMs: number): void {
    this.nowMs = timeMs;
    for (const ticker of this.tickers) {
      this.turn = ticker.turn;
      if (ticker.nextMs === timeMs) ticker.fire();
    }
    this.turn = Infinity;
  }
}
