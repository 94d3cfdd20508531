import type { Bounds, Element } from "../../../plan/element.js";
import type { AttachedWindowNode } from "../../../plan/sql-nodes.js";
import type { KeyInterner } from "../keys.js";
import type { Operator, OperatorContext, Pending } from "../operator.js";
import { Aggregation, type Pane } from "../pane.js";
import type { State } from "../state.js";
import type { TimerQueue } from "../timers.js";

/** Its own bounds are in event time. */
interface Window extends Bounds {
  readonly id: string;
  readonly onWallClock: Bounds;
  readonly panes: Map<unknown, Pane>;
  /** Its entries of state. */
  size: number;
}

/** Flink's window aggregate, rank, deduplication and join, over rows that have their window already. */
export class AttachedWindowOperator implements Operator {
  private readonly windows: State<Window>;
  private readonly timers: TimerQueue<Window>;
  private readonly keys: KeyInterner;
  private readonly aggregation: Aggregation;
  private lastKept = -1;

  constructor(
    private readonly node: AttachedWindowNode,
    private readonly context: OperatorContext,
  ) {
    this.aggregation = new Aggregation(node);
    this.keys = context.state.keys();
    this.windows = context.state.windowed({
      name: "window contents",
      entries: ({ panes }) => [...panes.values()].flatMap((pane) => this.aggregation.entriesOf(pane)),
    });
    this.timers = context.timers.eventTime({ name: "firings", onTimer: (window) => this.fire(window) });
  }

  onRecord(element: Element, side: number): void {
    const bounds = element.window as Bounds;
    if (element.timestamp <= this.context.watermark) {
      // A record is lost only if none of its windows takes it. Its hopping windows come together, latest first.
      const keptElsewhere = element.origin >= 0 && element.origin === this.lastKept;
      if (!keptElsewhere && this.node.mayBeLast(bounds)) this.context.drop(element);
      return;
    }
    this.lastKept = element.origin;
    const window = this.open(bounds, element.timestamp);
    const key = this.keys.intern(element.key);
    const known = window.panes.get(key);
    const pane = known ?? this.aggregation.create();
    window.panes.set(key, pane);
    if (!known || this.aggregation.keepsRows) {
      window.size++;
      this.windows.resize(1);
    }
    this.aggregation.add(pane, element, side);
  }

  pending(): Pending[] {
    return this.timers.waiting().flatMap(({ target: { start, end, panes } }) => {
      return [...panes].flatMap(([key, pane]) => this.aggregation.pending(key, start, end, pane));
    });
  }

  private open(onWallClock: Bounds, firesAt: number): Window {
    const id = `${onWallClock.start} ${onWallClock.end}`;
    const known = this.windows.get(id);
    if (known) return known;
    const start = this.node.shift?.toEpoch(onWallClock.start) ?? onWallClock.start;
    const window = this.windows.add(id, { id, start, end: firesAt + 1, onWallClock, panes: new Map(), size: 0 });
    this.timers.add(firesAt, window);
    return window;
  }

  private fire({ id, start, end, onWallClock, panes, size }: Window): void {
    this.windows.delete(id, size);
    for (const [key, pane] of panes)
      if (pane.count !== 0) this.context.fire(this.aggregation.result(key, start, end, pane), "on-time", onWallClock);
  }
}
