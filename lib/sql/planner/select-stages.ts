import { SqlError } from "../error.js";
import type { Expression, Span } from "../syntax/ast.js";
import { aggregatesIn, planAggregate } from "./aggregate.js";
import { filter } from "./calc.js";
import { oversOf, resultsOf, rewriteAll, rewriteResults, type Clauses } from "./clauses.js";
import { allOf, conjunctsOf, isNullIf, literalOf, replacing, subqueriesIn } from "./expression-tree.js";
import { type Source } from "./from.js";
import { expandGroupingSets } from "./grouping-sets.js";
import { planOver } from "./over.js";
import type { Demand, Planning } from "./planning.js";
import { rankLimitOf } from "./qualify.js";
import { planRank } from "./rank.js";
import type { Relation } from "./relation.js";
import { Columns, conditionOf, termOf, type Stage } from "./scope.js";
import { Subqueries } from "./subqueries.js";

/** A SELECT part of the way: its rows, and the clauses that are still to apply to them. */
export interface Progress extends Stage {
  readonly columns: Columns;
  readonly clauses: Clauses;
}

/** WHERE, and the subqueries, of a SELECT that does not aggregate. */
export function planRows(planning: Planning, relation: Relation, clauses: Clauses): Progress {
  const before = new Columns(relation.fields, planning.catalog.zone);
  const subqueries = new Subqueries(planning, { relation, scope: before }, before);
  subqueries.filter("WHERE", clauses.where);
  const rest = rewriteResults({ ...clauses, where: [] }, subqueries.replacer());
  const columns = new Columns(subqueries.stage.relation.fields, before.zone);
  return { relation: subqueries.stage.relation, scope: columns, columns, clauses: rest };
}

/** WHERE, GROUP BY and HAVING, with their subqueries. */
export function planGroups(planning: Planning, from: Source, written: Clauses, span: Span): Progress {
  const joined = withEarlySubqueries(planning, from, written);
  const columns = new Columns(joined.source.relation.fields, planning.catalog.zone);
  const { source, clauses } = expandGroupingSets(planning, joined.source, columns, joined.clauses, span);
  const stage = planAggregate(planning, {
    input: source.relation,
    windowFunction: source.windowFunction,
    columns,
    where: allOf(clauses.where),
    groupBy: clauses.groupBy ?? [],
    calls: aggregatesIn(resultsOf(clauses)),
    aliases: new Map(clauses.items.map(({ expression, name }) => [expression, name])),
    span,
  });
  const subqueries = new Subqueries(planning, stage, columns);
  subqueries.filter("HAVING", conjunctsOf(clauses.having));
  const rest = rewriteResults({ ...clauses, having: undefined }, subqueries.replacer());
  return { ...subqueries.stage, columns, clauses: rest };
}

/** Joins the subqueries that are needed before the aggregate: those in WHERE, in the keys and in aggregates' arguments. */
function withEarlySubqueries(
  planning: Planning,
  source: Source,
  clauses: Clauses,
): { source: Source; clauses: Clauses } {
  const early = [...(clauses.groupBy ?? []), ...aggregatesIn(resultsOf(clauses))];
  if (subqueriesIn([...clauses.where, ...early]).length === 0) return { source, clauses };
  const columns = new Columns(source.relation.fields, planning.catalog.zone);
  const subqueries = new Subqueries(planning, { relation: source.relation, scope: columns }, columns);
  subqueries.filter("WHERE", clauses.where);
  const replace = subqueries.replacer();
  const done = new Map(subqueriesIn(early).map((call) => [columns.identify(call), call]));
  const rewrite = replacing((node) => {
    const same = node.kind === "call" && node.query ? done.get(columns.identify(node)) : undefined;
    return same && replace(same);
  });
  const rest = rewriteAll({ ...clauses, where: [] }, rewrite);
  return { source: { relation: subqueries.stage.relation }, clauses: rest };
}

/** The OVER calls, and then QUALIFY. One ranking that is limited is a Top-N. */
export function planOvers(planning: Planning, progress: Progress, demand: Demand): Stage {
  const { clauses, columns } = progress;
  const overs = oversOf(clauses);
  if (overs.length === 0 && clauses.qualify)
    throw new SqlError(
      "QUALIFY filters on an OVER call, and this SELECT has none. Use WHERE or HAVING.",
      clauses.qualify.span,
    );
  if (overs.length === 0) return progress;
  const limit = rankLimitOf(overs, clauses, demand);
  const { relation, scope } = limit
    ? planRank(planning, progress, overs[0], limit, clauses.items)
    : planOver(planning, progress, overs, columns);
  if (!clauses.qualify) return { relation, scope };
  return { relation: filter(planning, relation, conditionOf("QUALIFY", clauses.qualify, scope)), scope };
}

/** The first item when there is nothing to aggregate: a COUNT is then 0, and any other aggregate is NULL. */
export function whenEmpty({ items: [{ expression }] }: Clauses, grouped: Progress): Expression | undefined {
  const planned = aggregatesIn([grouped.clauses.items[0].expression]);
  const values = new Map(
    aggregatesIn([expression]).map((call, at): [Expression, Expression] => {
      const type = { ...termOf(planned[at], grouped.scope).type, nullable: true };
      return [call, literalOf(call.name === "COUNT" ? 0 : null, type, call.span)];
    }),
  );
  const value = replacing((node) => values.get(node))(expression);
  return isNullIf(value, (node) => node.kind === "literal" && node.value === null) ? undefined : value;
}
