import { Heap } from "../log/heap.js";

export interface TimerDescriptor<Target> {
  readonly name: string;
  /** What it emits for an event-time timer goes downstream ahead of the watermark that fired it. */
  onTimer(target: Target, time: number): void;
  /** The time that a watermark brings these timers to, if they are set on another clock. */
  timeAt?(watermark: number): number;
  /** The reverse: the lowest watermark that brings them to this time. */
  dueAt?(time: number): number;
  /** Set if, on the clock, these run ahead of all else that is due at their instant. */
  readonly runsFirst?: boolean;
}

/** Where an operator declares its timers. A watermark runs the event-time queues in the order they were declared. */
export interface TimerService {
  eventTime<Target>(descriptor: TimerDescriptor<Target>): TimerQueue<Target>;
  processingTime<Target>(descriptor: TimerDescriptor<Target>): TimerQueue<Target>;
}

interface Timer<Target> {
  readonly time: number;
  readonly order: number;
  readonly target: Target;
}

/** Flink leaves the order of equal times open; here it is the order of registration. */
export class TimerQueue<Target> {
  private heap = new Heap<Timer<Target>>((a, b) => a.time < b.time || (a.time === b.time && a.order < b.order));
  private registered = 0;

  constructor(
    readonly descriptor: TimerDescriptor<Target>,
    private readonly onAdd?: () => void,
  ) {}

  takeOver(saved: TimerQueue<Target>): void {
    this.heap = saved.heap;
    this.registered = saved.registered;
  }

  add(time: number, target: Target): void {
    this.heap.push({ time, order: this.registered++, target });
    this.onAdd?.();
  }

  /** When the next timer is due, or Infinity. */
  nextDue(): number {
    const next = this.heap.peek();
    return next ? (this.descriptor.dueAt?.(next.time) ?? next.time) : Infinity;
  }

  /** Runs every timer at or before the watermark, those added on the way included. */
  advance(watermark: number): void {
    const reached = this.descriptor.timeAt?.(watermark) ?? watermark;
    for (let timer = this.heap.peek(); timer && timer.time <= reached; timer = this.heap.peek()) {
      this.heap.pop();
      this.descriptor.onTimer(timer.target, timer.time);
    }
  }

  /** The timers still to run, in the order they would. */
  waiting(): readonly { readonly time: number; readonly target: Target }[] {
    return this.heap.sorted();
  }
}
