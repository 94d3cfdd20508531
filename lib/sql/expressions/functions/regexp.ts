import { typeOf, type SqlType } from "../../types.js";
import { apply } from "../apply.js";
import { BOOLEAN, INT, orNull, overload, STRING, type Family } from "../builtin.js";
import { similarToRegExp, toRegExp } from "../java-regexp.js";
import { prepared } from "./prepared.js";

const MAYBE = orNull(STRING);

function matching(parameters: string, type: SqlType, run: (regExp: RegExp, ...rest: never[]) => unknown) {
  return overload(parameters, (site) => {
    const regExp = prepared(site, 1, toRegExp);
    const call = (text: never, pattern: string, ...rest: never[]) => run(regExp(pattern), text, ...rest);
    return apply(type, site.args, call, site.span);
  });
}

function firstMatch(regExp: RegExp, text: string): RegExpMatchArray | undefined {
  const [match] = text.matchAll(regExp);
  return match;
}

function everyMatch(regExp: RegExp, text: string, group = 1): (string | null)[] | null {
  // With an empty alternative it matches anything, and so shows how many groups it has.
  const groups = new RegExp(`${regExp.source}|`, "u").exec("")?.length ?? 1;
  return group < 0 || group >= groups ? null : Array.from(text.matchAll(regExp), (match) => match[group] ?? null);
}

/** As Java's `split`, which leaves out groups, and the empty pieces at the end. */
function split(text: string, separator: RegExp, limit = Infinity): string[] {
  const pieces: string[] = [];
  let from = 0;
  for (const { index, 0: image } of text.matchAll(separator)) {
    if (pieces.length + 1 >= limit) break;
    if (index + image.length === 0) continue;
    pieces.push(text.slice(from, index));
    from = index + image.length;
  }
  pieces.push(text.slice(from));
  while (limit === Infinity && pieces.at(-1) === "") pieces.pop();
  return pieces;
}

const textToMap = (parameters: string) =>
  overload(parameters, (site) => {
    const between = prepared(site, 1, toRegExp);
    const within = prepared(site, 2, toRegExp);
    const read = (text: string, list = ",", pair = "=") => {
      const pairs = split(text, between(list)).map((one) => split(one, within(pair), 2));
      return new Map(pairs.map(([key, value]) => [key, value ?? null]));
    };
    return apply(typeOf("MAP", true, { key: MAYBE, element: MAYBE }), site.args, read, site.span);
  });

export const REGEXP: Family = {
  REGEXP: matching("string, string", BOOLEAN, (regExp, text: string) => text.search(regExp) >= 0),
  REGEXP_EXTRACT: matching(
    "string, string, integer?",
    MAYBE,
    (regExp, text: string, group = 0) => firstMatch(regExp, text)?.[group],
  ),
  REGEXP_EXTRACT_ALL: matching("string, string, integer?", typeOf("ARRAY", true, { element: MAYBE }), everyMatch),
  REGEXP_SUBSTR: matching("string, string", MAYBE, (regExp, text: string) => firstMatch(regExp, text)?.[0]),
  REGEXP_INSTR: matching("string, string", orNull(INT), (regExp, text: string) => text.search(regExp) + 1),
  REGEXP_COUNT: matching("string, string", orNull(INT), (regExp, text: string) => text.match(regExp)?.length ?? 0),
  REGEXP_REPLACE: matching("string, string, string", MAYBE, (regExp, text: string, replacement: string) =>
    text.replace(regExp, () => replacement),
  ),
  "SIMILAR TO": overload("string, string, string?", (site) => {
    const escape = site.args.at(2)?.constant?.value as string | undefined;
    const regExp = prepared(site, 1, (pattern) => similarToRegExp(pattern, escape));
    const test = (text: string, pattern: string, character?: string) =>
      text.search(character === escape ? regExp(pattern) : similarToRegExp(pattern, character)) === 0;
    return apply(BOOLEAN, site.args, test, site.span);
  }),
  STR_TO_MAP: [textToMap("string"), textToMap("string, string, string")],
};
