import type { Expression, Select } from "../syntax/ast.js";
import { aggregatesIn } from "./aggregate.js";
import { callsIn, type CallExpression } from "./expression-tree.js";
import type { Item } from "./project.js";

/** The expressions of one SELECT, as the planner's steps rewrite them. */
export interface Clauses extends Pick<Select, "groupBy" | "groupingSets" | "having" | "qualify"> {
  /** With each `*` written out, and the keys of ORDER BY added. */
  readonly items: readonly Item[];
  /** Conditions that must all hold. */
  readonly where: readonly Expression[];
}

/** The expressions that are computed after GROUP BY, if there is one. */
export function resultsOf({ items, having, qualify }: Clauses): Expression[] {
  return [...items.map(({ expression }) => expression), ...(having ? [having] : []), ...(qualify ? [qualify] : [])];
}

export function oversOf({ items, qualify }: Clauses): CallExpression[] {
  return callsIn(resultsOf({ items, qualify, where: [] }), (call) => call.over !== undefined);
}

export function isGrouped(clauses: Clauses): boolean {
  return clauses.groupBy !== undefined || clauses.having !== undefined || aggregatesIn(resultsOf(clauses)).length > 0;
}

export function rewriteResults(clauses: Clauses, rewrite: (expression: Expression) => Expression): Clauses {
  const { items, having, qualify } = clauses;
  return {
    ...clauses,
    items: items.map((item) => ({ ...item, expression: rewrite(item.expression) })),
    having: having && rewrite(having),
    qualify: qualify && rewrite(qualify),
  };
}

export function rewriteAll(clauses: Clauses, rewrite: (expression: Expression) => Expression): Clauses {
  return {
    ...rewriteResults(clauses, rewrite),
    where: clauses.where.map(rewrite),
    groupBy: clauses.groupBy?.map(rewrite),
  };
}
