import { SqlError } from "../error.js";
import type { Expression, From, Query, Select } from "../syntax/ast.js";
import { retracting } from "./calc.js";
import { isGrouped, oversOf, resultsOf, rewriteAll } from "./clauses.js";
import { decorrelate } from "./decorrelate.js";
import { distinct } from "./distinct.js";
import { allOf, conjunctsOf, subqueriesIn } from "./expression-tree.js";
import { oneRow, planFrom, type Source } from "./from.js";
import { outerColumnBinder } from "./outer-columns.js";
import { reading } from "./place.js";
import type { Demand, Planning } from "./planning.js";
import { itemsOf, project } from "./project.js";
import { conditionsBelow } from "./pushed-conditions.js";
import { qualifyOf } from "./qualify.js";
import { rankLimitsOf } from "./rank-limit.js";
import type { Relation } from "./relation.js";
import { Columns } from "./scope.js";
import { sorted, withSortKeys, type Order } from "./select-order.js";
import { planGroups, planOvers, planRows, whenEmpty } from "./select-stages.js";
import { noteStrayTtlHints } from "./state-ttl.js";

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
  const subquery = { input: from, clauses: own, limited, span };
  const { input, clauses, keys, on } = decorrelate(planning, subquery, demand.correlation);

  const keepsUpserts =
    demand.versioned &&
    !isGrouped(clauses) &&
    oversOf(clauses).length === 0 &&
    subqueriesIn(resultsOf(clauses)).length === 0;
  const rows = keepsUpserts ? input : retracting(planning, input);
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
  return { ...relation, correlation: { on, whenEmpty: isTotal ? whenEmpty(own, grouped) : undefined } };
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
