import { RowElement, type Bounds, type Element } from "../../../plan/element.js";
import type { ZoneShift } from "../../../plan/sql-nodes.js";
import type { Operator, OperatorContext, Pending, Timing, WindowResult } from "../operator.js";
import type { StateStore } from "../state.js";
import type { TimerService } from "../timers.js";

/** No zone moves its clocks by more. */
const LONGEST_CHANGE_MS = 86_400_000;

/**
 * Runs a window operator on a time zone's wall clock, as Flink SQL does for TIMESTAMP_LTZ. It is that operator's
 * context, and converts each time that passes in either direction.
 */
export class ShiftedWindowOperator implements Operator, OperatorContext {
  /** On the wall clock. */
  watermark = -Infinity;
  readonly state: StateStore;
  readonly timers: TimerService;
  private readonly inner: Operator;
  private current!: Element;

  constructor(
    private readonly shift: ZoneShift,
    private readonly context: OperatorContext,
    create: (context: OperatorContext) => Operator,
  ) {
    const timeAt = (watermark: number) => this.advance(watermark);
    const dueAt = (wallMs: number) => shift.toTimer(wallMs);
    this.state = context.state;
    this.timers = {
      eventTime: (descriptor) => context.timers.eventTime({ ...descriptor, timeAt, dueAt }),
      processingTime: (descriptor) => context.timers.processingTime(descriptor),
    };
    this.advance(context.watermark);
    this.inner = create(this);
  }

  get nowMs(): number {
    return this.context.nowMs;
  }

  onRecord(element: Element, side: number): void {
    this.current = element;
    const wallMs = this.shift.toWall(element.timestamp);
    this.inner.onRecord(new RowElement(element.row(), wallMs, element.origin, element), side);
  }

  pending(): Pending[] {
    return this.inner.pending?.().map((pending) => this.inEventTime(pending)) ?? [];
  }

  emit(element: Element): void {
    this.context.emit(element);
  }

  drop(): void {
    this.context.drop(this.current);
  }

  fire(result: WindowResult, timing: Timing): void {
    this.context.fire(this.inEventTime(result), timing, result);
  }

  noteFiring(result: WindowResult, timing: Timing): void {
    this.context.noteFiring(this.inEventTime(result), timing);
  }

  private advance(watermark: number): number {
    const reached = Number.isFinite(watermark) ? this.latestTimerAt(watermark) : watermark;
    this.watermark = Math.max(this.watermark, reached);
    return this.watermark;
  }

  /** In an hour that the clocks repeat, timers wait for its second pass. */
  private latestTimerAt(watermark: number): number {
    let high = this.shift.toWall(watermark);
    if (this.shift.toTimer(high) <= watermark) return high;
    let low = high - LONGEST_CHANGE_MS;
    while (high - low > 1) {
      const middle = Math.floor((low + high) / 2);
      if (this.shift.toTimer(middle) <= watermark) low = middle;
      else high = middle;
    }
    return low;
  }

  private inEventTime<Window extends Bounds>(window: Window): Window {
    return { ...window, start: this.shift.toEpoch(window.start), end: this.shift.toTimer(window.end - 1) + 1 };
  }
}
