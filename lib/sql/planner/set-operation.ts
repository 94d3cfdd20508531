import { SqlError } from "../error.js";
import { cast, commonType } from "../expressions/cast.js";
import type { Query, SetOperation, Span } from "../syntax/ast.js";
import { typeOf, type SqlType } from "../types.js";
import { planAggregate } from "./aggregate.js";
import { calc, compute, copies, type Output } from "./calc.js";
import { distinct } from "./distinct.js";
import { callOf, sameAs } from "./expression-tree.js";
import { joinStreams } from "./joins/streams.js";
import { readingQueries } from "./place.js";
import { internalId, type Planning } from "./planning.js";
import { itemFor, project } from "./project.js";
import type { Field, Relation } from "./relation.js";
import { Columns, read, referTo, termOf } from "./scope.js";
import { materialized } from "./time-attributes.js";
import { isSameWindowing } from "./windowing.js";

/** UNION, INTERSECT and EXCEPT, each rewritten to the operators that Flink's rules make of it. */
export function planSetOperation(outer: Planning, query: Query & SetOperation): Relation {
  const { operator, all, span } = query;
  const planned = query.inputs.map((input) => outer.subquery(input, outer, {}));
  const planning = readingQueries(outer, query.inputs);
  const fields = commonFields(planned, query);
  const updating = planned.some((input) => input.updating);
  const conform = (index: number, to: readonly Field[], asChangelog: boolean): Relation => {
    const input = { ...planned[index], updating: planned[index].updating || asChangelog };
    const outputs = to.map(({ id, type }, at): Output => {
      return [id, cast(read(input.fields[at]), type, planning.catalog.zone, query.inputs[index].span).evaluate];
    });
    return { plan: compute(planning, input, outputs), fields: to, updating: input.updating };
  };
  if (operator === "UNION" || all) {
    const inputs = planned.map((_, index) => conform(index, fields, updating));
    if (operator !== "UNION") return counted(planning, inputs, query);
    return all ? union(inputs) : distinct(planning, union(inputs), span);
  }
  // ReplaceIntersectWithSemiJoinRule and ReplaceMinusWithAntiJoinRule.
  const plain = fields.map((field) => ({ ...field, window: undefined }));
  const others = plain.map((field) => ({ ...field, id: internalId(planning) }));
  const on = plain.map((field, at) => sameAs(referTo(field, span), referTo(others[at], span)));
  const sides = [conform(0, plain, false), conform(1, others, false)] as const;
  return distinct(
    planning,
    joinStreams(planning, sides, { type: operator === "INTERSECT" ? "semi" : "anti", on, span }),
    span,
  );
}

export function requireWidth(what: string, width: number, expected: number, span: Span): void {
  if (width !== expected) throw new SqlError(`This ${what} has ${width} columns, but the first has ${expected}.`, span);
}

export function widest(columns: readonly { readonly type: SqlType }[], span: Span): SqlType {
  const types = columns.map(({ type }) => type);
  return { ...commonType(types, span), nullable: types.some(({ nullable }) => nullable) };
}

function commonFields(
  inputs: readonly Relation[],
  { operator, all: keepsAll, inputs: queries }: SetOperation,
): Field[] {
  const [first] = inputs;
  inputs.forEach(({ fields }, at) => requireWidth("query", fields.length, first.fields.length, queries[at].span));
  const name = `${operator === "UNION" ? "a" : "an"} ${operator}${keepsAll ? " ALL" : ""}`;
  return first.fields.map((field, at): Field => {
    const all = inputs.map((input) => input.fields[at]);
    const type = widest(all, queries[1].span);
    if (all.some((other) => other.time !== field.time || (other.time && other.type.name !== type.name))) {
      const timed = { ...field, type, time: "rowtime" } as const;
      return materialized(timed, `${name}. It must be a time attribute of the same type in every input`);
    }
    const isSameWindow = ({ window }: Field) =>
      window && window.part === field.window?.part && isSameWindowing(window.of, field.window.of);
    return { ...field, type, window: all.every(isSameWindow) ? field.window : undefined };
  });
}

function union(inputs: readonly Relation[]): Relation {
  return { ...inputs[0], plan: { kind: "union", inputs: inputs.map(({ plan }) => plan) } };
}

/** RewriteIntersectAllRule and RewriteMinusAllRule: count each row on both sides, and emit it that many times. */
function counted(planning: Planning, sides: readonly Relation[], { operator, span }: Query & SetOperation): Relation {
  const { fields } = sides[0];
  const weights =
    operator === "INTERSECT"
      ? [
          [1, 0],
          [0, 1],
        ]
      : [[1, -1]];
  const markers = weights.map((): Field => ({ name: "side", id: internalId(planning), type: typeOf("BIGINT", false) }));
  const input = union(
    sides.map((relation, side) => {
      const marks = markers.map(({ id }, at): Output => [id, () => weights[at][side]]);
      return {
        ...relation,
        fields: [...fields, ...markers],
        plan: compute(planning, relation, [...copies(fields), ...marks]),
      };
    }),
  );
  const items = fields.map((field) => itemFor(field, span));
  const calls = markers.map((marker) => callOf("SUM", [referTo(marker, span)], span));
  const columns = new Columns(input.fields, planning.catalog.zone);
  const groupBy = items.map(({ expression }) => expression);
  const aliases = new Map(calls.map((call) => [call, "copies"]));
  const { relation, scope } = planAggregate(planning, { input, columns, groupBy, calls, aliases, span });
  const sums = calls.map((call) => termOf(call, scope));
  const plan = calc(planning, relation.plan, (element, runtime, emit) => {
    const times = Math.min(...sums.map(({ evaluate }) => evaluate(element, runtime) as number));
    for (let copy = 0; copy < times; copy++) emit(element);
  });
  return project(planning, { relation: { ...relation, plan, primaryKey: undefined }, scope }, items);
}
