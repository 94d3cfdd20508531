import type { Expression, Query, Select } from "../syntax/ast.js";
import { aggregatesIn } from "./aggregate.js";
import { callOf, readingsOf, truthOf, type CallExpression } from "./expression-tree.js";

/** FlinkRewriteSubQueryRule: `(SELECT COUNT(*) ...) > 0` is EXISTS. */
export function countAsExists(condition: Expression): Expression {
  for (const [count, operator, bound] of readingsOf(condition)) {
    const isAny =
      bound.kind === "literal" && ((operator === ">" && bound.value === 0) || (operator === ">=" && bound.value === 1));
    const query = isAny && count.kind === "call" && count.name === "SCALAR_QUERY" ? count.query : undefined;
    if (!query || !isAggregateOfAll(query) || query.having || query.items.length > 1) continue;
    const [call] = itemCalls(query);
    if (call?.name !== "COUNT" || call.args.length > 0 || call.filter) continue;
    const items = [{ kind: "expression", expression: truthOf(true, count.span), span: count.span }] as const;
    return { ...callOf("EXISTS", [], condition.span), query: { ...query, items, groupBy: undefined } };
  }
  return condition;
}

/** By item: the call that it is, if it is one. */
function itemCalls({ items }: Select): (CallExpression | undefined)[] {
  return items.map((item) =>
    item.kind === "expression" && item.expression.kind === "call" ? item.expression : undefined,
  );
}

function isAggregateOfAll(query: Query): query is Query & Select {
  if (query.kind !== "select" || query.groupBy?.length) return false;
  return aggregatesIn(query.items.flatMap((item) => (item.kind === "expression" ? item.expression : []))).length > 0;
}

export function isAlwaysOneRow(query: Query): boolean {
  return isAggregateOfAll(query) && !query.having;
}

/** Whether Flink can tell so. If not, it adds a SINGLE_VALUE, which turns each update into a delete and an insert. */
export function isAtMostOneRow(query: Query, isCorrelated: boolean): boolean {
  if (query.kind === "with") return isAtMostOneRow(query.body, isCorrelated);
  if (query.kind === "select" && !query.from) return true;
  if (!isAggregateOfAll(query)) return false;
  return isCorrelated || itemCalls(query).every((call) => call && aggregatesIn([call])[0] === call);
}
