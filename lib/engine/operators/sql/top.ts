import { isRetraction, type Element, type RowKind } from "../../../plan/element.js";
import type { TopNode } from "../../../plan/sql-nodes.js";
import type { Expiry } from "../expiry.js";
import type { Operator, OperatorContext } from "../operator.js";
import type { KeyedState } from "../state.js";
import { change } from "./change.js";
import { peersIn } from "./sorted-rows.js";

interface Ranking {
  readonly rows: Element[];
  limit?: number;
}

/** Flink's AppendOnlyTopNFunction and RetractableTopNFunction. Of equal rows, the earlier ranks first. */
export class TopOperator implements Operator {
  private readonly state: KeyedState<Ranking>;
  private readonly expiry: Expiry<Element>;

  constructor(
    private readonly node: TopNode,
    private readonly context: OperatorContext,
  ) {
    this.state = context.state.keyed<Ranking>({
      name: "rows",
      create: () => ({ rows: [] }),
      entries: ({ rows }) => rows,
    });
    this.expiry = context.state.expiry(node.ttlMs, (row) => this.expire(row));
  }

  onRecord(element: Element): void {
    const { limitColumn, limit } = this.node;
    const ranking = this.state.of(element.key);
    const { rows } = ranking;
    ranking.limit ??=
      limitColumn === undefined ? limit : Math.min(limit, Math.max(0, Number(element.get(limitColumn))));
    const sizeBefore = rows.length;
    if (isRetraction(element)) this.remove(rows, ranking.limit, element);
    else this.insert(rows, ranking.limit, element);
    this.state.resize(rows.length - sizeBefore);
  }

  private insert(rows: Element[], limit: number, element: Element): void {
    const { identity, updatesInPlace } = this.node;
    const { from, until: at } = this.peersOf(rows, element);
    // With no retractions, a row that is not in the top can never get there.
    if (!identity && at >= limit) return;
    rows.splice(at, 0, element);
    // Flink keeps the rows of one sort key in one entry, so they expire together.
    if (this.expiry.isOn) for (const peer of rows.slice(from, at + 1)) this.expiry.refresh(peer);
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
    if (!identity && rows.length > limit) this.expiry.forget(rows.pop() as Element);
  }

  private remove(rows: Element[], limit: number, element: Element): void {
    const { identity, updatesInPlace } = this.node;
    const wanted = identity?.(element);
    const { from, until } = this.peersOf(rows, element);
    let at = from;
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
    this.expiry.forget(rows[at]);
    rows.splice(at, 1);
  }

  /** Nothing is taken back downstream. */
  private expire(row: Element): void {
    const { rows } = this.state.of(row.key);
    rows.splice(rows.indexOf(row, this.peersOf(rows, row).from), 1);
    this.state.resize(-1);
    if (rows.length === 0) this.state.clear(row.key);
  }

  private peersOf(rows: readonly Element[], element: Element) {
    return peersIn(rows, (row) => this.node.compare(row, element));
  }

  private emit(kind: RowKind, element: Element, place: number): void {
    const { rank, offset = 0 } = this.node;
    if (place < offset) return;
    this.context.emit(change(kind, element, rank === undefined ? undefined : { [rank]: place + 1 }));
  }
}
