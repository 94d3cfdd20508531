import type { Element } from "../../plan/element.js";
import { show } from "../../time/show.js";
import { SqlError, unknownName } from "../error.js";
import type { Call, Expression, Span } from "../syntax/ast.js";
import type { SqlType } from "../types.js";
import { compile } from "./compile.js";
import type { Runtime, Scope } from "./compiled.js";
import { notKnown } from "./stand-in.js";
import { converter, returnedType, run, standInsFor, valuesOf, type UserCall } from "./user-function.js";

export interface TableFunction {
  readonly columns: readonly { readonly name: string; readonly type: SqlType }[];
  rows(element: Element, runtime: Runtime): unknown[][];
}

/** A user's function in a FROM clause. `names` are those that its alias gives the columns. */
export function tableFunctionOf(call: Expression & Call, scope: Scope, names?: readonly string[]): TableFunction {
  const { user, span } = call;
  if (!user) {
    const remedy = "Declare it with CREATE FUNCTION.";
    throw unknownName("table function", call.name, ["TUMBLE", "HOP", "CUMULATE", "SESSION"], span, remedy);
  }
  const { supplied } = user;
  const site: UserCall = { user, args: call.args.map((arg) => compile(arg, scope)), zone: scope.zone, span };
  const declared = supplied?.returns && (supplied.returns.fields ?? [{ name: "EXPR$0", type: supplied.returns }]);
  if (declared && names && names.length !== declared.length)
    throw new SqlError(
      `The alias names ${names.length} columns, and \`${user.name}\` returns ${declared.length}.`,
      span,
    );
  const columns =
    declared ??
    (names ?? namesLacking(user.namesUsed, scope, span)).map((name) => ({ name, type: returnedType(user, undefined) }));

  const standIns = standInsFor(user, site.args);
  if (!supplied || standIns.length > 0) {
    return {
      columns: columns.map(({ name, type }) => ({ name, type: notKnown(standIns, declared && type).type })),
      rows: () => [columns.map(() => null)],
    };
  }
  const converters = columns.map(({ type }) => converter(site, type));
  const fault = (value: unknown, rule: string) => new SqlError(`\`${user.name}\` gave ${show(value)}. ${rule}`, span);
  const byPosition = declared !== undefined || names !== undefined;
  const cellsOf = (row: unknown): unknown[] => {
    const isRecord = typeof row === "object" && row !== null && !Array.isArray(row) && !(row instanceof Date);
    if (isRecord && (!byPosition || columns.every(({ name }) => Object.hasOwn(row, name))))
      return columns.map(({ name }) => (Object.hasOwn(row, name) ? (row as Record<string, unknown>)[name] : null));
    const cells: unknown[] = isRecord ? Object.values(row) : Array.isArray(row) ? row : [row];
    if (cells.length === columns.length && (byPosition || cells.length === 1)) return cells;
    throw fault(row, `A row is an object with the fields ${columns.map(({ name }) => name).join(", ")}.`);
  };
  return {
    columns,
    rows(element, runtime) {
      const rows = run(site, supplied, valuesOf(site.args, element, runtime)) ?? [];
      if (!Array.isArray(rows)) throw fault(rows, "A table function returns an array of rows, or yields them.");
      return rows.map((row) => cellsOf(row).map((cell, at) => converters[at](cell)));
    },
  };
}

/** Only the function's class knows its columns, so they are taken to be the names that its input lacks. */
function namesLacking(names: readonly string[], scope: Scope, span: Span): string[] {
  const lacking = names.filter((value) => {
    try {
      return !scope.resolve({ kind: "column", path: [{ value, span }], span });
    } catch (error) {
      if (error instanceof SqlError) return true;
      throw error;
    }
  });
  return lacking.length > 0 ? lacking : ["EXPR$0"];
}
