import type { Plan } from "../../plan/plan.js";
import type { OverNode, RetractingAggregator } from "../../plan/sql-nodes.js";
import { SqlError } from "../error.js";
import { requireKnown } from "../expressions/stand-in.js";
import type { Expression, Ordering, Over } from "../syntax/ast.js";
import { AggregateCalls } from "./aggregate-calls.js";
import { comparatorOf, compute, copies, identityOf, keyFrom } from "./calc.js";
import { textOf, type CallExpression } from "./expression-tree.js";
import { countOf, overFunction, RANKINGS } from "./over-functions.js";
import { internalId, type Planning } from "./planning.js";
import type { Field } from "./relation.js";
import { read, termOf, type Columns, type Stage, type TermScope } from "./scope.js";
import { stateTtlOf } from "./state-ttl.js";
import { isProcessingTime, requireAppendOnly, whyNotTime } from "./time-attributes.js";
import { intervalOf } from "./windowing.js";

const UNORDERED = ["MAP", "MULTISET", "BITMAP"];

type Frame = Pick<OverNode, "unit" | "preceding">;

/** The OVER calls of one SELECT. In event time, each row waits until the watermark reaches it. */
export function planOver(planning: Planning, stage: Stage, calls: readonly CallExpression[], columns: Columns): Stage {
  const { relation, scope } = stage;
  const over = calls[0].over as Over;
  const frame = frameOf(calls[0], scope);
  const isBounded = frame.preceding !== Infinity;
  const compiler = new AggregateCalls(planning, scope);
  const aggregates: Record<string, RetractingAggregator> = {};
  const results = new Map<Expression, Field>();
  for (const call of calls) {
    const { type, aggregator } = overFunction(call, compiler, isBounded, scope.zone);
    const id = internalId(planning);
    aggregates[id] = aggregator;
    results.set(call, { name: call.name, id, type });
  }
  if (calls.length > 1) requireOneWindow(calls, scope, columns);

  const ordering = orderingOf(calls[0]);
  const order = termOf(ordering.expression, scope);
  const keys = over.partitionBy.map((key) => termOf(key, scope));
  const key = keyFrom(keys);
  const outputs = () => [...copies(relation.fields), ...compiler.outputs];
  const node = { place: planning.place, ttlMs: stateTtlOf(planning), ...frame, aggregates } as const;
  const processingTime = isProcessingTime(ordering.expression, order);
  if (order.rowtime || processingTime) {
    requireAppendOnly("OVER", relation, over.span);
    if (isBounded && !processingTime) requireKnown("The key of this OVER", keys, over.span);
    const input = compute(planning, relation, outputs(), { key, time: order.evaluate });
    return withResults(stage, { ...node, kind: "over", inputs: [input], processingTime }, results);
  }

  const typeName = order.type.declaredAs ?? order.type.name;
  if (UNORDERED.includes(typeName))
    throw new SqlError(`OVER cannot be ordered by a ${typeName}, which has no order.`, ordering.expression.span);
  const why = whyNotTime(ordering.expression, order, relation.fields);
  if (isBounded) throw new SqlError(`A bounded OVER needs a time attribute. ${why}`, ordering.expression.span);
  planning.catalog.note(
    `OVER is ordered by ${textOf(ordering.expression)}, which is no time attribute. So it waits for no watermark, ` +
      "keeps every row, and updates its earlier results.",
  );
  const id = internalId(planning);
  const counts = countsBehindAverages(planning, calls, compiler);
  const plan: Plan = {
    ...node,
    kind: "value-over",
    aggregates: { ...aggregates, ...counts },
    inputs: [compute(planning, relation, [...outputs(), [id, order.evaluate]], { key })],
    compare: comparatorOf([{ ...ordering, id }]),
    identity: identityOf(relation.fields),
    resultIdentity: identityOf([...results.values(), ...Object.keys(counts).map((id) => ({ id }))]),
  };
  return withResults({ relation: { ...relation, updating: true }, scope }, plan, results);
}

/** Flink updates a row whose accumulators have changed, even if its values have not. That of an AVG has a count. */
function countsBehindAverages(planning: Planning, calls: readonly CallExpression[], compiler: AggregateCalls) {
  const counts: Record<string, RetractingAggregator> = {};
  for (const call of calls.filter(({ name, user }) => name === "AVG" && !user))
    counts[internalId(planning)] = compiler.compile({ ...call, name: "COUNT" }, false).aggregator;
  return counts;
}

function requireOneWindow(calls: readonly CallExpression[], scope: TermScope, columns: Columns): void {
  const describe = (call: CallExpression): string => {
    const { partitionBy, orderBy } = call.over as Over;
    const order = orderBy.map(({ expression, descending }) => [columns.identify(expression), descending]);
    return JSON.stringify([partitionBy.map((key) => columns.identify(key)).sort(), order, frameOf(call, scope)]);
  };
  const different = calls.find((call) => describe(call) !== describe(calls[0]));
  if (!different) return;
  throw new SqlError(
    "In a stream, all OVER calls of one SELECT must have the same window. ROW_NUMBER counts ROWS, and LAG and a " +
      "window with no frame use RANGE. Move this call to an outer query.",
    different.span,
  );
}

/** The stage after an operator that adds the values of OVER calls to each row. */
export function withResults({ relation, scope }: Stage, plan: Plan, results: ReadonlyMap<Expression, Field>): Stage {
  const resolve = (expression: Expression) => {
    const field = results.get(expression);
    return field ? read(field) : scope.resolve(expression);
  };
  return {
    relation: { ...relation, plan, fields: [...relation.fields, ...results.values()] },
    scope: { zone: scope.zone, resolve },
  };
}

/** The one key of its ORDER BY. */
function orderingOf({ name, over }: CallExpression): Ordering {
  const { orderBy, span } = over as Over;
  const topN = name === "ROW_NUMBER" ? " For a Top-N, limit the number in an outer query: WHERE row_num <= 3." : "";
  if (orderBy.length !== 1) throw new SqlError(`In a stream, OVER needs ORDER BY with one column.${topN}`, span);
  const [ordering] = orderBy;
  if (!ordering.descending) return ordering;
  throw new SqlError(`In a stream, OVER can only be in ascending order.${topN}`, ordering.expression.span);
}

function frameOf({ name, over, span }: CallExpression, scope: TermScope): Frame {
  const { frame } = over as Over;
  if (frame && (RANKINGS.includes(name) || name === "LAG")) throw new SqlError(`${name} takes no ROWS or RANGE.`, span);
  const unit = frame?.unit ?? (name === "ROW_NUMBER" ? "rows" : "range");
  if (!frame?.preceding) return { unit, preceding: Infinity };
  const preceding = unit === "range" ? intervalOf(frame.preceding, scope) : countOf(frame.preceding, scope);
  if (preceding < 0) throw new SqlError("A frame cannot have a negative length.", frame.preceding.span);
  return { unit, preceding };
}
