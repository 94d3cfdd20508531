import { JsonNumber, type Json, type JsonObject } from "../expressions/json/tree.js";
import { DecodeError } from "./format.js";

/** Jackson's own limit. */
const MAX_DEPTH = 1000;
const NUMBER = /-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?(?![\d.eE])/y;
const WORD = /(?:true|false|null)(?!\w)/y;
const ESCAPE = /\\(?:u[\da-fA-F]{4}|[^])/g;
const ESCAPED = new Map(
  Object.entries({ '"': '"', "\\": "\\", "/": "/", b: "\b", f: "\f", n: "\n", r: "\r", t: "\t" }),
);

/**
 * Reads JSON as Flink sets Jackson up to: control characters may stand in text, and whatever follows the first value is
 * not looked at. JSON.parse does neither, and forgets how a number was written.
 */
export function parseTree(text: string): Json {
  return new Parser(text).value(0);
}

class Parser {
  private at: number;

  constructor(private readonly text: string) {
    this.at = text.startsWith("\ufeff") ? 1 : 0;
  }

  value(depth: number): Json {
    if (depth > MAX_DEPTH) throw new DecodeError(`It is nested more than ${MAX_DEPTH} deep.`);
    const next = this.peek();
    if (next === '"') return this.string();
    if (next === "{") return this.object(depth + 1);
    if (next === "[") return this.array(depth + 1);
    const number = this.match(NUMBER);
    if (number) return new JsonNumber(number);
    const word = this.match(WORD);
    if (!word) throw this.unexpected();
    return word === "null" ? null : word === "true";
  }

  private object(depth: number): JsonObject {
    const fields: JsonObject = new Map();
    this.at++;
    if (this.take("}")) return fields;
    do {
      if (this.peek() !== '"') throw this.unexpected();
      const name = this.string();
      if (!this.take(":")) throw this.unexpected();
      fields.set(name, this.value(depth));
    } while (this.take(","));
    if (!this.take("}")) throw this.unexpected();
    return fields;
  }

  private array(depth: number): Json[] {
    const items: Json[] = [];
    this.at++;
    if (this.take("]")) return items;
    do items.push(this.value(depth));
    while (this.take(","));
    if (!this.take("]")) throw this.unexpected();
    return items;
  }

  private string(): string {
    const { text } = this;
    const start = this.at + 1;
    let escaped = false;
    for (this.at = start; text[this.at] !== '"'; this.at++) {
      if (this.at >= text.length) throw this.unexpected();
      if (text[this.at] !== "\\") continue;
      escaped = true;
      this.at++;
    }
    const written = text.slice(start, this.at);
    this.at++;
    return escaped ? written.replace(ESCAPE, unescape) : written;
  }

  private peek(): string {
    let code = this.text.charCodeAt(this.at);
    while (code === 32 || code === 10 || code === 13 || code === 9) code = this.text.charCodeAt(++this.at);
    return this.text[this.at];
  }

  private take(character: string): boolean {
    if (this.peek() !== character) return false;
    this.at++;
    return true;
  }

  private match(pattern: RegExp): string | undefined {
    const start = this.at;
    pattern.lastIndex = start;
    if (!pattern.test(this.text)) return undefined;
    this.at = pattern.lastIndex;
    return this.text.slice(start, this.at);
  }

  private unexpected(): DecodeError {
    const { text, at } = this;
    if (at >= text.length) return new DecodeError("It is not JSON: it ends too soon.");
    return new DecodeError(`It is not JSON from character ${at + 1} on: ${JSON.stringify(text.slice(at, at + 30))}.`);
  }
}

function unescape(escape: string): string {
  const character = escape.length > 2 ? String.fromCharCode(parseInt(escape.slice(2), 16)) : ESCAPED.get(escape[1]);
  if (character === undefined) throw new DecodeError(`It is not JSON: ${escape} is no escape.`);
  return character;
}

/** Compact JSON. `numberText` says how each number is written. */
export function writeTree(node: Json, numberText = (number: JsonNumber) => number.text): string {
  if (node instanceof JsonNumber) return numberText(node);
  if (Array.isArray(node)) return `[${node.map((item) => writeTree(item, numberText)).join()}]`;
  if (!(node instanceof Map)) return JSON.stringify(node);
  const fields = Array.from(node, ([name, field]) => `${JSON.stringify(name)}:${writeTree(field, numberText)}`);
  return `{${fields.join()}}`;
}

/** The start of a value, for a message. */
export function excerpt(node: Json): string {
  const text = writeTree(node);
  return text.length > 60 ? `${text.slice(0, 57)}...` : text;
}
