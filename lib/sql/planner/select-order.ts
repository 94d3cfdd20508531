import { SqlError } from "../error.js";
import type { Expression, Ordering, Span } from "../syntax/ast.js";
import { typeOf } from "../types.js";
import { filter } from "./calc.js";
import { callOf, literalOf } from "./expression-tree.js";
import { planOrder } from "./order.js";
import { internalId, type Planning } from "./planning.js";
import { itemFor, project, type Item } from "./project.js";
import { planRank } from "./rank.js";
import type { Relation } from "./relation.js";
import { Columns, referTo, termOf } from "./scope.js";

export interface Order {
  readonly orderBy: readonly Ordering[];
  readonly limit?: number;
  readonly offset?: number;
}

/** The items, with those added that only ORDER BY has, and the place among them of each of its keys. */
export function withSortKeys(
  planning: Planning,
  selected: readonly Item[],
  order: Order | undefined,
  columns: Columns,
) {
  const items = [...selected];
  const sortAt = (order?.orderBy ?? []).map(({ expression }) => placeOf(planning, expression, items, columns));
  return { items, sortAt };
}

interface Sorting {
  readonly order: Order;
  readonly sortAt: readonly number[];
  /** How many columns the SELECT has, before those that only ORDER BY has. */
  readonly selected: number;
  /** How many columns at the end tie a subquery to the outer query. */
  readonly keys: number;
  readonly span: Span;
}

export function sorted(
  planning: Planning,
  relation: Relation,
  { order, sortAt, selected, keys, span }: Sorting,
): Relation {
  const { fields } = relation;
  const { limit, offset = 0 } = order;
  const { zone } = planning.catalog;
  if (limit === undefined && offset > 0) throw new SqlError("In a stream, OFFSET needs a LIMIT too.", span);
  const ties = fields.slice(fields.length - keys);
  const kept = [...fields.slice(0, selected), ...ties].map((field) => itemFor(field, span));
  if (keys === 0 || limit === undefined) {
    const sortKeys = order.orderBy.map((ordering, at) => ({ ...ordering, field: fields[sortAt[at]] }));
    const rows = planOrder(planning, relation, sortKeys, limit, offset);
    return project(planning, { relation: rows, scope: new Columns(rows.fields, zone) }, kept);
  }

  // CorrelateSortToRankRule: the limit is for each outer row, so this is a Top-N for each key.
  const partitionBy = ties.map((field) => referTo(field, span));
  const orderBy = order.orderBy.map((ordering, at) => ({ ...ordering, expression: referTo(fields[sortAt[at]], span) }));
  const asTheyCome = [{ expression: partitionBy[0], descending: false }];
  const call = {
    ...callOf("ROW_NUMBER", [], span),
    over: { partitionBy, orderBy: orderBy.length > 0 ? orderBy : asTheyCome, span },
  };
  const stage = { relation, scope: new Columns(fields, zone) };
  const { relation: top, scope } = planRank(planning, stage, call, { limit: limit + offset, read: offset > 0 });
  const isPastOffset = callOf(">", [call, literalOf(offset, typeOf("BIGINT", false), span)], span);
  const rows = offset > 0 ? filter(planning, top, termOf(isPastOffset, scope)) : top;
  return project(planning, { relation: rows, scope }, kept);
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
