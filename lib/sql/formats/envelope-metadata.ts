import type { Row } from "../../plan/element.js";
import type { JsonObject } from "../expressions/json/tree.js";
import { parseTimestamp } from "../expressions/time-text.js";
import { typeOf, type SqlType } from "../types.js";
import { DecodeError, type FormatContext } from "./format.js";
import { excerpt } from "./json-tree.js";
import type { Converters } from "./json-values.js";

const TEXT = typeOf("STRING");
const LONG = typeOf("BIGINT");
const NAMES = typeOf("ARRAY", true, { element: TEXT });
const PROPERTIES = typeOf("MAP", true, { key: TEXT, element: TEXT });

/** The envelope's field, its type there, and how its value becomes the metadata's. */
type Origin = readonly [field: string, type: SqlType, finish?: (value: unknown) => unknown];

function property(name: string): (source: unknown) => string | null {
  return (source) => (source as Map<string, string | null>).get(name) ?? null;
}

function checked(ms: number, text: string): number {
  if (Number.isNaN(ms)) throw new DecodeError(`Its envelope has ${excerpt(text)} for a time.`);
  return ms;
}

function sourceTime(source: unknown): number | null {
  const text = property("ts_ms")(source);
  return text === null ? null : checked(/^-?\d+$/.test(text) ? Number(text) : NaN, text);
}

function oggEventTime(text: unknown): number {
  return checked(parseTimestamp(text as string), text as string);
}

function oggIngestionTime(text: unknown): number | null {
  const ms = parseTimestamp((text as string).replace("T", " "));
  return Number.isNaN(ms) ? null : ms;
}

/** After the ReadableMetadata of each of Flink's decoding formats. */
const ORIGINS = {
  debezium: {
    schema: ["schema", TEXT],
    "ingestion-timestamp": ["ts_ms", LONG],
    "source.timestamp": ["source", PROPERTIES, sourceTime],
    "source.database": ["source", PROPERTIES, property("db")],
    "source.schema": ["source", PROPERTIES, property("schema")],
    "source.table": ["source", PROPERTIES, property("table")],
    "source.properties": ["source", PROPERTIES],
  },
  canal: {
    database: ["database", TEXT],
    table: ["table", TEXT],
    "sql-type": ["sqlType", typeOf("MAP", true, { key: TEXT, element: typeOf("INT") })],
    "pk-names": ["pkNames", NAMES],
    "ingestion-timestamp": ["ts", LONG],
    "event-timestamp": ["es", LONG],
  },
  maxwell: {
    database: ["database", TEXT],
    table: ["table", TEXT],
    "primary-key-columns": ["primary_key_columns", NAMES],
    "ingestion-timestamp": ["ts", LONG, (seconds) => (seconds as number) * 1000],
  },
  ogg: {
    table: ["table", TEXT],
    "primary-keys": ["primary_keys", NAMES],
    "ingestion-timestamp": ["current_ts", TEXT, oggIngestionTime],
    "event-timestamp": ["op_ts", TEXT, oggEventTime],
  },
} satisfies Record<string, Record<string, Origin>>;

export type EnvelopeName = keyof typeof ORIGINS;

/** Reads the metadata that the table asks for. As in Flink, a fault in any other does not matter. */
export function metadataReader(
  name: EnvelopeName,
  context: FormatContext,
  converters: Converters,
): (envelope: JsonObject) => Row | undefined {
  const wanted = Object.entries<Origin>(ORIGINS[name]).filter(([key]) => context.metadata.includes(key));
  if (wanted.length === 0) return () => undefined;
  const readers = wanted.map(([key, [field, type, finish]]) => {
    const convert = converters.converter(type, field);
    return (envelope: JsonObject): [string, unknown] => {
      const value = convert(envelope.get(field) ?? null);
      return [key, value !== null && finish ? finish(value) : value];
    };
  });
  return (envelope) => Object.fromEntries(readers.map((read) => read(envelope)));
}
