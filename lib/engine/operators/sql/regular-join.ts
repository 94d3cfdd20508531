import { isRetraction, RowElement, type Element, type Row, type RowKind } from "../../../plan/element.js";
import type { RegularJoinNode } from "../../../plan/join-nodes.js";
import type { Expiry } from "../expiry.js";
import type { Operator, OperatorContext } from "../operator.js";
import type { KeyedState } from "../state.js";
import { change } from "./change.js";

/** One key's rows of one side, by their identity. */
type Side = Map<unknown, Entry>;

/** Flink stores equal rows as one entry, so they expire together. */
interface Entry {
  readonly identity: unknown;
  readonly among: Side;
  readonly rows: Held[];
}

interface Held {
  readonly element: Element;
  partners: number;
}

interface Match {
  readonly entry: Entry;
  readonly other: Held;
  readonly pair: Row;
}

/**
 * Flink's StreamingJoinOperator and StreamingSemiAntiJoinOperator. They ignore the watermark, and keep both inputs
 * until their time to live is over.
 */
export class RegularJoinOperator implements Operator {
  private readonly state: KeyedState<Side[]>;
  /** By side. */
  private readonly expiries: Expiry<Entry>[];
  private readonly passes: (pair: Row) => boolean;

  constructor(
    private readonly node: RegularJoinNode,
    private readonly context: OperatorContext,
  ) {
    this.passes = node.condition(context);
    this.state = context.state.keyed<Side[]>({
      name: "rows",
      create: () => [new Map(), new Map()],
      entries: (sides) =>
        sides.flatMap((side) => [...side.values()]).flatMap(({ rows }) => rows.map(({ element }) => element)),
    });
    this.expiries = [0, 1].map((side) =>
      context.state.expiry<Entry>(node.ttlsMs?.[side], (entry) => this.remove(entry)),
    );
  }

  onRecord(element: Element, side: number): void {
    const sides = this.state.of(element.key);
    const matches: Match[] = [];
    for (const entry of sides[1 - side].values()) {
      for (const other of entry.rows) {
        const pair = { ...element.row(), ...other.element.row() };
        if (this.passes(pair)) matches.push({ entry, other, pair });
      }
    }
    if (this.node.keeps) this.emitLeftRows(element, side, matches);
    else this.emitPairs(element, side, matches);
    this.store(sides[side], side, { element, partners: matches.length });
  }

  private emitPairs(element: Element, side: number, matches: readonly Match[]): void {
    const { outer } = this.node;
    const retracts = isRetraction(element);
    const plainKind = retracts ? "-D" : "+I";
    const keepsKind = !outer[side] && (retracts || !outer[1 - side]);
    const kind = keepsKind ? (element.kind ?? "+I") : plainKind;
    for (const match of matches) {
      const { other, pair } = match;
      if (outer[1 - side] && other.partners === 0 && !retracts) this.emit("-D", other.element);
      this.emit(kind, new RowElement(pair, element.timestamp));
      if (!outer[1 - side]) continue;
      this.count(match, 1 - side, retracts);
      if (other.partners === 0) this.emit("+I", other.element);
    }
    if (outer[side] && matches.length === 0) this.emit(plainKind, element);
  }

  private emitLeftRows(element: Element, side: number, matches: readonly Match[]): void {
    const isSemi = this.node.keeps === "matched";
    const kind = element.kind ?? "+I";
    if (side === 0) {
      if (matches.length > 0 === isSemi) this.emit(kind, element);
      return;
    }
    const retracts = isRetraction(element);
    const antiKind = retracts ? "+I" : "-D";
    for (const match of matches) {
      const { other } = match;
      const isFirstOrLast = other.partners === Number(retracts);
      if (isFirstOrLast) this.emit(isSemi ? kind : antiKind, other.element);
      this.count(match, 0, retracts);
    }
  }

  private emit(kind: RowKind, element: Element): void {
    this.context.emit(change(kind, element));
  }

  /** The count is stored with the row, so changing it gives the row a new time to live. */
  private count({ entry, other }: Match, side: number, retracts: boolean): void {
    other.partners += retracts ? -1 : 1;
    this.expiries[side].refresh(entry);
  }

  private store(among: Side, side: number, held: Held): void {
    const primaryKey = this.node.primaryKeys?.[side];
    const identity = (primaryKey ?? this.node.identities[side])(held.element);
    const entry = among.get(identity) ?? { identity, among, rows: [] };
    const sizeBefore = entry.rows.length;
    const retracts = isRetraction(held.element);
    if (retracts || primaryKey) entry.rows.shift();
    if (!retracts) entry.rows.push(held);
    this.state.resize(entry.rows.length - sizeBefore);
    if (entry.rows.length > 0) {
      among.set(identity, entry);
      this.expiries[side].refresh(entry);
    } else {
      among.delete(identity);
      this.expiries[side].forget(entry);
    }
  }

  private remove({ identity, among, rows }: Entry): void {
    among.delete(identity);
    this.state.resize(-rows.length);
  }
}
