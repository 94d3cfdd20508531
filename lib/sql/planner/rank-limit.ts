import type { Expression, Select } from "../syntax/ast.js";
import { isAggregateCall } from "./aggregate-calls.js";
import { callsIn, columnsIn, conjunctsOf, readingsOf } from "./expression-tree.js";
import type { Demand } from "./planning.js";

/** For checking a view, which may hold a ROW_NUMBER that only its readers limit. */
export const OPEN_RANK_LIMIT: Demand = { rankLimit: () => ({ limit: Infinity, read: true }) };

const ARITHMETIC: Readonly<Record<string, (a: number, b: number) => number>> = {
  "+": (a, b) => a + b,
  "-": (a, b) => a - b,
  "*": (a, b) => a * b,
};

/** The upper limits that a SELECT, or one around it, puts on the columns of its FROM clause. */
export function rankLimitsOf(select: Select, outer: Demand): NonNullable<Demand["rankLimit"]> {
  const conjuncts = conjunctsOf(select.where);
  const shown = select.items.flatMap((item) => (item.kind === "expression" ? item.expression : []));
  const hasStar = shown.length < select.items.length;
  const passesRowsOn =
    !select.groupBy &&
    !select.having &&
    !select.distinct &&
    callsIn(shown, (call) => Boolean(call.over) || isAggregateCall(call)).length === 0;
  return (name, _, table) => {
    const isIt = (node: Expression) =>
      node.kind === "column" && node.path.at(-1)?.value === name && (node.path.at(-2)?.value ?? table) === table;
    let limit = Infinity;
    let column: string | undefined;
    const others = conjuncts.filter((conjunct) => {
      for (const [number, operator, bound] of readingsOf(conjunct)) {
        if (!isIt(number) || operator.startsWith(">")) continue;
        if (bound.kind === "column" && !isIt(bound)) column = bound.path.at(-1)?.value;
        const value = constantOf(bound);
        if (value === undefined) continue;
        limit = Math.min(limit, value - Number(operator === "<"));
        return operator === "=" && value !== 1;
      }
      return !readingsOf(conjunct).some(([number, operator, bound]) => isIt(number) && startsAtOne(operator, bound));
    });
    const uses = [...others, ...shown, ...(select.groupBy ?? []), ...(select.having ? [select.having] : [])];
    if (limit < Infinity) return { limit, read: hasStar || columnsIn(uses).some(isIt) };
    const byColumn = column === undefined ? undefined : { limit, column, read: true };
    if (!passesRowsOn) return byColumn;
    const at = select.items.findIndex((item) => item.kind === "expression" && isIt(item.expression));
    const item = select.items.at(at);
    const alias = at >= 0 && item?.kind === "expression" ? (item.alias?.value ?? name) : name;
    const isStarred = select.items.some((one) => one.kind === "star" && (one.table?.at(-1)?.value ?? table) === table);
    const passed = at >= 0 || isStarred ? outer.rankLimit?.(alias, hasStar ? -1 : at) : undefined;
    return byColumn ?? (passed && { ...passed, read: true });
  };
}

/** A lower limit that every row number meets, such as that of BETWEEN 1 AND 3. */
function startsAtOne(operator: string, bound: Expression): boolean {
  const value = constantOf(bound) ?? Infinity;
  return (operator === ">=" && value <= 1) || (operator === ">" && value <= 0);
}

/** Flink reduces a limit such as 2 * 5 to a number. It has to be known before the query that it limits is planned. */
function constantOf(expression: Expression): number | undefined {
  if (expression.kind === "literal")
    return Number.isInteger(expression.value) ? (expression.value as number) : undefined;
  if (expression.kind === "cast")
    return expression.type.name.endsWith("INT") ? constantOf(expression.operand) : undefined;
  if (expression.kind !== "call" || !Object.hasOwn(ARITHMETIC, expression.name)) return undefined;
  const [a, b] = expression.args.map(constantOf);
  return a === undefined || b === undefined ? undefined : ARITHMETIC[expression.name](a, b);
}
