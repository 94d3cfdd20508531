import { RowElement } from "../../../plan/element.js";
import type { TableFunction } from "../../expressions/user-function-table.js";
import type { Query, Select } from "../../syntax/ast.js";
import { aggregatesIn } from "../aggregate.js";
import { callsIn, columnsIn } from "../expression-tree.js";
import { aliased } from "../names.js";
import { isFunction } from "../place.js";
import { internalId, type Planning } from "../planning.js";
import { itemsOf } from "../project.js";
import { Columns, conditionOf, termOf, type TermScope } from "../scope.js";
import { compileTableFunction } from "./table-function.js";

const ONE_ROW: TableFunction = { columns: [], rows: () => [[]] };

/** Whether a LATERAL subquery reads no table, and only computes rows from the row to its left. */
export function isComputedFromRow(query: Query): query is Query & Select {
  if (query.kind !== "select") return false;
  const { from, items, where } = query;
  if (query.distinct || query.groupBy || query.having || query.qualify) return false;
  const expressions = [
    ...items.flatMap((item) => (item.kind === "expression" ? item.expression : [])),
    ...(where ? [where] : []),
  ];
  if (
    aggregatesIn(expressions).length > 0 ||
    callsIn(expressions, ({ over, query: inner }) => Boolean(over ?? inner)).length > 0
  )
    return false;
  return from ? isFunction(from) : columnsIn(expressions).length > 0;
}

/** Such a subquery as a table function. Flink makes one Correlate of it too. */
export function selectAsFunction(planning: Planning, { from, items, where }: Select, left: Columns): TableFunction {
  const call = from && isFunction(from) ? from : undefined;
  const called = call ? compileTableFunction(call, left) : ONE_ROW;
  const fields = called.columns.map((column) => ({ ...column, id: internalId(planning) }));
  const own = new Columns(call ? aliased(fields, call) : [], left.zone);
  const scope: TermScope = {
    zone: left.zone,
    resolve: (node) => (node.kind === "column" && own.has(node) ? own : left).resolve(node),
  };
  const selected = itemsOf(items, own).map(({ name, expression }) => ({ name, ...termOf(expression, scope) }));
  const condition = where && conditionOf("WHERE", where, scope);
  return {
    columns: selected.map(({ name, type }) => ({ name, type })),
    rows: (element, runtime) =>
      called.rows(element, runtime).flatMap((values) => {
        const added = Object.fromEntries(fields.map(({ id }, at) => [id, values[at]]));
        const row = new RowElement({ ...element.row(), ...added }, element.timestamp);
        if (condition && condition.evaluate(row, runtime) !== true) return [];
        return [selected.map(({ evaluate }) => evaluate(row, runtime))];
      }),
  };
}
