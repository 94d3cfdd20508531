import { keyOf, retain, type Element } from "../../plan/element.js";
import type { SortNode } from "../../plan/plan.js";
import { waitingFor, type Operator, type OperatorContext, type Pending } from "./operator.js";
import { folded } from "./sql/change.js";
import type { KeyedState } from "./state.js";
import type { TimerQueue } from "./timers.js";

interface KeyBuffer {
  readonly key: unknown;
  readonly rows: Map<number, Element[]>;
  lastEmitted: number;
}

/**
 * Flink's RowTimeSortOperator. It drops a row only if it could no longer be emitted in order, so a late row is kept
 * when nothing at or after its time has been emitted yet.
 */
export class SortOperator implements Operator {
  private readonly state: KeyedState<KeyBuffer>;
  private readonly timers: TimerQueue<KeyBuffer>;

  constructor(
    private readonly node: SortNode,
    private readonly context: OperatorContext,
  ) {
    this.state = context.state.keyed<KeyBuffer>({
      name: "rows",
      create: (key) => ({ key, rows: new Map(), lastEmitted: -Infinity }),
      entries: ({ rows }) => [...rows.values()].flat(),
    });
    this.timers = context.timers.eventTime({ name: "releases", onTimer: (buffer, time) => this.release(buffer, time) });
  }

  onRecord(element: Element): void {
    const { timestamp } = element;
    const buffer = this.state.of(keyOf(this.node.key, element));
    if (timestamp <= buffer.lastEmitted) return this.context.drop(element);
    this.state.resize(1);
    const rows = buffer.rows.get(timestamp);
    if (rows) rows.push(retain(element));
    else {
      buffer.rows.set(timestamp, [retain(element)]);
      this.timers.add(timestamp, buffer);
    }
  }

  pending(): Pending[] {
    return this.timers
      .waiting()
      .map(({ time, target }) => waitingFor(target.key, time, target.rows.get(time)?.length ?? 0));
  }

  private release(buffer: KeyBuffer, time: number): void {
    const rows = buffer.rows.get(time) ?? [];
    const { thenBy, identity } = this.node;
    const left = identity ? folded(rows, identity) : rows;
    if (thenBy) left.sort(thenBy);
    for (const element of left) this.context.emit(element);
    buffer.rows.delete(time);
    buffer.lastEmitted = time;
    this.state.resize(-rows.length);
  }
}
