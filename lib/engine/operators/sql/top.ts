import { isRetraction, type Element, type RowKind } from "../../../plan/element.js";
import type { TopNode } from "../../../plan/sql-nodes.js";
import type { Operator, OperatorContext } from "../operator.js";
import type { KeyedState } from "../state.js";
import { change } from "./change.js";

/** Flink's AppendOnlyTopNFunction and RetractableTopNFunction. Of equal rows, the earlier ranks first. */
export class TopOperator implements Operator {
  private readonly state: KeyedState<Element[]>;

  constructor(
    private readonly node: TopNode,
    private readonly context: OperatorContext,
  ) {
    this.state = context.state.keyed<Element[]>({ name: "rows", create: () => [], entries: (rows) => rows });
  }

  onRecord(element: Element): void {
    const rows = this.state.of(element.key);
    const sizeBefore = rows.length;
    if (isRetraction(element)) this.remove(rows, element);
    else this.insert(rows, element);
    this.state.resize(rows.length - sizeBefore);
  }

  private insert(rows: Element[], element: Element): void {
    const { limit, identity, updatesInPlace } = this.node;
    const at = this.firstAfter(rows, element, true);
    rows.splice(at, 0, element);
    if (updatesInPlace) {
      for (let place = at; place < Math.min(limit, rows.length); place++) {
        const displaced = rows.at(place + 1);
        if (displaced) this.emit("-U", displaced, place);
        this.emit(displaced ? "+U" : "+I", rows[place], place);
      }
    } else if (at < limit) {
      if (rows.length > limit) this.emit("-D", rows[limit], limit - 1);
      this.emit("+I", element, at);
    }
    // With no retractions, a row that has left the top can never return.
    if (!identity && rows.length > limit) rows.pop();
  }

  private remove(rows: Element[], element: Element): void {
    const { limit, identity, updatesInPlace } = this.node;
    const wanted = identity?.(element);
    const until = this.firstAfter(rows, element, true);
    let at = this.firstAfter(rows, element, false);
    while (at < until && identity?.(rows[at]) !== wanted) at++;
    if (at === until) return;
    if (updatesInPlace) {
      for (let place = at; place < Math.min(limit, rows.length); place++) {
        const successor = rows.at(place + 1);
        this.emit(successor ? "-U" : "-D", rows[place], place);
        if (successor) this.emit("+U", successor, place);
      }
    } else if (at < limit) {
      this.emit("-D", rows[at], at);
      if (rows.length > limit) this.emit("+I", rows[limit], limit - 1);
    }
    rows.splice(at, 1);
  }

  private firstAfter(rows: readonly Element[], element: Element, pastEquals: boolean): number {
    let low = 0;
    for (let high = rows.length; low < high;) {
      const middle = (low + high) >>> 1;
      const order = this.node.compare(rows[middle], element);
      if (order < 0 || (order === 0 && pastEquals)) low = middle + 1;
      else high = middle;
    }
    return low;
  }

  private emit(kind: RowKind, element: Element, place: number): void {
    const { rank, offset = 0 } = this.node;
    if (place < offset) return;
    this.context.emit(change(kind, element, rank === undefined ? undefined : { [rank]: place + 1 }));
  }
}
