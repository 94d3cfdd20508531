import { SqlError } from "../error.js";
import type { Expression } from "../syntax/ast.js";
import { textOf, type CallExpression } from "./expression-tree.js";
import type { Relation, Windowing } from "./relation.js";
import type { Columns, Term } from "./scope.js";
import { timeOf } from "./time-attributes.js";
import { windowingOf } from "./windowing.js";

const SIGNATURES: Readonly<Record<string, readonly string[]>> = {
  TUMBLE: ["time_column", "size"],
  HOP: ["time_column", "slide", "size"],
  SESSION: ["time_column", "gap"],
};

/** GROUP BY TUMBLE(...), HOP(...) or SESSION(...). */
export interface GroupWindow {
  readonly call: CallExpression;
  readonly windowing: Windowing;
  readonly time: Term;
}

export function isGroupWindow(expression: Expression): boolean {
  return expression.kind === "call" && Object.hasOwn(SIGNATURES, expression.name);
}

export function groupWindowOf(
  keys: readonly Expression[],
  relation: Relation,
  scope: Columns,
): GroupWindow | undefined {
  const calls = keys.filter(isGroupWindow) as CallExpression[];
  if (calls.length === 0) return undefined;
  if (calls.length > 1) throw new SqlError("A GROUP BY can have only one window.", calls[1].span);
  const [call] = calls;
  const { name, args, span } = call;
  if (args.length !== SIGNATURES[name].length) {
    const offset = name === "SESSION" ? "" : ` For an offset, use the table function ${name}.`;
    throw new SqlError(`Write it as ${name}(${SIGNATURES[name].join(", ")}).${offset}`, span);
  }
  const time = timeOf(name, args[0], { relation, scope });
  return { call, time, windowing: windowingOf(name, args.slice(1), time, scope) };
}

type GroupWindowPart = "start" | "end" | "rowtime" | "proctime";

/** What TUMBLE_START and its kin ask of the group window. Any other expression asks nothing. */
export function partAskedBy(
  expression: Expression,
  window: GroupWindow | undefined,
  columns: Columns,
): GroupWindowPart | undefined {
  if (expression.kind !== "call") return undefined;
  const match = /^(TUMBLE|HOP|SESSION)_(START|END|ROWTIME|PROCTIME)$/.exec(expression.name);
  if (!match) return undefined;
  const [, name, part] = match;
  const args = (call: CallExpression) =>
    call.args.map((arg) => (arg.kind === "literal" ? `=${String(arg.value)}` : columns.identify(arg))).join();
  if (window?.call.name !== name || args(window.call) !== args(expression)) {
    const actual = window ? ` This query groups by ${textOf(window.call)}.` : "";
    throw new SqlError(`${expression.name} needs GROUP BY ${name} with the same arguments.${actual}`, expression.span);
  }
  if (part === "ROWTIME" && window.windowing.processingTime)
    throw new SqlError(`A window on processing time has no ${expression.name}. Use ${name}_PROCTIME.`, expression.span);
  return part.toLowerCase() as GroupWindowPart;
}
