import type { Call, Expression, Literal, Span } from "../syntax/ast.js";
import { childrenOf, withChildren } from "../syntax/children.js";
import { typeOf, type SqlType } from "../types.js";

export type CallExpression = Expression & Call;
export type ColumnExpression = Extract<Expression, { kind: "column" }>;

/** The outermost nodes that match. BETWEEN and CASE share nodes, which are visited once. */
function findAll<Found extends Expression>(
  roots: readonly Expression[],
  matches: (expression: Expression) => expression is Found,
): Found[] {
  const seen = new Set<Expression>();
  const found: Found[] = [];
  const visit = (expression: Expression): void => {
    if (seen.has(expression)) return;
    seen.add(expression);
    if (matches(expression)) found.push(expression);
    else childrenOf(expression).forEach(visit);
  };
  roots.forEach(visit);
  return found;
}

export function callsIn(roots: readonly Expression[], matches: (call: CallExpression) => boolean): CallExpression[] {
  return findAll(roots, (node): node is CallExpression => node.kind === "call" && matches(node));
}

export function columnsIn(roots: readonly Expression[]): ColumnExpression[] {
  return findAll(roots, (node) => node.kind === "column");
}

/**
 * A function that copies an expression with the outermost nodes replaced that `change` answers for. A node in which
 * nothing changes stays the same object, and one that is shared stays shared.
 */
export function replacing(change: (node: Expression) => Expression | undefined): (root: Expression) => Expression {
  const done = new Map<Expression, Expression>();
  const visit = (node: Expression): Expression => {
    const result = done.get(node) ?? change(node) ?? withChildren(node, visit);
    done.set(node, result);
    return result;
  };
  return visit;
}

export function callOf(name: string, args: readonly Expression[], span: Span): CallExpression {
  return { kind: "call", name, args, span };
}

export function literalOf(value: unknown, type: SqlType, span: Span): Expression {
  return { kind: "literal", value: value as Literal["value"], type, span };
}

export function truthOf(value: boolean | null, span: Span): Expression {
  return literalOf(value, typeOf("BOOLEAN", value === null), span);
}

/** Equal, or both NULL. */
export function sameAs(a: Expression, b: Expression): Expression {
  return callOf("NOT", [callOf("IS DISTINCT FROM", [a, b], a.span)], a.span);
}

/** The one condition that holds if all of these do, unless there are none. */
export function allOf(conditions: readonly Expression[]): Expression | undefined {
  return conditions.length > 1 ? callOf("AND", conditions, conditions[0].span) : conditions.at(0);
}

export function subqueriesIn(roots: readonly Expression[]): CallExpression[] {
  return callsIn(roots, ({ query }) => query !== undefined);
}

export function conjunctsOf(condition: Expression | undefined): Expression[] {
  if (!condition) return [];
  return condition.kind === "call" && condition.name === "AND" ? condition.args.flatMap(conjunctsOf) : [condition];
}

export function textOf({ span }: Pick<Expression, "span">): string {
  return span.text.slice(span.start, span.end).replace(/\s+/g, " ");
}

const MIRRORED: Readonly<Record<string, string>> = { "=": "=", "<": ">", "<=": ">=", ">": "<", ">=": "<=" };

/** A comparison, as written and with its sides swapped. Anything else gives nothing. */
export function readingsOf(expression: Expression): [Expression, string, Expression][] {
  if (expression.kind !== "call" || !Object.hasOwn(MIRRORED, expression.name)) return [];
  const [a, b] = expression.args;
  return [
    [a, expression.name, b],
    [b, MIRRORED[expression.name], a],
  ];
}

/** Operators whose result is NULL if any operand is. */
const STRICT = ["=", "<>", "<", "<=", ">", ">=", "+", "-", "*", "/", "%", "NEGATE", "NOT", "LIKE", "FIELD", "ITEM"];

/** Whether an expression is sure to be NULL, given the nodes that are. */
export function isNullIf(expression: Expression, isNull: (node: Expression) => boolean): boolean {
  if (isNull(expression)) return true;
  if (expression.kind === "cast") return isNullIf(expression.operand, isNull);
  if (expression.kind !== "call") return false;
  const { name, args } = expression;
  if (name === "IN") return isNullIf(args[0], isNull);
  return STRICT.includes(name) && args.some((arg) => isNullIf(arg, isNull));
}
