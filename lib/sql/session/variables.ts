import { listed } from "../../text/words.js";
import { show } from "../../time/show.js";
import { SqlError } from "../error.js";
import type { Span } from "../syntax/ast.js";

export type Variables = Readonly<Record<string, string | number | boolean | undefined>>;

/** A `${NAME}` that has no value, and whose value would change a result. */
export interface Unset {
  readonly name: string;
  readonly span: Span;
}

/** A script with its variables filled in. */
export interface Filled {
  readonly text: string;
  readonly unset: readonly Unset[];
  /** The user's own text for a stretch of `text`. */
  original(start: number, end: number): Span;
}

const VARIABLE = /\$\{([A-Za-z_][\w.-]*(?::(?!-)[\w./-]+)*)(?::-([^{}\n]*))?\}/g;
/** Comments, names in backticks and text. A hint is no comment. */
const QUOTED = /(?:--(?![ \t]*@advance)|\/\/).*|\/\*(?!\+)[^]*?(?:\*\/|$)|`[^`]*`|'[^']*(?:''[^']*)*'/g;
/** Where the job runs, what it connects to and what it is called change no result. These options do. */
const MATTERS = new RegExp(
  String.raw`^connector(\.type)?$|(^|\.)(format|ttl)$|^(scan|source)\.(startup|bounded|watermark|parallelism|stream\.init)|` +
    String.raw`watermark|idle|time-?zone|mini-batch|^parallelism|checkpointing\.interval|runtime-mode|^(key|value)\.fields|` +
    String.raw`(^|\.)(\w+-json|json|csv|raw)\.|^fields\.|^(rows-per-second|number-of-rows)$|offset\.reset|isolation|` +
    String.raw`delivery-guarantee|changelog[.-]mode|late-handling|^sql\.tables\.`,
);

export function checkVariables(where: string, variables: unknown): Variables {
  if (typeof variables !== "object" || variables === null || Symbol.iterator in variables)
    throw new TypeError(`${where}: ${show(variables)} is not an object. Write { ENV: "prod" }.`);
  for (const [name, value] of Object.entries(variables)) {
    if (!["string", "number", "boolean", "undefined"].includes(typeof value))
      throw new TypeError(`${where}: ${name} is ${show(value)}. Give text or a number.`);
  }
  return variables as Variables;
}

/** Fills in `${NAME}` and `${NAME:-default}` as plain text, as envsubst and its kin do, but not in comments. */
export function fill(written: string, file: string | undefined, variables: Variables): Filled {
  const quoted = written.includes("${") ? [...written.matchAll(QUOTED)] : [];
  const unset: Unset[] = [];
  /** Each value's place in the new text, and its variable's in the old. */
  const edits: { start: number; end: number; was: Span }[] = [];
  let next = 0;
  let shift = 0;
  const text = written.replace(VARIABLE, (found, name: string, fallback: string | undefined, start: number) => {
    while (next < quoted.length && quoted[next].index + quoted[next][0].length <= start) next++;
    const around = next < quoted.length && quoted[next].index < start ? quoted[next] : undefined;
    if (around && !"'`".includes(around[0][0])) return found;
    const was = { text: written, file, start, end: start + found.length };
    const given = Object.hasOwn(variables, name) ? variables[name] : undefined;
    const value = String(given ?? fallback ?? found);
    if (given === undefined && fallback === undefined && matters(written, start, around))
      unset.push({ name, span: was });
    edits.push({ start: start + shift, end: start + shift + value.length, was });
    shift += value.length - found.length;
    return value;
  });
  const back = (at: number, side: "start" | "end"): number => {
    const edit = lastBefore(edits, at);
    if (!edit) return at;
    return at < edit.end ? edit.was[side] : edit.was.end + at - edit.end;
  };
  return {
    text,
    unset,
    original: (start, end) => ({ text: written, file, start: back(start, "start"), end: back(end, "end") }),
  };
}

function lastBefore<Edit extends { start: number }>(edits: readonly Edit[], at: number): Edit | undefined {
  let low = 0;
  for (let high = edits.length; low < high;) {
    const middle = (low + high) >> 1;
    if (edits[middle].start < at) low = middle + 1;
    else high = middle;
  }
  return edits[low - 1];
}

function matters(text: string, start: number, around: RegExpExecArray | undefined): boolean {
  // A name is as good a name with the variable left in it.
  if (around?.[0].startsWith("`")) return false;
  const end = around?.index ?? start;
  const before = text.slice(Math.max(0, end - 200), end);
  const key = /\bSET\s+([\w.-]+)\s*=[^;\n]*$/i.exec(before) ?? (around && /'([^']*)'\s*=\s*$/.exec(before));
  if (key) return MATTERS.test(key[1]);
  return !around || !/\b(JAR|COMMENT|SAVEPOINT)\s*$/i.test(before);
}

export function describeUnset(unset: readonly Unset[]): string {
  const firsts = new Map(unset.toReversed().map((one) => [one.name, one.span]));
  const places = [...new Set(unset.map(({ name }) => name))].map((name) => {
    const { text, start, file } = firsts.get(name) as Span;
    return `\${${name}} (${file === undefined ? "" : `${file}, `}line ${text.slice(0, start).split(/\r\n|\r|\n/).length})`;
  });
  const [{ name }] = unset;
  return (
    `${listed(places, 30)} ${places.length > 1 ? "have" : "has"} no value, and the results depend on it. ` +
    `Give --var ${name}=VALUE, or in code variables: { ${/^\w+$/.test(name) ? name : show(name)}: "VALUE" }.`
  );
}

export function unsetError(unset: readonly Unset[]): SqlError {
  return new SqlError(describeUnset(unset), unset[0].span);
}
