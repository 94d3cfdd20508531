import type { Expression, Select } from "../syntax/ast.js";
import { aggregatesIn } from "./aggregate.js";
import { callsIn, columnsIn, readingsOf, replacing, subqueriesIn, type ColumnExpression } from "./expression-tree.js";

// Flink pushes a WHERE down through projections, so a view's reader can give the view's join its keys or its time
// bounds. The reader still applies the condition itself, so any that cannot be followed down is just left behind.

/** The comparisons between columns that may all be those of `table`, with that name taken off them. */
export function conditionsOn(table: string | undefined, where: readonly Expression[]): Expression[] {
  const comparesColumns = (condition: Expression) =>
    readingsOf(condition).some(([a, , b]) => columnsIn([a]).length > 0 && columnsIn([b]).length > 0);
  return translated(
    where.filter((condition) => comparesColumns(condition) && subqueriesIn([condition]).length === 0),
    (column) => {
      const { path } = column;
      const isOwn = path.length === 1 || (path.length === 2 && path[0].value === table);
      return isOwn ? { ...column, path: path.slice(-1) } : undefined;
    },
  );
}

/** Conditions on a SELECT's columns, as conditions on its FROM clause. */
export function conditionsBelow(select: Select, conditions: readonly Expression[] = []): Expression[] {
  const written = select.items.flatMap((item) => (item.kind === "expression" ? item : []));
  const stars = select.items.flatMap((item) => (item.kind === "star" ? item : []));
  const expressions = written.map(({ expression }) => expression);
  const mixesRows =
    aggregatesIn(expressions).length > 0 || callsIn(expressions, ({ over }) => over !== undefined).length > 0;
  if (mixesRows || select.groupBy || select.having || select.qualify) return [];
  return translated(conditions, (column) => {
    const named = written.filter(({ alias, expression }) => {
      const name = alias ?? (expression.kind === "column" ? expression.path.at(-1) : undefined);
      return name?.value === column.path[0].value;
    });
    // A star before it may bring a column of the same name, which then keeps that name.
    const followsStar = (item: Select["items"][number]) => stars.some(({ span }) => span.start < item.span.start);
    // A computed column is not followed, as the condition could then double in size with each view.
    if (named.length > 0)
      return followsStar(named[0]) || named[0].expression.kind !== "column" ? undefined : named[0].expression;
    return stars.length === 1 ? { ...column, path: [...(stars[0].table ?? []), ...column.path] } : undefined;
  });
}

function translated(
  conditions: readonly Expression[],
  meaningOf: (column: ColumnExpression) => Expression | undefined,
): Expression[] {
  const translate = replacing((node) => (node.kind === "column" ? meaningOf(node) : undefined));
  return conditions.filter((condition) => columnsIn([condition]).every(meaningOf)).map(translate);
}
