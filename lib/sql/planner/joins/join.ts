import { RowElement, type Row } from "../../../plan/element.js";
import type { Plan } from "../../../plan/plan.js";
import type { Clocks } from "../../../plan/sql-nodes.js";
import type { Runtime } from "../../expressions/compiled.js";
import { cannotStandIn, standInsOf } from "../../expressions/stand-in.js";
import type { Expression, From, Span } from "../../syntax/ast.js";
import { compute, copies, filter, keyFrom, type Evaluate, type Output } from "../calc.js";
import { allOf } from "../expression-tree.js";
import { idOf, uniqueName } from "../names.js";
import { runtimeMaker, type Planning } from "../planning.js";
import type { Field, Relation } from "../relation.js";
import { conditionOf, read, type Term } from "../scope.js";
import { isRepeatable, JoinCondition, type Pair } from "./condition.js";

export type JoinType = Extract<From, { kind: "join" }>["type"] | "semi" | "anti";

/** A join as the query asks for it. */
export interface JoinClause {
  readonly type: JoinType;
  readonly on: readonly Expression[];
  /** The conditions that will filter the result. */
  readonly where?: readonly Expression[];
  readonly span: Span;
}

/** What all kinds of join start from. The two sides share no column id. */
export interface Join {
  readonly planning: Planning;
  readonly fields: Pair<readonly Field[]>;
  readonly condition: JoinCondition;
  /** All that a pair of rows must pass. */
  readonly conditions: readonly Expression[];
  /** The functions that the conditions use, and that we cannot run. */
  readonly standIns: readonly string[];
  readonly keys: readonly Pair<Term>[];
  /** By side: whether a row with no partner is padded with NULLs. */
  readonly outer: Pair<boolean>;
  /** Set for a semi or an anti join, which emits these rows of its left side and nothing of its right. */
  readonly keeps?: "matched" | "unmatched";
  readonly span: Span;
}

/** A join whose right side is a stream too. */
export interface StreamJoin extends Join {
  readonly sides: Pair<Relation>;
}

export function both<T>(make: (side: number) => T): Pair<T> {
  return [make(0), make(1)];
}

/** Like Flink, this pads no row that WHERE would remove, and finds an inner join's keys and bounds in WHERE too. */
export function joinOf(planning: Planning, fields: Pair<readonly Field[]>, clause: JoinClause): Join {
  const { type, on, span } = clause;
  const condition = new JoinCondition(fields, planning.catalog.zone);
  const where = condition.usableOf(clause.where);
  const written = [type === "left" || type === "full", type === "right" || type === "full"];
  const outer = both((side) => written[side] && !where.some((one) => condition.rejectsPadding(one, 1 - side)));
  const conditions = [...on, ...(outer.includes(true) ? [] : where.filter((one) => condition.canTake(one)))];
  const terms = conditions.map((one) => conditionOf("ON", one, condition.columns));
  const keeps = type === "semi" ? "matched" : type === "anti" ? "unmatched" : undefined;
  return {
    planning,
    fields,
    condition,
    conditions,
    standIns: standInsOf(terms),
    keys: condition.keysOf(conditions),
    outer,
    keeps,
    span,
  };
}

export function streamJoinOf(planning: Planning, sides: Pair<Relation>, clause: JoinClause): StreamJoin {
  const join = joinOf(planning, [sides[0].fields, sides[1].fields], clause);
  requireKnownCondition(join);
  return { ...join, sides };
}

/** FlinkFilterJoinRule: a condition on one side alone filters that side first, so its other rows are never state. */
export function withFilteredSides(join: StreamJoin, { on, where }: JoinClause): StreamJoin {
  const { planning, condition, outer, keeps } = join;
  const sides = both((side) => {
    const keepsUnmatched = outer[side] || (side === 0 && keeps === "unmatched");
    const usable = [...(keepsUnmatched ? [] : on), ...(outer[1 - side] ? [] : condition.usableOf(where))];
    const own = allOf(usable.filter((one) => condition.sideOf(one) === side && isRepeatable(one)));
    return own ? filter(planning, join.sides[side], conditionOf("WHERE", own, condition.columns)) : join.sides[side];
  });
  return { ...join, sides };
}

export function requireKnownCondition({ standIns, span }: Join): void {
  if (standIns.length > 0) throw cannotStandIn("This join's condition", standIns, span);
}

/** Tests the two rows, merged. */
export function testOf({ conditions, condition }: Join): (pair: Row, runtime: Runtime) => boolean {
  const terms = conditions.map((one) => conditionOf("ON", one, condition.columns));
  return (pair, runtime) => {
    const element = new RowElement(pair, NaN);
    return terms.every(({ evaluate }) => evaluate(element, runtime) === true);
  };
}

export function operatorCondition(join: Join): (clocks: Clocks) => (pair: Row) => boolean {
  const test = testOf(join);
  const makeRuntime = runtimeMaker(join.planning);
  return (clocks) => {
    const runtime = makeRuntime(clocks);
    return (pair) => test(pair, runtime);
  };
}

/** The columns under ids that are not `taken` yet, and as near to their names as can be. */
export function ownIds(fields: readonly Field[], taken: Set<string>): Field[] {
  return fields.map((field) => ({ ...field, id: idOf(uniqueName(field.name, taken)) }));
}

export function withOwnIds(planning: Planning, relation: Relation, taken: Set<string>): Relation {
  const fields = ownIds(relation.fields, taken);
  const outputs = fields.map(({ id }, at): Output => [id, read(relation.fields[at]).evaluate]);
  const primaryKey = relation.primaryKey?.map((id) => fields[relation.fields.findIndex((field) => field.id === id)].id);
  return { ...relation, fields, primaryKey, plan: compute(planning, relation, outputs) };
}

export function keyOfSide({ keys }: Join, side: number): Evaluate {
  const parts = keys.map((pair) => pair[side]);
  return keyFrom(parts);
}

export function keyed(join: StreamJoin, side: number, time?: Evaluate): Plan {
  const relation = join.sides[side];
  return compute(join.planning, relation, copies(relation.fields), { key: keyOfSide(join, side), time });
}

/** The columns of the result. `change` says what this kind of join does to their part in time. */
export function fieldsOf({ fields, outer, keeps }: Join, change: (field: Field, side: number) => Field): Field[] {
  return fields
    .slice(0, keeps ? 1 : 2)
    .flatMap((own, side) =>
      own.map((field) => change(outer[1 - side] ? { ...field, type: { ...field.type, nullable: true } } : field, side)),
    );
}

/** FlinkRelMdUniqueKeys: a side keeps its key if each of its rows has at most one partner, and none of it is padding. */
export function primaryKeyOf({ sides, keys, outer, keeps }: StreamJoin): readonly string[] | undefined {
  if (keeps) return sides[0].primaryKey;
  const isFoundByKey = (side: number) =>
    sides[side].primaryKey?.every((id) => keys.some((key) => key[side].field?.id === id));
  const kept = sides.find(({ primaryKey }, side) => primaryKey && isFoundByKey(1 - side) && !outer[1 - side]);
  if (kept) return kept.primaryKey;
  const [left, right] = sides.map(({ primaryKey }) => primaryKey);
  return left && right && !outer.every(Boolean) ? [...left, ...right] : undefined;
}
