// Avro that a tool has decoded into JSON. Tools differ in whether they wrap a union, and in how they write logical types.
import type { Row } from "../../plan/element.js";
import { DAY_MS } from "../../time/units.js";
import { fromJs } from "../expressions/from-js.js";
import { JsonNumber, type Json } from "../expressions/json/tree.js";
import { typeOf, type SqlType } from "../types.js";
import { childPath, DecodeError, setField, type Converter, type Decoder, type FormatContext } from "./format.js";
import { parseBase64, parseDecimal, parseHex, parseWhole } from "./java-text.js";
import { excerpt, parseTree, writeTree } from "./json-tree.js";
import type { Converters } from "./json-values.js";
import { checkDigits, misfit } from "./misfit.js";

/** As milliseconds, this is the year 5138. */
const SMALLEST_MICROSECONDS = 1e14;
const SMALLEST_NANOSECONDS = 1e17;

export function avro(context: FormatContext): Decoder {
  const convert = new AvroConverters(context).converter(typeOf("ROW", true, { fields: context.fields }), "");
  return (text) => {
    const root = text ? parseDecoded(text) : null;
    if (root === null) return [];
    // A key's schema is often a bare string or number.
    const isBare = !(root instanceof Map) && context.fields.length === 1;
    return [{ values: convert(isBare ? new Map([[context.fields[0].name, root]]) : root) as Row }];
  };
}

export function parseDecoded(text: string): Json {
  try {
    return parseTree(text);
  } catch (error) {
    if (!(error instanceof DecodeError)) throw error;
    throw new DecodeError(
      `Tidemark reads this format only once a tool has decoded it to JSON. ${error.reason}`,
      "Dump the topic with kcat -J -s value=avro -r URL, or with tidemark capture --payloads --schema-registry URL.",
    );
  }
}

/** Avro's JSON encoding writes a character for each byte. Kafka Connect's JSON has the same logical types, in Base64. */
export type ByteSpelling = "characters" | "base64";

export class AvroConverters implements Converters {
  constructor(
    private readonly context: FormatContext,
    private readonly bytes: ByteSpelling = "characters",
  ) {}

  converter(type: SqlType, path: string): Converter<Json> {
    const read = this.reader(type, path);
    return (wrapped) => {
      const node = unwrap(wrapped, type);
      const value = node === null ? null : read(node);
      if (value === undefined) throw misfit(path, excerpt(node), type);
      return value;
    };
  }

  private reader(type: SqlType, path: string): Converter<Json> {
    if (type.fields) {
      const fields = type.fields.map(({ name, type }) => ({
        name,
        convert: this.converter(type, childPath(path, name)),
      }));
      return (node) => {
        if (!(node instanceof Map)) return undefined;
        const row: Row = {};
        for (const { name, convert } of fields) setField(row, name, convert(node.get(name) ?? null));
        return row;
      };
    }
    if (!type.element) return (node) => this.scalar(node, type, path);
    const element = this.converter(type.element, `${path}[]`);
    if (!type.key) return (node) => (Array.isArray(node) ? node.map((item) => element(item)) : undefined);
    const key = this.converter(type.key, path);
    return (node) =>
      node instanceof Map ? new Map(Array.from(node, ([name, item]) => [key(name), element(item)])) : undefined;
  }

  private scalar(node: Json, type: SqlType, path: string): unknown {
    if (node instanceof Map || Array.isArray(node)) return type.name === "STRING" ? writeTree(node) : undefined;
    const text = node instanceof JsonNumber ? node.text : String(node);
    const isWhole = /^-?\d+$/.test(text);
    if (type.name === "STRING") return text;
    if (type.name === "BYTES") return bytesOf(text, this.bytes);
    if (type.name === "DECIMAL")
      return parseDecimal(typeof node === "string" ? decimalText(node, type, this.bytes) : text, type);
    if (type.name === "BIGINT" && isWhole) return checkDigits(parseWhole(text, type), path, text, this.context);
    if (type.name === "DATE" && isWhole) return Number(text) * DAY_MS;
    try {
      return fromJs(
        isWhole && type.name.startsWith("TIME") ? millisecondsOf(text, type) : text,
        type,
        this.context.zone,
      );
    } catch (error) {
      if (error instanceof RangeError) return undefined;
      throw error;
    }
  }
}

/** Avro's JSON encoding writes a union's value as the one field of an object, under the name of its type. */
function unwrap(node: Json, type: SqlType): Json {
  if (!(node instanceof Map) || node.size !== 1) return node;
  const [[name, value]] = node;
  if (type.fields) return value instanceof Map && !type.fields.some((field) => field.name === name) ? value : node;
  if (type.key) return name === "map" && value instanceof Map ? value : node;
  return value instanceof Map ? node : value;
}

/** The dump has no schema, so the unit is told by the size. */
function millisecondsOf(digits: string, type: SqlType): number {
  const value = Number(digits);
  if (type.name === "TIME") return (type.precision ?? 0) > 3 || value >= DAY_MS ? value / 1000 : value;
  if (value >= SMALLEST_NANOSECONDS) return Number(digits.slice(0, -6));
  return value >= SMALLEST_MICROSECONDS ? Number(digits.slice(0, -3)) : value;
}

function bytesOf(text: string, spelling: ByteSpelling): Uint8Array | undefined {
  if (spelling === "base64") return parseBase64(text);
  return parseHex(text) ?? Uint8Array.from(text, (character) => character.charCodeAt(0));
}

/** A decimal is the bytes of its unscaled value, unless the tool has written it out. */
function decimalText(text: string, { scale = 0 }: SqlType, spelling: ByteSpelling): string {
  // Two bytes are often two digits by chance. Three or more are hardly ever digits around a point.
  if ((spelling === "base64" ? /^-?\d+(\.\d+)?$/ : /^-?\d+\.\d+$/).test(text)) return text;
  const bytes = bytesOf(text, spelling);
  if (!bytes || bytes.length > 32) return "";
  const unsigned = bytes.reduce((sum, byte) => (sum << 8n) | BigInt(byte), 0n);
  return `${BigInt.asIntN(8 * bytes.length, unsigned)}e-${scale}`;
}
