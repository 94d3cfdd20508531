import { SqlError } from "../error.js";
import type { Expression, Ordering, Query, Select } from "../syntax/ast.js";
import { aggregatesIn, planAggregate } from "./aggregate.js";
import { filter, retracting } from "./calc.js";
import { callsIn, conjunctsOf } from "./expression-tree.js";
import { planFrom } from "./from.js";
import { planOrder } from "./order.js";
import { planOver } from "./over.js";
import { reading } from "./place.js";
import { internalId, type Demand, type Planning } from "./planning.js";
import { itemsOf, project, type Item } from "./project.js";
import { planRank, rankLimitsOf } from "./rank.js";
import type { Relation } from "./relation.js";
import { Columns, conditionOf, referTo, type Stage } from "./scope.js";

const RANKINGS = ["ROW_NUMBER", "RANK", "DENSE_RANK"];

export interface Order {
  readonly orderBy: readonly Ordering[];
  readonly limit?: number;
}

export function planSelect(outer: Planning, select: Query & Select, demand: Demand, order?: Order): Relation {
  const { from, where, groupBy, having, span } = select;
  const planning = { ...(from ? reading(outer, from) : outer), hints: select.hints };
  const { zone } = planning.catalog;
  const isPlain = !where && !groupBy && !select.distinct && !order;
  const versioned = demand.versioned && isPlain;
  const source = from
    ? planFrom(planning, from, { rankLimit: rankLimitsOf(select, demand), versioned }, conjunctsOf(where))
    : { relation: { plan: planning.catalog.values([{}]), fields: [], updating: false } };
  const columns = new Columns(source.relation.fields, zone);
  const selected = itemsOf(select.items, columns);
  const items = [...selected];
  const sortAt = (order?.orderBy ?? []).map(({ expression }) => placeOf(planning, expression, items, columns));
  if (select.distinct && items.length > selected.length)
    throw new SqlError(
      "With DISTINCT, ORDER BY can only use what is selected.",
      items[selected.length].expression.span,
    );

  const expressions = items.map(({ expression }) => expression);
  const calls = aggregatesIn(having ? [...expressions, having] : expressions);
  const overs = callsIn(expressions, (call) => call.over !== undefined);
  const isGrouped = groupBy !== undefined || having !== undefined || calls.length > 0;
  const input =
    versioned && !isGrouped && overs.length === 0 ? source.relation : retracting(planning, source.relation, span);

  let stage: Stage = { relation: input, scope: columns };
  if (isGrouped) {
    const aliases = new Map(selected.map(({ expression, name }) => [expression, name]));
    stage = planAggregate(planning, { ...source, input, columns, where, groupBy: groupBy ?? [], calls, aliases, span });
  }
  const condition = isGrouped ? having : where;
  if (condition) {
    const term = conditionOf(isGrouped ? "HAVING" : "WHERE", condition, stage.scope);
    stage = { ...stage, relation: filter(planning, stage.relation, term) };
  }
  if (overs.length > 0) {
    const at = overs.length === 1 && RANKINGS.includes(overs[0].name) ? expressions.indexOf(overs[0]) : -1;
    const limit = at >= 0 && !order && !select.distinct ? demand.rankLimit?.(items[at].name, at) : undefined;
    stage = limit ? planRank(planning, stage, overs[0], limit) : planOver(planning, stage, overs, columns);
  }

  let relation = project(planning, stage, items);
  if (select.distinct) relation = distinct(planning, relation, select);
  if (!order) return relation;
  const keys = order.orderBy.map((ordering, at) => ({ ...ordering, field: relation.fields[sortAt[at]] }));
  const sorted = planOrder(planning, relation, keys, order.limit);
  const kept = selected.map((item, at) => ({ ...item, expression: referTo(sorted.fields[at], span) }));
  return project(planning, { relation: sorted, scope: new Columns(sorted.fields, zone) }, kept);
}

/** The item that an ORDER BY key means: by number, by name or by expression. One that is not selected is added. */
function placeOf(planning: Planning, key: Expression, items: Item[], columns: Columns): number {
  if (key.kind === "literal" && key.type.name === "INT") {
    const position = key.value as number;
    if (position >= 1 && position <= items.length) return position - 1;
    throw new SqlError(`There is no column number ${position} in this SELECT.`, key.span);
  }
  let at =
    key.kind === "column" && key.path.length === 1 ? items.findIndex(({ name }) => name === key.path[0].value) : -1;
  if (at >= 0 && items[at].ambiguous)
    throw new SqlError(`The column \`${items[at].name}\` is ambiguous: it is selected twice. Rename one.`, key.span);
  if (at < 0) at = items.findIndex(({ expression }) => columns.identify(expression) === columns.identify(key));
  return at >= 0 ? at : items.push({ name: internalId(planning), expression: key }) - 1;
}

function distinct(planning: Planning, input: Relation, { span }: Query): Relation {
  const columns = new Columns(input.fields, planning.catalog.zone);
  const items = input.fields.map((field) => ({ name: field.name, expression: referTo(field, span) }));
  const groupBy = items.map(({ expression }) => expression);
  const stage = planAggregate(planning, { input, columns, groupBy, calls: [], aliases: new Map(), span });
  return project(planning, stage, items);
}
