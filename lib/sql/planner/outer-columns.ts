import { unsupported } from "../error.js";
import type { Expression } from "../syntax/ast.js";
import { replacing, type ColumnExpression } from "./expression-tree.js";
import type { OuterQuery, Planning } from "./planning.js";
import type { Field } from "./relation.js";
import { termOf, type Columns } from "./scope.js";

/** A column of the outer query. Its id may also be that of one of the subquery's own. */
type OuterColumn = ColumnExpression & { readonly outer: true; readonly field: Field };

export function isOuter(column: Expression): column is OuterColumn {
  return "outer" in column;
}

/** Marks the columns that only an enclosing query has. Only those of `joined` can be used. */
export function outerColumnBinder(
  { enclosing = [] }: Planning,
  own: Columns,
  joined: OuterQuery | undefined,
): (root: Expression) => Expression {
  const bind = replacing((node): Expression | undefined => {
    if (node.kind !== "column" || own.has(node)) return undefined;
    const namesTableOf = (columns: Columns) => node.path.length > 1 && columns.tables().includes(node.path[0].value);
    const owner = enclosing.find(({ columns }) => columns.has(node) || (namesTableOf(columns) && !namesTableOf(own)));
    if (!owner) return undefined;
    if (owner !== joined)
      throw unsupported(
        "A column of an outer query in this place",
        node.span,
        "Use it in the WHERE of the subquery that is directly inside that query.",
      );
    const access = owner.columns.asFieldAccess(node);
    if (access) return bind(access);
    const field = termOf(node, owner.scope).field as Field;
    const column: OuterColumn = { ...node, path: node.path.slice(-1), outer: true, field };
    return column;
  });
  return enclosing.length > 0 ? bind : (root) => root;
}

/** For the parts of a subquery's FROM clause, which cannot be planned once for all outer rows. */
export function refuseOuterColumns(planning: Planning, own: Columns, expressions: readonly Expression[]): void {
  for (const expression of expressions) outerColumnBinder(planning, own, undefined)(expression);
}
