import { selectFrom, type LogCursor } from "../log/payload.js";
import { keyOf, type Element } from "../../plan/element.js";
import type { AlignedWindows, WindowNode } from "../../plan/plan.js";
import type { Batch } from "../reader/batch.js";
import { assign } from "./assigners.js";
import { ByKey, KeyInterner } from "./keys.js";
import type { Operator, OperatorContext, Pending, WindowResult } from "./operator.js";
import { Aggregation, type Pane } from "./pane.js";
import type { State } from "./state.js";
import type { TimerQueue } from "./timers.js";

interface Window {
  readonly id: string;
  readonly start: number;
  readonly end: number;
  readonly panes: ByKey<Pane>;
  /** Its entries of state. */
  size: number;
}

/** The windows that every timestamp in a range belongs to, apart from those that were cleaned up. */
interface Slice {
  readonly from: number;
  readonly until: number;
  readonly windows: readonly Window[];
}

const NO_SLICE: Slice = { from: 0, until: 0, windows: [] };

/** Flink's WindowOperator with an EventTimeTrigger, for windows that are the same for every key. */
export class WindowOperator implements Operator {
  private readonly windows: State<Window>;
  private readonly firings: TimerQueue<Window>;
  private readonly cleanups: TimerQueue<Window>;
  private readonly keys = new KeyInterner();
  private readonly aggregation: Aggregation;
  private readonly slices = new Map<number, Slice>();
  // Out-of-order records mostly alternate between two neighbouring slices.
  private recent = NO_SLICE;
  private previous = NO_SLICE;
  private keyAt?: (index: number) => unknown;

  constructor(
    private readonly node: WindowNode,
    private readonly spec: AlignedWindows,
    private readonly context: OperatorContext,
  ) {
    const aggregation = new Aggregation(node);
    this.aggregation = aggregation;
    this.windows = context.state.windowed({
      name: "window contents",
      *entries({ panes }) {
        for (const [, pane] of panes.entries()) yield* aggregation.entriesOf(pane);
      },
    });
    this.firings = context.timers.eventTime({ name: "firings", onTimer: (window) => this.fire(window) });
    this.cleanups = context.timers.eventTime({ name: "cleanups", onTimer: (window) => this.cleanUp(window) });
  }

  onRecord(element: Element): void {
    const { timestamp } = element;
    const { watermark } = this.context;
    const { allowedLatenessMs } = this.node;
    const { windows } = this.sliceOf(timestamp);
    const key = this.keys.intern(keyOf(this.node.key, element));
    for (let i = 0; i < windows.length; i++) {
      const window = windows[i];
      const pane = this.add(window, key, element);
      if (window.end - 1 <= watermark) this.context.fire(this.result(window, key, pane), "late");
    }
    if (windows.length === 0 && timestamp + allowedLatenessMs <= watermark) this.context.drop(element);
  }

  onPunctualRecords(batch: Batch, from: number, cursor: LogCursor): number {
    const { aggregation, keys, node } = this;
    const { watermark } = this.context;
    const { eventTime } = batch.log;
    const keyAt = (this.keyAt ??= node.key === null ? () => null : selectFrom(cursor.payload, node.key));
    const { length } = batch;
    const firstOrigin = cursor.origin;
    const { countsOnly } = aggregation;
    let { from: sliceFrom, until: sliceUntil, windows } = NO_SLICE;
    for (let at = from; at < length; at++) {
      const index = batch.indexAt(at);
      const timestamp = eventTime[index];
      if (timestamp <= watermark) return at;
      if (timestamp < sliceFrom || timestamp >= sliceUntil)
        ({ from: sliceFrom, until: sliceUntil, windows } = this.sliceOf(timestamp));
      const key = keys.intern(keyAt(index) ?? null);
      if (countsOnly && windows.length === 1) this.paneOf(windows[0], key).count++;
      else {
        cursor.origin = firstOrigin + at;
        cursor.index = index;
        cursor.timestamp = timestamp;
        for (let i = 0; i < windows.length; i++) this.add(windows[i], key, cursor);
      }
    }
    return length;
  }

  pending(): Pending[] {
    return this.firings.waiting().flatMap(({ target: { start, end, panes } }) => {
      return [...panes.entries()].flatMap(([key, pane]) => this.aggregation.pending(key, start, end, pane));
    });
  }

  private fire(window: Window): void {
    for (const [key, pane] of window.panes.entries())
      if (pane.count !== 0) this.context.fire(this.result(window, key, pane), "on-time");
  }

  private cleanUp({ id, size }: Window): void {
    this.windows.delete(id, size);
    this.slices.clear();
    this.recent = NO_SLICE;
    this.previous = NO_SLICE;
  }

  private add(window: Window, key: unknown, element: Element): Pane {
    const pane = this.paneOf(window, key);
    this.aggregation.add(pane, element);
    if (this.aggregation.keepsRows) this.grow(window);
    return pane;
  }

  private paneOf(window: Window, key: unknown): Pane {
    return window.panes.get(key) ?? this.addPane(window, key);
  }

  private addPane(window: Window, key: unknown): Pane {
    const pane = this.aggregation.create();
    window.panes.set(key, pane);
    if (!this.aggregation.keepsRows) this.grow(window);
    return pane;
  }

  private grow(window: Window): void {
    window.size++;
    this.windows.resize(1);
  }

  private result(window: Window, key: unknown, pane: Pane): WindowResult {
    return this.aggregation.result(key, window.start, window.end, pane);
  }

  private sliceOf(timestamp: number): Slice {
    const { recent, previous } = this;
    if (timestamp >= recent.from && timestamp < recent.until) return recent;
    if (timestamp >= previous.from && timestamp < previous.until) return previous;
    this.previous = recent;
    this.recent = this.findSlice(timestamp);
    return this.recent;
  }

  private findSlice(timestamp: number): Slice {
    const { from, until, windows } = assign(this.spec, timestamp);
    let slice = this.slices.get(from);
    if (!slice) {
      slice = { from, until, windows: windows.flatMap(({ start, end }) => this.open(start, end) ?? []) };
      this.slices.set(from, slice);
    }
    return slice;
  }

  /** The window's state, unless it has been cleaned up. */
  private open(start: number, end: number): Window | undefined {
    const { watermark } = this.context;
    const cleanupTime = end - 1 + this.node.allowedLatenessMs;
    if (cleanupTime <= watermark) return undefined;
    const id = `${start} ${end}`;
    let window = this.windows.get(id);
    if (!window) {
      window = this.windows.add(id, { id, start, end, panes: new ByKey(), size: 0 });
      if (end - 1 > watermark) this.firings.add(end - 1, window);
      this.cleanups.add(cleanupTime, window);
    }
    return window;
  }
}
