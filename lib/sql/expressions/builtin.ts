import { SqlError } from "../error.js";
import type { Span } from "../syntax/ast.js";
import { formatType, isTimestamp, typeOf, type SqlType, type TypeName } from "../types.js";
import { apply, type Implementation } from "./apply.js";
import type { Compiled } from "./compiled.js";
import { isInteger, isNumeric } from "./numbers.js";

/** A keyword, such as a time unit, is a constant argument with a `symbol`. */
export interface Argument extends Compiled {
  readonly symbol?: string;
  /** Set if it is JSON that a function has just made, which JSON_OBJECT and its kin do not quote. */
  readonly json?: boolean;
}

/** One use of a function, whose arguments fit its parameters. */
export interface Site {
  readonly name: string;
  readonly args: readonly Argument[];
  readonly zone: string;
  readonly span: Span;
  /** Whether an aggregate has an OVER clause. */
  readonly over?: boolean;
  /** An aggregate's keywords, such as IGNORE NULLS. */
  readonly clauses?: readonly string[];
}

/** The type of the first argument. */
export const ownType = ({ args }: Site) => args[0].type;

export interface Overload<Built = Compiled> {
  /** Kinds from KINDS, with commas between. `kind?` is optional, and `kind...` is one or more. A last
   * `clauses` takes whatever stands from the first keyword on. */
  readonly parameters: string;
  readonly build: (site: Site) => Built;
}

/** By name. Names for one function share a key, with `|` between them. */
export type Family<Built = Compiled> = Readonly<Record<string, Overload<Built> | readonly Overload<Built>[]>>;

const named =
  (...names: TypeName[]) =>
  (type: SqlType) =>
    names.includes(type.name);

const KINDS: Readonly<Record<string, (type: SqlType) => boolean>> = {
  any: () => true,
  boolean: named("BOOLEAN"),
  string: named("STRING"),
  bytes: named("BYTES"),
  integer: isInteger,
  exact: (type) => isInteger(type) || type.name === "DECIMAL",
  number: isNumeric,
  timestamp: isTimestamp,
  datetime: named("DATE", "TIME", "TIMESTAMP", "TIMESTAMP_LTZ"),
  interval: named("INTERVAL", "INTERVAL_MONTHS"),
  array: named("ARRAY"),
  map: named("MAP"),
  row: named("ROW"),
};

const CLAUSES = /(, )?clauses$/;

export const BOOLEAN = typeOf("BOOLEAN", false);
export const INT = typeOf("INT", false);
export const BIGINT = typeOf("BIGINT", false);
export const DOUBLE = typeOf("DOUBLE", false);
export const STRING = typeOf("STRING", false);

export function orNull(type: SqlType): SqlType {
  return { ...type, nullable: true };
}

export function overload<Built>(parameters: string, build: (site: Site) => Built): Overload<Built> {
  return { parameters, build };
}

/** A function of its arguments' values, which is NULL if any of them is. */
export function scalar(parameters: string, type: SqlType | ((site: Site) => SqlType), run: Implementation): Overload {
  return overload(parameters, (site) =>
    apply(typeof type === "function" ? type(site) : type, site.args, run, site.span),
  );
}

export function byName<Built>(...families: Family<Built>[]): Map<string, readonly Overload<Built>[]> {
  const all = new Map<string, readonly Overload<Built>[]>();
  for (const [key, overloads] of families.flatMap((family) => Object.entries(family))) {
    for (const name of key.split(/(?<=\w)\|/)) all.set(name, (all.get(name) ?? []).concat(overloads));
  }
  return all;
}

/** The plain arguments, and the clauses after them, each with its value if it has one. */
export function clausesOf({ name, args, span }: Site, allowed: readonly string[]) {
  const plain = beforeClauses(args);
  const clauses = new Map<string, Argument | undefined>();
  for (const [at, { symbol }] of args.entries()) {
    if (symbol === undefined) continue;
    if (!allowed.includes(symbol)) throw new SqlError(`${name} takes no ${symbol}.`, span);
    const next = args.at(at + 1);
    clauses.set(symbol, next?.symbol === undefined ? next : undefined);
  }
  return { args: plain, clauses };
}

function beforeClauses(args: readonly Argument[]): readonly Argument[] {
  const first = args.findIndex(({ symbol }) => symbol !== undefined);
  return first < 0 ? args : args.slice(0, first);
}

/** Builds the first overload that takes the arguments, or shows the signatures. */
export function resolve<Built>(overloads: readonly Overload<Built>[], site: Site, remedy = ""): Built {
  const found = overloads.find(({ parameters }) => fits(parameters, site.args));
  if (found) return found.build(site);
  const given = site.args.map(({ symbol, type }) => symbol ?? formatType(type));
  const forms = overloads.map(({ parameters }) =>
    written(
      site.name,
      parameters
        .replace(CLAUSES, "")
        .replace(/\w+(?=\?)\?/g, (kind) => `[${kind.slice(0, -1)}]`)
        .split(", "),
    ),
  );
  throw new SqlError(
    `${written(site.name, given)} has the wrong arguments. It takes ${forms.join(" or ")}.${remedy && ` ${remedy}`}`,
    site.span,
  );
}

function written(name: string, args: readonly string[]): string {
  if (name === "NEGATE") return `-${args[0]}`;
  if (name === "ITEM") return `${args[0]}[${args[1]}]`;
  if (name.startsWith("IS ") && args.length === 1) return `${args[0]} ${name}`;
  const infix = !/^\w/.test(name) || ["AND", "OR", "LIKE", "SIMILAR TO"].includes(name);
  return infix && args.length > 1 ? args.join(` ${name} `) : `${name}(${args.join(", ")})`;
}

function fits(parameters: string, args: readonly Argument[]): boolean {
  if (CLAUSES.test(parameters)) return fits(parameters.replace(CLAUSES, ""), beforeClauses(args));
  const kinds = parameters === "" ? [] : parameters.split(", ");
  if (args.length < kinds.filter((kind) => !kind.endsWith("?")).length) return false;
  if (args.length > kinds.length && !parameters.endsWith("...")) return false;
  return args.every(({ symbol, type }, i) => {
    const kind = kinds[Math.min(i, kinds.length - 1)].replace(/\W+$/, "");
    if (kind === "unit" || kind === "side") return symbol !== undefined;
    return symbol === undefined && (type.name === "NULL" || KINDS[kind](type));
  });
}
