import type { IToken } from "chevrotain";
import { SqlError } from "../error.js";
import type { Hint, Option, Span } from "./ast.js";

/** Flink's other hints choose between plans that give the same rows. */
const KEY_VALUE_HINTS = ["OPTIONS", "STATE_TTL", "LOOKUP"];

const TEXT = String.raw`'(?:[^']|'')*'`;
const HINT = new RegExp(String.raw`([A-Za-z_]\w*)\s*(?:\(((?:${TEXT}|[^')])*)\))?`, "g");
const PAIR = new RegExp(String.raw`\s*(${TEXT}|\x60[^\x60]*\x60|[\w.]+)\s*=\s*(${TEXT})\s*(?:,|$)`, "y");

/** The hints of one comment that Tidemark acts on. */
export function readHints({ image, startOffset }: IToken, text: string): Hint[] {
  return [...image.matchAll(HINT)].flatMap((found) => {
    const name = found[1].toUpperCase();
    if (!KEY_VALUE_HINTS.includes(name)) return [];
    const start = startOffset + found.index;
    const span = { text, start, end: start + found[0].length };
    if (found[2] === undefined) throw malformed(name, span);
    return { name, span, options: readPairs(name, { text, start: span.end - 1 - found[2].length, end: span.end - 1 }) };
  });
}

function readPairs(name: string, span: Span): Option[] {
  const { text, start, end } = span;
  const inside = text.slice(start, end).trimEnd();
  const options: Option[] = [];
  for (let at = 0; at < inside.length; at = PAIR.lastIndex) {
    PAIR.lastIndex = at;
    const pair = PAIR.exec(inside);
    if (!pair) throw malformed(name, { text, start: start + at, end });
    const [whole, key, value] = pair;
    const from = start + at + whole.indexOf(key);
    const to = start + at + whole.lastIndexOf(value) + value.length;
    options.push({ key: unquote(key), value: unquote(value), span: { text, start: from, end: to } });
  }
  return options;
}

function malformed(name: string, span: Span): SqlError {
  return new SqlError(`Write this hint as ${name}('key' = 'value', ...).`, span);
}

/** Takes the quotes or backticks off, if it has them. */
export function unquote(image: string): string {
  const [quote] = image;
  return quote === "'" || quote === "`" ? image.slice(1, -1).replaceAll(quote + quote, quote) : image;
}
