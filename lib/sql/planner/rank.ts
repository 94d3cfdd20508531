import { RowElement } from "../../plan/element.js";
import type { Plan } from "../../plan/plan.js";
import { SqlError } from "../error.js";
import { requireKnown } from "../expressions/stand-in.js";
import type { Over } from "../syntax/ast.js";
import { typeOf } from "../types.js";
import { calc, comparatorOf, compute, copies, identityOf, keyFrom, type Output } from "./calc.js";
import type { CallExpression } from "./expression-tree.js";
import { isMiniBatched } from "./mini-batch.js";
import { planOver, withResults } from "./over.js";
import { internalId, type Planning, type RankLimit } from "./planning.js";
import type { Item } from "./project.js";
import type { Field, Relation } from "./relation.js";
import { Columns, termOf, type Stage } from "./scope.js";
import { stateTtlOf } from "./state-ttl.js";
import { isProcessingTime, requireAppendOnly } from "./time-attributes.js";
import { attach, attachedWindowNode, heldRows, holdingRows } from "./window-nodes.js";
import { boundsAmong } from "./windowing.js";

/** ROW_NUMBER with a limit: a window Top-N, a deduplication or a Top-N, chosen as Flink chooses. */
export function planRank(
  planning: Planning,
  stage: Stage,
  call: CallExpression,
  { limit, read, column }: RankLimit,
  items: readonly Item[] = [],
): Stage {
  if (limit === Infinity && column === undefined && runsUnlimited(stage, call))
    return planOver(planning, stage, [call], new Columns(stage.relation.fields, stage.scope.zone));
  if (call.name !== "ROW_NUMBER")
    throw new SqlError(`Flink has no Top-N by ${call.name} in a stream. Use ROW_NUMBER.`, call.span);
  const { relation, scope } = stage;
  const { partitionBy, orderBy, span } = call.over as Over;
  if (orderBy.length === 0) throw new SqlError("ROW_NUMBER needs an ORDER BY.", span);
  if (limit < 1) throw new SqlError("ROW_NUMBER starts at 1, so the limit on it leaves no rows.", call.span);
  const keys = partitionBy.map((key) => termOf(key, scope));
  const order = orderBy.map((ordering) => {
    return { ...ordering, term: termOf(ordering.expression, scope), id: internalId(planning) };
  });
  // Flink's rows do not hold their processing time, so by that they are all equal, and the earlier ranks first.
  const compare = comparatorOf(order.filter(({ expression, term }) => !isProcessingTime(expression, term)));
  const outputs = [...copies(relation.fields), ...order.map(({ id, term }): Output => [id, term.evaluate])];
  const rank: Field = { name: call.name, id: internalId(planning), type: typeOf("BIGINT", false) };
  const finish = (plan: Plan, changes: Partial<Relation>): Stage =>
    withResults({ relation: { ...relation, ...changes }, scope }, plan, new Map([[call, rank]]));

  const bounds = boundsAmong(keys.map(({ field }) => field));
  if (bounds) {
    if (bounds.windowing.processingTime) {
      const remedy = "Use windows on a column that has a WATERMARK.";
      throw new SqlError(`Flink has no window Top-N or deduplication on processing time. ${remedy}`, span);
    }
    requireAppendOnly("A window Top-N", relation, span);
    const key = keyFrom(keys.filter(({ field }) => !field?.window));
    const input = attach(planning, relation, bounds, outputs, key);
    // Window deduplication keeps the later of two last rows, where a Top-N keeps the earlier.
    const laterWins = limit === 1 && order.length === 1 && order[0].term.rowtime && order[0].descending;
    const windows = attachedWindowNode(planning, [input], bounds.windowing, holdingRows("rank"));
    const plan = calc(planning, windows, (result, _, emit) => {
      const rows = laterWins ? heldRows(result).reverse() : heldRows(result);
      for (const [at, row] of rows.sort(compare).slice(0, limit).entries())
        emit(new RowElement({ ...row.row(), [rank.id]: at + 1 }, row.timestamp, row.origin));
    });
    return finish(plan, {});
  }

  // Where nothing reads the number, 1 satisfies the limit as well as the real one.
  outputs.push([rank.id, () => 1]);
  const key = keyFrom(keys);
  const { place, catalog } = planning;
  const ttlMs = stateTtlOf(planning);
  const keyIds = keys.flatMap(({ field }) => field?.id ?? []);
  const primaryKey = limit === 1 && keys.length > 0 && keyIds.length === keys.length ? keyIds : undefined;
  const [{ expression, term, descending }] = order;
  const onArrival = isProcessingTime(expression, term);
  if (limit === 1 && order.length === 1 && !relation.updating && (term.rowtime || onArrival)) {
    // RankUtil.outputInsertOnlyInDeduplicate.
    const appends = !descending && !isMiniBatched(catalog);
    const waits = appends && catalog.flinkVersion !== "1.20";
    const by = onArrival ? "arrival" : waits ? "watermark" : "event-time";
    if (!onArrival) requireKnown("The key of this deduplication", keys, span);
    const input = compute(planning, relation, outputs, { key, time: onArrival ? undefined : term.evaluate });
    const keep = descending ? "last" : "first";
    const identity = onArrival ? identityOf(relation.fields) : undefined;
    const plan: Plan = { kind: "deduplicate", inputs: [input], place, ttlMs, keep, by, identity };
    return finish(plan, { primaryKey, updating: !appends || by === "event-time" });
  }
  if (onArrival && descending)
    catalog.note("In a Top-N, Flink finds all rows equal by processing time, so DESC does not put the latest first.");
  const isNumbered = read && limit > 1;
  const bound = items.find(({ name }) => name === column)?.expression;
  const limitColumn = bound && internalId(planning);
  if (bound && limitColumn) outputs.push([limitColumn, termOf(bound, scope).evaluate]);
  const plan: Plan = {
    kind: "top",
    inputs: [compute(planning, relation, outputs, { key })],
    place,
    ttlMs,
    limit,
    limitColumn,
    readsRowtime: order.some((one) => one.term.rowtime),
    compare,
    identity: relation.updating ? identityOf(relation.fields) : undefined,
    rank: isNumbered ? rank.id : undefined,
    updatesInPlace: isNumbered || (limit === 1 && !relation.updating),
  };
  const fields = relation.fields.map((field) => ({ ...field, window: undefined }));
  return finish(plan, { primaryKey, fields, updating: true });
}

/** Whether a ranking in a view that is being checked is a plain OVER, should no reader limit it. */
function runsUnlimited({ relation, scope }: Stage, { name, over }: CallExpression): boolean {
  const { orderBy } = over as Over;
  if (name !== "ROW_NUMBER") return true;
  if (orderBy.length !== 1 || orderBy[0].descending || relation.updating) return false;
  const [{ expression }] = orderBy;
  const term = termOf(expression, scope);
  return term.rowtime === true || isProcessingTime(expression, term);
}
