import { selectFrom, type LogCursor } from "../log/payload.js";
import { keyOf, type Element } from "../../plan/element.js";
import type { AlignedWindows, WindowNode } from "../../plan/plan.js";
import type { Batch } from "../reader/batch.js";
import { ByKey, type KeyInterner } from "./keys.js";
import type { Operator, OperatorContext, Pending, WindowResult } from "./operator.js";
import { Aggregation, type Pane } from "./pane.js";
import { NO_SLICE, Slices, type Slice } from "./slices.js";
import { SharedPanes } from "./sql/shared-panes.js";
import type { State } from "./state.js";
import type { TimerQueue } from "./timers.js";

interface Window {
  readonly id: string;
  readonly start: number;
  readonly end: number;
  readonly panes: ByKey<Pane>;
  /** Its entries of state. */
  size: number;
  /** Whether a watermark has passed its end. */
  hasFired: boolean;
  /** The keys that will fire again. */
  rearmed: Set<unknown> | null;
}

/** Flink's WindowOperator with an EventTimeTrigger, for windows that are the same for every key. */
export class WindowOperator implements Operator {
  private readonly windows: State<Window>;
  private readonly firings: TimerQueue<Window>;
  private readonly cleanups: TimerQueue<Window>;
  private readonly keys: KeyInterner;
  private readonly aggregation: Aggregation;
  private readonly slices: Slices<Window>;
  private readonly sharedPanes?: SharedPanes;
  /** The last millisecond of the windows that had fired before a restore, and are still kept. */
  private readonly firedUpTo: number;
  private keyAt?: (index: number) => unknown;

  constructor(
    private readonly node: WindowNode,
    spec: AlignedWindows,
    private readonly context: OperatorContext,
  ) {
    const aggregation = new Aggregation(node);
    this.aggregation = aggregation;
    this.keys = context.state.keys();
    this.slices = new Slices(spec, (start, end) => this.open(start, end));
    this.sharedPanes = SharedPanes.of(node, aggregation, context.state);
    this.windows = context.state.windowed({
      name: "window contents",
      *entries({ panes }) {
        for (const [, pane] of panes.entries()) yield* aggregation.entriesOf(pane);
      },
    });
    this.firings = context.timers.eventTime({ name: "firings", onTimer: (window) => this.fire(window) });
    this.cleanups = context.timers.eventTime({ name: "cleanups", onTimer: (window) => this.cleanUp(window) });
    const fired = this.windows.values().filter(({ hasFired }) => hasFired);
    this.firedUpTo = fired.reduce((latest, { end }) => Math.max(latest, end - 1), -Infinity);
  }

  onRecord(element: Element): void {
    const { timestamp } = element;
    const { watermark } = this.context;
    const { allowedLatenessMs } = this.node;
    const { from, windows } = this.slices.of(timestamp);
    const key = this.keys.intern(keyOf(this.node.key, element));
    for (let i = 0; i < windows.length; i++) {
      const window = windows[i];
      const pane = this.add(window, key, element);
      if (window.end - 1 <= watermark) this.context.fire(this.result(window, key, pane), "late");
      else if (window.hasFired) this.rearm(window, key);
    }
    if (windows.length > 0) this.sharedPanes?.add(from, key, element);
    else if (timestamp + allowedLatenessMs <= watermark) this.context.drop(element);
  }

  onPunctualRecords(batch: Batch, from: number, cursor: LogCursor): number {
    const { aggregation, keys, node } = this;
    const lateUpTo = Math.max(this.context.watermark, this.firedUpTo);
    const { eventTime } = batch.log;
    const keyAt = (this.keyAt ??= node.key === null ? () => null : selectFrom(cursor.payload, node.key));
    const { length } = batch;
    const firstOrigin = cursor.origin;
    const { countsOnly } = aggregation;
    let { from: sliceFrom, until: sliceUntil, windows }: Slice<Window> = NO_SLICE;
    for (let at = from; at < length; at++) {
      const index = batch.indexAt(at);
      const timestamp = eventTime[index];
      if (timestamp <= lateUpTo) return at;
      if (timestamp < sliceFrom || timestamp >= sliceUntil)
        ({ from: sliceFrom, until: sliceUntil, windows } = this.slices.of(timestamp));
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
    return this.firings.waiting().flatMap(({ target: window }) => {
      return duePanes(window).flatMap(([key, pane]) => this.aggregation.pending(key, window.start, window.end, pane));
    });
  }

  /** A restore has put the watermark back behind a window that has fired. Its trigger sets this key's timer again. */
  private rearm(window: Window, key: unknown): void {
    if (!window.rearmed) this.firings.add(window.end - 1, window);
    window.rearmed ??= new Set();
    window.rearmed.add(key);
  }

  private fire(window: Window): void {
    for (const [key, pane] of duePanes(window))
      if (pane.count !== 0) this.context.fire(this.result(window, key, pane), "on-time");
    window.hasFired = true;
    window.rearmed = null;
  }

  private cleanUp(window: Window): void {
    this.windows.delete(window.id, window.size);
    this.slices.clear();
    this.sharedPanes?.cleanUp(window);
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
    this.sharedPanes?.fill(pane, key, window);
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

  /** The window's state, unless it has been cleaned up. */
  private open(start: number, end: number): Window | undefined {
    const { watermark } = this.context;
    const cleanupTime = end - 1 + this.node.allowedLatenessMs;
    if (cleanupTime <= watermark) return undefined;
    const id = `${start} ${end}`;
    let window = this.windows.get(id);
    if (!window) {
      const hasFired = end - 1 <= watermark;
      window = this.windows.add(id, { id, start, end, panes: new ByKey(), size: 0, hasFired, rearmed: null });
      if (!hasFired) this.firings.add(end - 1, window);
      this.cleanups.add(cleanupTime, window);
    }
    return window;
  }
}

/** Those that the window's timer fires. */
function duePanes({ panes, rearmed }: Window): [key: unknown, pane: Pane][] {
  const all = [...panes.entries()];
  return rearmed ? all.filter(([key]) => rearmed.has(key)) : all;
}
