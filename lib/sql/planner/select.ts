import { SqlError } from "../error.js";
import { constant } from "../expressions/apply.js";
import { NO_RUNTIME } from "../expressions/compiled.js";
import { RowElement } from "../../plan/element.js";
import type { Expression, From, Query, Select, Span } from "../syntax/ast.js";
import { typeOf } from "../types.js";
import { aggregatesIn, planAggregate } from "./aggregate.js";
import { filter, retracting } from "./calc.js";
import { isGrouped, oversOf, resultsOf, rewriteAll, rewriteResults, type Clauses } from "./clauses.js";
import { decorrelate } from "./decorrelate.js";
import { distinct } from "./distinct.js";
import { allOf, conjunctsOf, replacing, subqueriesIn } from "./expression-tree.js";
import { oneRow, planFrom, type Source } from "./from.js";
import { expandGroupingSets } from "./grouping-sets.js";
import { outerColumnBinder } from "./outer-columns.js";
import { planOver } from "./over.js";
import { reading } from "./place.js";
import type { Demand, Planning } from "./planning.js";
import { itemsOf, project } from "./project.js";
import { conditionsBelow } from "./pushed-conditions.js";
import { qualifyOf, rankLimitOf } from "./qualify.js";
import { rankLimitsOf } from "./rank-limit.js";
import { planRank } from "./rank.js";
import type { Relation } from "./relation.js";
import { Columns, conditionOf, termOf, type Stage, type TermScope } from "./scope.js";
import { sorted, withSortKeys, type Order } from "./select-order.js";
import { noteStrayTtlHints } from "./state-ttl.js";
import { Subqueries } from "./subqueries.js";

/** A SELECT part of the way: its rows, and the clauses that are still to apply to them. */
interface Progress extends Stage {
  readonly columns: Columns;
  readonly clauses: Clauses;
}

export function planSelect(outer: Planning, written: Query & Select, demand: Demand, order?: Order): Relation {
  const select = withSubqueriesInWhere(written);
  const { from, where, groupBy } = select;
  const planning = { ...(from ? reading(outer, from) : outer), hints: select.hints };
  const versioned = demand.versioned && !where && !groupBy && !select.distinct && !order;
  const wanted = { rankLimit: rankLimitsOf(select, demand), versioned, correlation: demand.correlation };
  const conditions = [...conjunctsOf(where), ...(order ? [] : conditionsBelow(select, demand.conditions))];
  const source = from ? planFrom(planning, from, wanted, conditions) : { relation: oneRow(planning) };
  noteStrayTtlHints(planning, source.relation);
  return planClauses(planning, source, select, { ...demand, versioned }, order);
}

/** All of a SELECT but its FROM clause. */
export function planClauses(
  planning: Planning,
  source: Source,
  select: Query & Select,
  demand: Demand,
  order?: Order,
): Relation {
  const { span } = select;
  const { correlation: inherited, ...from } = source.relation;
  const columns = new Columns(from.fields, planning.catalog.zone);
  const selected = itemsOf(select.items, columns);
  const { items, sortAt } = withSortKeys(planning, selected, order, columns);
  if (select.distinct && items.length > selected.length)
    throw new SqlError(
      "With DISTINCT, ORDER BY can only use what is selected.",
      items[selected.length].expression.span,
    );
  const written = { ...select, items, where: conjunctsOf(select.where), qualify: qualifyOf(select, selected) };
  const bound = rewriteAll(written, outerColumnBinder(planning, columns, demand.correlation));
  const own = { ...bound, where: [...(inherited?.on ?? []), ...bound.where] };
  const limited = select.distinct || order !== undefined;
  const { input, clauses, keys, on } = decorrelate(
    planning,
    { input: from, clauses: own, limited, span },
    demand.correlation,
  );

  const keepsUpserts =
    demand.versioned &&
    !isGrouped(clauses) &&
    oversOf(clauses).length === 0 &&
    subqueriesIn(resultsOf(clauses)).length === 0;
  const rows = keepsUpserts ? input : retracting(planning, input, span);
  const windowFunction = input === from ? source.windowFunction : undefined;
  const grouped = isGrouped(clauses)
    ? planGroups(planning, { relation: rows, windowFunction }, clauses, span)
    : planRows(planning, rows, clauses);
  const stage = planOvers(planning, grouped, limited ? {} : demand);

  let relation = project(planning, stage, grouped.clauses.items);
  if (select.distinct) relation = distinct(planning, relation, span);
  if (order)
    relation = sorted(planning, relation, { order, sortAt, selected: selected.length, keys: keys.length, span });
  if (on.length === 0) return relation;
  const isTotal = isGrouped(own) && !own.groupBy && !own.having;
  return { ...relation, correlation: { on, rowWhenEmpty: isTotal ? rowWhenEmpty(own, grouped.scope) : undefined } };
}

/** A subquery in the ON of an inner join means the same in WHERE. */
function withSubqueriesInWhere(select: Query & Select): Query & Select {
  const moved: Expression[] = [];
  const without = (from: From): From => {
    if (from.kind !== "join" || from.type === "right" || from.type === "full") return from;
    const conditions = conjunctsOf(from.on);
    const moving = from.type === "inner" ? conditions.filter((one) => subqueriesIn([one]).length > 0) : [];
    moved.push(...moving);
    return { ...from, left: without(from.left), on: allOf(conditions.filter((one) => !moving.includes(one))) };
  };
  const from = select.from && without(select.from);
  return moved.length === 0 ? select : { ...select, from, where: allOf([...moved, ...conjunctsOf(select.where)]) };
}

function planRows(planning: Planning, relation: Relation, clauses: Clauses): Progress {
  const before = new Columns(relation.fields, planning.catalog.zone);
  const subqueries = new Subqueries(planning, { relation, scope: before }, before);
  subqueries.filter("WHERE", clauses.where);
  const rest = rewriteResults({ ...clauses, where: [] }, subqueries.replacer());
  const columns = new Columns(subqueries.stage.relation.fields, before.zone);
  return { relation: subqueries.stage.relation, scope: columns, columns, clauses: rest };
}

function planGroups(planning: Planning, from: Source, written: Clauses, span: Span): Progress {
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
function planOvers(planning: Planning, progress: Progress, demand: Demand): Stage {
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

/** What the items are when there is nothing to aggregate: a COUNT is 0, and any other aggregate is NULL. */
function rowWhenEmpty({ items }: Clauses, grouped: TermScope): unknown[] {
  return items.map(({ expression }) => {
    const calls = new Set<Expression>(aggregatesIn([expression]));
    const resolve = (node: Expression) => {
      if (calls.has(node))
        return constant(node.kind === "call" && node.name === "COUNT" ? 0 : null, {
          ...termOf(node, grouped).type,
          nullable: true,
        });
      return node.kind === "column" || (node.kind === "call" && node.query)
        ? constant(null, typeOf("NULL"))
        : undefined;
    };
    return termOf(expression, { zone: grouped.zone, resolve }).evaluate(new RowElement({}, NaN), NO_RUNTIME);
  });
}
