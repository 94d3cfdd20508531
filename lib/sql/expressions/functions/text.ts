import { formatCount } from "../../../text/words.js";
import { summaryOf, typeOf, type SqlType } from "../../types.js";
import { apply, constant, withNullable } from "../apply.js";
import { BOOLEAN, INT, orNull, overload, scalar, STRING, type Family } from "../builtin.js";
import { isInteger, isNumeric } from "../numbers.js";
import { likeMatcher } from "./like.js";
import { prepared } from "./prepared.js";

/** Of a text that REPEAT, LPAD or RPAD makes. */
const MAX_TEXT_LENGTH = 10_000_000;

const MAYBE = orNull(STRING);
const utf8 = (text: string) => new TextEncoder().encode(text);
const reverse = (text: string) => [...text].reverse().join("");
const length = (text: string) => [...text].length;

function substring(text: string, from: number, count = Infinity): string | null {
  if (count < 0) return null;
  const characters = [...text];
  const start = from > 0 ? from - 1 : from < 0 ? characters.length + from : 0;
  return start < 0 ? "" : characters.slice(start, start + count).join("");
}

function position(needle: string, text: string, from = 1): number {
  if (needle === "") return 1;
  const at = text.indexOf(needle, [...text].slice(0, Math.max(0, from - 1)).join("").length);
  return at < 0 ? 0 : length(text.slice(0, at)) + 1;
}

/** As SqlFunctionUtils.overlay, which drops a tail that follows a count of zero. */
function overlay(text: string, placed: string, from: number, count = placed.length): string {
  if (from <= 0 || from > text.length) return text;
  return text.slice(0, from - 1) + placed + (count > 0 ? text.slice(from - 1 + count) : "");
}

function trim(side: string, unwanted: string, text: string): string {
  const [characters, set] = [[...text], new Set(unwanted)];
  let [start, end] = [0, characters.length];
  while (side !== "TRAILING" && start < end && set.has(characters[start])) start++;
  while (side !== "LEADING" && start < end && set.has(characters[end - 1])) end--;
  return characters.slice(start, end).join("");
}

function limited(size: number): number {
  if (size <= MAX_TEXT_LENGTH) return size;
  throw new RangeError(`This text would pass the limit of ${formatCount(MAX_TEXT_LENGTH)} characters.`);
}

const pad = (method: "padStart" | "padEnd") =>
  scalar("string, integer, string", MAYBE, (text: string, size: number, filler: string) =>
    size < 0 || filler === "" ? null : text.slice(0, size)[method](limited(size), filler),
  );

const trimming = (side: string) =>
  scalar("string, string?", STRING, (text: string, unwanted = " ") => trim(side, unwanted, text));

/** As SqlFunctionUtils.instr: the `nth` match from a position, which counts from the end if it is negative. */
function nthPosition(text: string, needle: string, from = 1, nth = 1): number {
  if (nth < 1) throw new RangeError(`INSTR counts matches from 1, and not from ${nth}.`);
  if (from === 0) return 0;
  if (from < 0) {
    const found = nthPosition(reverse(text), reverse(needle), -from, nth);
    return found && length(text) + 2 - found - length(needle);
  }
  let found = position(needle, text, from);
  for (let count = 1; count < nth && found > 0 && needle !== ""; count++) found = position(needle, text, found + 1);
  return found;
}

function splitIndex(text: string, separator: string, index: number): string | null {
  return text === "" ? null : text.split(separator || /\s/)[index];
}

function translate(text: string | null, from: string | null, to: string | null): string | null {
  const sources = [...(from ?? "")];
  const targets = [...(to ?? "")];
  const swapped = (character: string) =>
    sources.includes(character) ? (targets[sources.indexOf(character)] ?? "") : character;
  return text && [...text].map(swapped).join("");
}

/** A test of text that is FALSE for NULL, and has one answer for every number. */
function consistsOf(pattern: RegExp, ofNumber: (type: SqlType) => boolean) {
  return overload("any", ({ args, span }) => {
    const test = (value: unknown) =>
      typeof value === "string" ? pattern.test(value) : value !== null && ofNumber(args[0].type);
    return apply(BOOLEAN, args, test, span, true);
  });
}

export const TEXT: Family = {
  "||": scalar("string, string", STRING, (a: string, b: string) => a + b),
  CONCAT: scalar("string...", STRING, (...texts: string[]) => texts.join("")),
  CONCAT_WS: overload("string, string...", ({ args, span }) => {
    const join = (separator: string | null, ...texts: (string | null)[]) =>
      separator === null ? null : texts.filter((text) => text !== null).join(separator);
    return apply(withNullable(STRING, args[0].type.nullable), args, join, span, true);
  }),
  LIKE: overload("string, string, string?", (site) => {
    const escape = site.args.at(2);
    if (escape && typeof escape.constant?.value !== "string") {
      const like = (text: string, pattern: string, character: string) => likeMatcher(pattern, character)(text);
      return apply(BOOLEAN, site.args, like, site.span);
    }
    const matcher = prepared(site, 1, (pattern) => likeMatcher(pattern, escape?.constant?.value as string | undefined));
    return apply(BOOLEAN, site.args, (text: string, pattern: string) => matcher(pattern)(text), site.span);
  }),
  "CHAR_LENGTH|CHARACTER_LENGTH": scalar("string", INT, length),
  UPPER: scalar("string", STRING, (text: string) => text.toUpperCase()),
  LOWER: scalar("string", STRING, (text: string) => text.toLowerCase()),
  INITCAP: scalar("string", STRING, (text: string) =>
    text.replace(/[A-Za-z0-9]+/g, (word) => word[0].toUpperCase() + word.slice(1).toLowerCase()),
  ),
  "SUBSTRING|SUBSTR": scalar("string, integer, integer?", STRING, substring),
  LEFT: scalar("string, integer", STRING, (text: string, count: number) => substring(text, 1, Math.max(0, count))),
  RIGHT: scalar("string, integer", STRING, (text: string, count: number) =>
    count > 0 ? [...text].slice(-count).join("") : "",
  ),
  "POSITION|LOCATE": scalar("string, string, integer?", INT, position),
  INSTR: scalar("string, string, integer?, integer?", INT, nthPosition),
  STARTSWITH: scalar("string, string", BOOLEAN, (text: string, start: string) => text.startsWith(start)),
  ENDSWITH: scalar("string, string", BOOLEAN, (text: string, end: string) => text.endsWith(end)),
  TRIM: scalar("side, string, string", STRING, trim),
  LTRIM: trimming("LEADING"),
  RTRIM: trimming("TRAILING"),
  BTRIM: trimming("BOTH"),
  LPAD: pad("padStart"),
  RPAD: pad("padEnd"),
  REPEAT: scalar("string, integer", STRING, (text: string, times: number) =>
    limited(text.length * times) > 0 ? text.repeat(times) : "",
  ),
  REPLACE: scalar("string, string, string", STRING, (text: string, old: string, replacement: string) =>
    text.replaceAll(old, () => replacement),
  ),
  OVERLAY: scalar("string, string, integer, integer?", STRING, overlay),
  REVERSE: scalar("string", STRING, reverse),
  SPLIT: scalar("string, string", typeOf("ARRAY", true, { element: MAYBE }), (text: string, separator: string) =>
    separator === "" ? [...text] : text.split(separator),
  ),
  SPLIT_INDEX: [
    scalar("string, string, integer", MAYBE, splitIndex),
    scalar("string, integer, integer", MAYBE, (text: string, code: number, index: number) =>
      splitIndex(text, String.fromCharCode(code), index),
    ),
  ],
  ASCII: scalar("string", INT, (text: string) => (utf8(text.slice(0, 2))[0] << 24) >> 24),
  CHR: scalar("integer", STRING, (code: number) => (code < 0 ? "" : String.fromCharCode(code % 256))),
  TRANSLATE: overload("string, string, string", ({ args, span }) =>
    apply(withNullable(STRING, args[0].type.nullable), args, translate, span, true),
  ),
  ELT: overload("integer, string...", ({ args, span }) => {
    const pick = (index: number | null, ...texts: unknown[]) => (index === null ? null : texts[index - 1]);
    return apply(MAYBE, args, pick, span, true);
  }),
  IS_ALPHA: consistsOf(/^\p{L}+$/u, () => false),
  IS_DIGIT: consistsOf(/^\p{Nd}+$/u, isInteger),
  IS_DECIMAL: consistsOf(/^\s*[+-]?(NaN|Infinity|(\d+(\.\d*)?|\.\d+)([eE][+-]?\d+)?[dfDF]?)\s*$/, isNumeric),
  TYPEOF: overload("any, boolean?", ({ args: [value, inFull] }) => {
    const summary = summaryOf(value.type);
    return constant(
      inFull?.constant?.value ? summary.replace(/\bSTRING\b(?!`)/g, "VARCHAR(2147483647)") : summary,
      MAYBE,
    );
  }),
};
