import type { Expression } from "./ast.js";

export function childrenOf(expression: Expression): readonly Expression[] {
  switch (expression.kind) {
    case "call": {
      const { args, filter, over } = expression;
      const window = over ? [...over.partitionBy, ...over.orderBy.map((ordering) => ordering.expression)] : [];
      return [...args, ...(filter ? [filter] : []), ...window];
    }
    case "cast":
      return [expression.operand];
    case "case": {
      const { branches, otherwise } = expression;
      return [...branches.flatMap(({ when, then }) => [when, then]), ...(otherwise ? [otherwise] : [])];
    }
    default:
      return [];
  }
}

/** The expression with `change` applied to each of its children, or the same object if that changes none. */
export function withChildren(expression: Expression, change: (child: Expression) => Expression): Expression {
  const changed = new Map(childrenOf(expression).map((child) => [child, change(child)]));
  if ([...changed].every(([before, after]) => before === after)) return expression;
  const anew = (child: Expression) => changed.get(child) as Expression;
  switch (expression.kind) {
    case "call": {
      const { args, filter, over } = expression;
      const window = over && {
        ...over,
        partitionBy: over.partitionBy.map(anew),
        orderBy: over.orderBy.map((ordering) => ({ ...ordering, expression: anew(ordering.expression) })),
      };
      return { ...expression, args: args.map(anew), filter: filter && anew(filter), over: window };
    }
    case "cast":
      return { ...expression, operand: anew(expression.operand) };
    case "case": {
      const branches = expression.branches.map(({ when, then }) => ({ when: anew(when), then: anew(then) }));
      return { ...expression, branches, otherwise: expression.otherwise && anew(expression.otherwise) };
    }
    default:
      return expression;
  }
}
