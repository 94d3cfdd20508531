import { isRetraction, RowElement, type Element, type Row, type RowKind } from "../../../plan/element.js";
import type { RegularJoinNode } from "../../../plan/join-nodes.js";
import type { Expiry } from "../expiry.js";
import type { Operator, OperatorContext } from "../operator.js";
import type { KeyedState } from "../state.js";
import { change } from "./change.js";

interface Held {
  readonly element: Element;
  /** The rows of its key and side. */
  readonly among: Held[];
  /** Tells it from the side's other rows. It is worked out when it is first needed. */
  identity?: unknown;
  partners: number;
}

interface Match {
  readonly other: Held;
  readonly pair: Row;
}

/**
 * Flink's StreamingJoinOperator and StreamingSemiAntiJoinOperator. They ignore the watermark, and keep both inputs
 * until their time to live is over.
 */
export class RegularJoinOperator implements Operator {
  private readonly state: KeyedState<Held[][]>;
  /** By side. */
  private readonly expiries: Expiry<Held>[];
  private readonly passes: (pair: Row) => boolean;

  constructor(
    private readonly node: RegularJoinNode,
    private readonly context: OperatorContext,
  ) {
    this.passes = node.condition(context);
    this.state = context.state.keyed<Held[][]>({
      name: "rows",
      create: () => [[], []],
      entries: (sides) => sides.flat().map(({ element }) => element),
    });
    this.expiries = [0, 1].map((side) => context.state.expiry<Held>(node.ttlsMs?.[side], (held) => this.remove(held)));
  }

  onRecord(element: Element, side: number): void {
    const sides = this.state.of(element.key);
    const matches: Match[] = [];
    for (const other of sides[1 - side]) {
      const pair = { ...element.row(), ...other.element.row() };
      if (this.passes(pair)) matches.push({ other, pair });
    }
    if (this.node.keeps) this.emitLeftRows(element, side, matches);
    else this.emitPairs(element, side, matches);

    if (isRetraction(element)) return this.retract(sides[side], element, side);
    if (this.node.primaryKeys?.[side]) this.retract(sides[side], element, side);
    const held = { element, among: sides[side], partners: matches.length };
    sides[side].push(held);
    this.state.resize(1);
    this.written(sides[side], element, side);
  }

  private emitPairs(element: Element, side: number, matches: readonly Match[]): void {
    const { outer } = this.node;
    const retracts = isRetraction(element);
    const plainKind = retracts ? "-D" : "+I";
    const keepsKind = !outer[side] && (retracts || !outer[1 - side]);
    const kind = keepsKind ? (element.kind ?? "+I") : plainKind;
    for (const { other, pair } of matches) {
      if (outer[1 - side] && other.partners === 0 && !retracts) this.emit("-D", other.element);
      this.emit(kind, new RowElement(pair, element.timestamp));
      if (!outer[1 - side]) continue;
      this.count(other, 1 - side, retracts);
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
    for (const { other } of matches) {
      const isFirstOrLast = other.partners === Number(retracts);
      if (isFirstOrLast) this.emit(isSemi ? kind : antiKind, other.element);
      this.count(other, 0, retracts);
    }
  }

  private emit(kind: RowKind, element: Element): void {
    this.context.emit(change(kind, element));
  }

  /** The count is stored with the row, so changing it gives the row a new time to live. */
  private count(held: Held, side: number, retracts: boolean): void {
    held.partners += retracts ? -1 : 1;
    this.expiries[side].refresh(held);
  }

  /** Flink stores equal rows as one entry with a count, so they expire together. */
  private written(rows: readonly Held[], element: Element, side: number): void {
    if (!this.expiries[side].isOn) return;
    for (const held of rows.filter(this.equalTo(element, side))) this.expiries[side].refresh(held);
  }

  private retract(rows: Held[], element: Element, side: number): void {
    const held = rows.find(this.equalTo(element, side));
    if (!held) return;
    this.expiries[side].forget(held);
    this.remove(held);
    this.written(rows, element, side);
  }

  private equalTo(element: Element, side: number): (held: Held) => boolean {
    const identity = this.node.primaryKeys?.[side] ?? this.node.identities[side];
    const wanted = identity(element);
    return (held) => {
      held.identity ??= identity(held.element);
      return held.identity === wanted;
    };
  }

  private remove(held: Held): void {
    held.among.splice(held.among.indexOf(held), 1);
    this.state.resize(-1);
  }
}
