import { quoteName } from "../../text/sql-quotes.js";
import { listed } from "../../text/words.js";
import { SqlError } from "../error.js";
import type { Span } from "../syntax/ast.js";
import { typeOf, type SqlType } from "../types.js";
import type { Compiled } from "./compiled.js";

/** Something with a type, such as an expression or a column. */
type Typed = { readonly type: SqlType };

/**
 * A stand-in makes nothing up: it gives NULL for "not known", and so does whatever is computed from it. The type says
 * which functions are missing, and so carries that through views, joins and aggregates.
 */
export function notKnown(standIns: readonly string[], type: SqlType = typeOf("NULL")): Compiled {
  return { type: { ...type, nullable: true, standIns }, evaluate: () => null };
}

export function standInsOf(values: readonly Typed[]): string[] {
  return [...new Set(values.flatMap(({ type }) => type.standIns ?? []))];
}

/** Whether not even its type is known, so that no function of it can be checked. */
export function hasNoType({ type }: Typed): boolean {
  return type.name === "NULL" && type.standIns !== undefined;
}

export function howToSupply(standIns: readonly string[]): string {
  const them = standIns.length > 1 ? "them" : "it";
  return `Supply ${them} in TypeScript, with the option \`functions\` or the flag --functions.`;
}

export function namesOf(standIns: readonly string[]): string {
  return listed(standIns.map(quoteName));
}

/** For what decides when results come, and so cannot run on a stand-in. `what` starts the sentence. */
export function requireKnown(what: string, values: readonly Typed[], span: Span): void {
  const standIns = standInsOf(values);
  if (standIns.length > 0) throw cannotStandIn(what, standIns, span);
}

export function cannotStandIn(what: string, standIns: readonly string[], span: Span): SqlError {
  const functions = standIns.length > 1 ? "functions" : "function";
  const reason = `${what} depends on the ${functions} ${namesOf(standIns)}, which Tidemark cannot run, and a stand-in would make the timing up.`;
  return new SqlError(`${reason} ${howToSupply(standIns)}`, span);
}
