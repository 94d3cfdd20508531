import { unnamedColumn } from "../../plan/sql-nodes.js";
import type { Expression, Select } from "../syntax/ast.js";
import { aggregatesIn } from "./aggregate.js";
import { resultsOf, type Clauses } from "./clauses.js";
import { callsIn, replacing, textOf, type CallExpression } from "./expression-tree.js";
import { RANKINGS } from "./over-functions.js";
import type { Demand, RankLimit } from "./planning.js";
import type { Item } from "./project.js";
import { rankLimitsOf } from "./rank-limit.js";
import { referByName } from "./scope.js";

const RANK = unnamedColumn("rank");

/** QUALIFY, with each item that it names or repeats written in. */
export function qualifyOf({ qualify }: Select, items: readonly Item[]): Expression | undefined {
  if (!qualify) return undefined;
  const overs = callsIn(
    items.map(({ expression }) => expression),
    (call) => call.over !== undefined,
  );
  const aggregates = new Set<Expression>(aggregatesIn([qualify]));
  return replacing((node) => {
    if (aggregates.has(node)) return node;
    if (node.kind === "call" && node.over) return overs.find((over) => textOf(over) === textOf(node));
    if (node.kind !== "column" || node.path.length > 1) return undefined;
    return items.find(({ name }) => name === node.path[0].value)?.expression;
  })(qualify);
}

/** The limit that QUALIFY or an outer query puts on a SELECT's one OVER call, if that is a ranking. */
export function rankLimitOf(
  overs: readonly CallExpression[],
  { items, qualify }: Clauses,
  demand: Demand,
): RankLimit | undefined {
  const [call] = overs;
  if (overs.length > 1 || !RANKINGS.includes(call.name)) return undefined;
  const at = items.findIndex(({ expression }) => expression === call);
  const fromOutside = () => (at >= 0 ? demand.rankLimit?.(items[at].name, at) : undefined);
  if (!qualify) return fromOutside();
  // It is read as the WHERE of a query around this one.
  const named = replacing((node) => (node === call ? referByName(RANK, node.span) : undefined));
  const shown = resultsOf({ items, where: [] }).map(
    (item) => ({ kind: "expression", expression: named(item), span: item.span }) as const,
  );
  const around: Select = { kind: "select", distinct: false, items: shown, where: named(qualify) };
  return rankLimitsOf(around, {})(RANK, -1);
}
