import { RowElement, type Bounds, type Element } from "../../../plan/element.js";
import type { AlignedWindows, WindowNode } from "../../../plan/plan.js";
import type { EmitStrategy } from "../../../plan/sql-nodes.js";
import { assign } from "../assigners.js";
import type { KeyInterner } from "../keys.js";
import type { Operator, OperatorContext, Pending, Timing } from "../operator.js";
import { Aggregation, type Pane } from "../pane.js";
import type { State } from "../state.js";
import type { TimerQueue } from "../timers.js";
import { change } from "./change.js";
import { SharedPanes } from "./shared-panes.js";

interface Window extends Bounds {
  readonly id: string;
  readonly groups: Map<unknown, Group>;
  /** Whether its timer is set. */
  awaitsEnd: boolean;
  isCleared: boolean;
}

/** What one key has in a window. */
interface Group {
  readonly window: Window;
  readonly key: unknown;
  readonly pane: Pane;
  /** The values of the aggregates in the row that it last sent. A restored query may give them other names. */
  emitted: unknown[] | null;
  /** Whether it fires when the watermark next passes the window's end. */
  awaitsEnd: boolean;
  hasFiredOnTime: boolean;
  /** By delay, the clock when its periodic trigger began. Two triggers with one delay share it, as in Flink. */
  readonly periodsFrom: Map<number, number>;
  /** When that trigger will next find a change. */
  dueAt: number | null;
}

/** Flink's AggregateWindowOperator with the triggers of a WindowEmitStrategy. Each firing updates the one before. */
export class EmittingWindowOperator implements Operator {
  private readonly windows: State<Window>;
  private readonly ends: TimerQueue<Window>;
  private readonly cleanups: TimerQueue<Window>;
  private readonly periods: TimerQueue<Group>;
  private readonly keys: KeyInterner;
  private readonly aggregation: Aggregation;
  private readonly sharedPanes?: SharedPanes;

  constructor(
    private readonly node: WindowNode,
    private readonly spec: AlignedWindows,
    private readonly strategy: EmitStrategy,
    private readonly context: OperatorContext,
  ) {
    const { state, timers } = context;
    this.aggregation = new Aggregation(node);
    this.keys = state.keys();
    this.sharedPanes = SharedPanes.of(node, this.aggregation, state);
    this.windows = state.windowed({
      name: "window contents",
      entries: ({ groups }) => Array.from(groups.values(), ({ pane }) => pane),
    });
    this.ends = timers.eventTime({ name: "firings", onTimer: (window) => this.fireOnTime(window) });
    this.cleanups = timers.eventTime({ name: "cleanups", onTimer: (window) => this.cleanUp(window) });
    this.periods = timers.processingTime({ name: "periods", onTimer: (group, time) => this.onPeriod(group, time) });
  }

  onRecord(element: Element): void {
    const { watermark } = this.context;
    const { from, windows } = assign(this.spec, element.timestamp);
    const open = windows.filter(({ end }) => end - 1 + this.node.allowedLatenessMs > watermark);
    if (open.length === 0 && windows.length > 0) return this.context.drop(element);
    const { earlyMs, lateMs } = this.strategy;
    const key = this.keys.intern(element.key);
    for (const bounds of open) {
      const group = this.groupOf(this.windowOf(bounds), key);
      this.aggregation.add(group.pane, element);
      // Only the trigger with a late delay remembers the on-time firing. After a restore, the others await another.
      if (group.hasFiredOnTime && lateMs) this.trigger(group, lateMs);
      else if (bounds.end - 1 <= watermark) this.fire(group, "late");
      else {
        this.awaitEnd(group);
        this.trigger(group, earlyMs);
      }
    }
    if (open.length > 0) this.sharedPanes?.add(from, key, element);
  }

  pending(): Pending[] {
    return this.ends.waiting().flatMap(({ target: { start, end, groups } }) => {
      const due = [...groups.values()].filter(({ awaitsEnd }) => awaitsEnd);
      return due.flatMap(({ key, pane }) => this.aggregation.pending(key, start, end, pane));
    });
  }

  private awaitEnd(group: Group): void {
    const { window } = group;
    if (!window.awaitsEnd) this.ends.add(window.end - 1, window);
    window.awaitsEnd = true;
    group.awaitsEnd = true;
    group.hasFiredOnTime = false;
  }

  private trigger(group: Group, delayMs: number | undefined): void {
    if (delayMs === undefined) return;
    if (delayMs === 0) return this.fire(group, group.hasFiredOnTime ? "late" : "early");
    if (group.dueAt !== null) return;
    const { nowMs } = this.context;
    const from = group.periodsFrom.get(delayMs) ?? nowMs;
    group.periodsFrom.set(delayMs, from);
    group.dueAt = from + (Math.floor((nowMs - from) / delayMs) + 1) * delayMs;
    this.periods.add(group.dueAt, group);
  }

  private onPeriod(group: Group, time: number): void {
    if (group.dueAt !== time || group.window.isCleared) return;
    group.dueAt = null;
    this.fire(group, group.hasFiredOnTime ? "late" : "early");
  }

  private fireOnTime(window: Window): void {
    window.awaitsEnd = false;
    for (const group of window.groups.values()) {
      if (!group.awaitsEnd) continue;
      group.awaitsEnd = false;
      group.hasFiredOnTime = true;
      group.dueAt = null;
      this.fire(group, "on-time");
    }
  }

  private fire(group: Group, timing: Timing): void {
    const { window, key, pane, emitted } = group;
    const { start, end } = window;
    const { names } = this.aggregation;
    const elementOf = (values: unknown[]) => {
      const row = { key, start, end, ...Object.fromEntries(names.map((name, i) => [name, values[i]])) };
      return new RowElement(row, end - 1, -1, { window: { start, end } });
    };
    const before = emitted && elementOf(emitted);
    if (pane.count === 0) {
      if (before) this.context.emit(change("-D", before));
      group.emitted = null;
      return;
    }
    const result = this.aggregation.result(key, start, end, pane);
    this.context.noteFiring(result, timing);
    const values = names.map((name) => result[name]);
    const after = elementOf(values);
    if (before && this.strategy.identity(before) === this.strategy.identity(after)) return;
    group.emitted = values;
    if (before) this.context.emit(change("-U", before));
    this.context.emit(change(before ? "+U" : "+I", after));
  }

  private cleanUp(window: Window): void {
    window.isCleared = true;
    this.windows.delete(window.id, window.groups.size);
    this.sharedPanes?.cleanUp(window);
  }

  private windowOf({ start, end }: Bounds): Window {
    const id = `${start} ${end}`;
    const known = this.windows.get(id);
    if (known) return known;
    const window = this.windows.add(id, { id, start, end, groups: new Map(), awaitsEnd: false, isCleared: false });
    this.cleanups.add(end - 1 + this.node.allowedLatenessMs, window);
    return window;
  }

  private groupOf(window: Window, key: unknown): Group {
    const known = window.groups.get(key);
    if (known) return known;
    const pane = this.aggregation.create();
    this.sharedPanes?.fill(pane, key, window);
    const group: Group = {
      window,
      key,
      pane,
      emitted: null,
      awaitsEnd: false,
      hasFiredOnTime: false,
      periodsFrom: new Map(),
      dueAt: null,
    };
    window.groups.set(key, group);
    this.windows.resize(1);
    return group;
  }
}
