import { checkFunction, checkOptions } from "../../text/checks.js";
import { show } from "../../time/show.js";
import type { Namespace } from "../catalog/namespace.js";
import { SqlError } from "../error.js";
import { AGGREGATES } from "../expressions/aggregate-functions.js";
import { FUNCTIONS } from "../expressions/calls.js";
import type { Call, Select } from "../syntax/ast.js";
import { parseScript } from "../syntax/parse.js";
import type { Statement } from "../syntax/statements.js";
import { nodesIn, rewritten } from "../syntax/walk.js";
import type { SqlType } from "../types.js";
import type { SqlFunction, SuppliedFunction, UserFunction } from "../user-function.js";

/** By name, in lower case. */
export type SuppliedFunctions = ReadonlyMap<string, SuppliedFunction>;

/** Checks the option `functions`. `where` names it in an error. */
export function checkFunctions(
  where: string,
  functions: Readonly<Record<string, SqlFunction>> = {},
): SuppliedFunctions {
  if (typeof functions !== "object" || functions === null || Array.isArray(functions))
    throw new TypeError(
      `${where}: ${show(functions)} is not an object of functions. Write { to_eur: (amount) => ... }.`,
    );
  const checked = new Map<string, SuppliedFunction>();
  for (const [name, given] of Object.entries(functions)) {
    if (checked.has(name.toLowerCase()))
      throw new RangeError(
        `${where}: ${show(name)} is there twice, as SQL ignores the case of a function's name. Remove one.`,
      );
    checked.set(name.toLowerCase(), checkOne(`${where}.${name}`, given));
  }
  return checked;
}

function checkOne(where: string, given: SqlFunction): SuppliedFunction {
  if (typeof given === "function") return { run: given as SuppliedFunction["run"], aggregates: false };
  if (typeof given !== "object" || given === null) checkFunction(where, given, "(amount) => ...");
  const aggregates = "aggregate" in given;
  checkOptions(where, given, [aggregates ? "aggregate" : "eval", "returns"]);
  const run = aggregates ? given.aggregate : given.eval;
  checkFunction(
    `${where}.${aggregates ? "aggregate" : "eval"}`,
    run,
    aggregates ? "(values) => ..." : "(amount) => ...",
  );
  const returns = given.returns === undefined ? undefined : typeNamed(`${where}.returns`, given.returns);
  return { run: run as SuppliedFunction["run"], returns, aggregates };
}

function typeNamed(where: string, text: string): SqlType {
  try {
    const [statement, ...more] = parseScript(`CREATE TABLE t (c ${text}\n)`);
    const elements = statement.kind === "create-table" && more.length === 0 ? statement.elements : [];
    const [column] = elements;
    if (elements.length === 1 && column.kind === "physical") return { ...column.type, nullable: true };
  } catch (error) {
    if (!(error instanceof SqlError)) throw error;
  }
  throw new RangeError(`${where}: ${show(text)} is not a SQL type. Write one such as "DECIMAL(18, 2)".`);
}

/** The statement, with each call of a user's function marked. A view or a computed column keeps what it found here. */
export function withUserFunctions(statement: Statement, namespace: Namespace, supplied: SuppliedFunctions): Statement {
  if (supplied.size === 0 && !namespace.hasFunctions) return statement;
  const find = ({ name, path }: Call, givesRows: boolean): Pick<UserFunction, "name" | "supplied"> | undefined => {
    if (!path) return undefined;
    const declared = namespace.findFunction(path);
    const isBuiltIn = FUNCTIONS.has(name) || AGGREGATES.has(name);
    if (isBuiltIn && !declared?.system && !givesRows) return undefined;
    const written = path[path.length - 1].value;
    const own = supplied.get(written.toLowerCase());
    return declared || own ? { name: declared?.name ?? written, supplied: own } : undefined;
  };
  const nodes = nodesIn(statement);
  const inFrom = new Set(nodes.flatMap((node) => (node.kind === "function" ? node.call.span : [])));
  const grouped = new Set<unknown>(nodes.filter((node) => node.kind === "select" && isGrouped(node)));
  return rewritten(statement, (call, select) => {
    if (call.kind !== "call") return call;
    const givesRows = inFrom.has(call.span);
    const found = find(call, givesRows);
    if (!found) return call;
    const user: UserFunction = { ...found, grouped: grouped.has(select), namesUsed: givesRows ? namesIn(select) : [] };
    return { ...call, user };
  });
}

function isGrouped(select: Select): boolean {
  if (select.groupBy || select.having) return true;
  const nodes = nodesIn(select.items, ({ kind }) => kind !== "select");
  return nodes.some((node) => node.kind === "call" && !node.over && AGGREGATES.has(node.name));
}

/** Of a qualified name, the column counts only if its table is a function's alias. */
function namesIn(select: Select | undefined): string[] {
  if (!select) return [];
  const nodes = nodesIn(select, (node) => node === select || node.kind !== "select");
  const aliases = nodes.flatMap((node) => (node.kind === "function" && node.alias ? node.alias.name.value : []));
  const names = nodes.flatMap((node) => {
    if (node.kind !== "column") return [];
    const [first, second] = node.path.map(({ value }) => value);
    return second === undefined ? first : aliases.includes(first) ? second : [];
  });
  return [...new Set(names)];
}
