import type { Row } from "../../plan/element.js";
import { jsonText } from "../../text/json.js";
import { listed } from "../../text/words.js";
import { changelogMode } from "../catalog/table.js";
import { byName, hasField, type NamedColumns } from "../formats/by-name.js";
import { DecodeError, setField, type Change, type Field } from "../formats/format.js";
import { CONNECT_DEBEZIUM, DECODED, FORMATS, type Format } from "../formats/index.js";
import { nested } from "../formats/nesting.js";
import { ROW_KINDS } from "../session/bind-columns.js";
import type { Contents, DumpRecord } from "./dump.js";
import type { Losses } from "./losses.js";
import { keyFields, keyPart, physicalFields, valuePart, type Part, type Reading } from "./table-formats.js";

export type RecordDecoder = (record: DumpRecord) => Change[];

/** The rows that a table makes of a record's key and value, after DynamicKafkaDeserializationSchema. */
export function recordDecoder(reading: Reading, contents: Contents, losses: Losses): RecordDecoder {
  const keyed = keyFields(reading);
  const hasKeys = keyed.length > 0 && contents.records.some(({ key }) => (key ?? null) !== null);
  const value = valuePart(reading, hasKeys, losses.lose);
  const decodeValue = valueDecoder(reading, value, contents);
  const takesTombstones = changelogMode(reading.table) === "upsert" && !FORMATS.get(value.format ?? "")?.operation;
  const nulls: Row = Object.fromEntries(physicalFields(reading.schema).map(({ name }) => [name, null]));
  // Without --payloads, a capture has timestamps alone.
  const changesOf = (record: DumpRecord) => (record.value === undefined ? [{ values: nulls }] : decodeValue(record));

  if (!hasKeys) {
    return (record) => {
      if (record.value === null && takesTombstones) losses.lose("keyless", "A tombstone has no key to delete by.");
      return changesOf(record);
    };
  }
  const decodeKey = keyDecoder(keyPart(reading, losses.lose), keyed);
  return (record) => {
    const keys = record.key == null && reading.table.confluent ? [{}] : decodeKey(record.key ?? null);
    if (keys.length === 0 && record.key == null) losses.lose("keyless", "Its key is null.");
    if (record.value === null && takesTombstones)
      return keys.map((key) => ({ kind: "-D", values: { ...nulls, ...key } }));
    return changesOf(record).flatMap((change) =>
      keys.map((key) => {
        const values = record.value === undefined ? { ...nulls, ...key } : { ...nulls, ...key, ...change.values };
        return { ...change, values };
      }),
    );
  };
}

function keyDecoder({ format: name, context }: Part, columns: readonly Field[]): (key: unknown) => Row[] {
  const format = FORMATS.get(name ?? "") ?? DECODED;
  const decode = format.open(context);
  return (key) => {
    // A tool prints a decoded key that is a bare string with no quotes.
    const isBare = format === DECODED && typeof key === "string" && !/^[{"]/.test(key);
    try {
      return decode(isBare ? jsonText(key) : textOf(key)).map(({ values }) => {
        const row: Row = {};
        context.fields.forEach(({ name }, i) => setField(row, columns[i].name, values[name]));
        return row;
      });
    } catch (error) {
      throw error instanceof DecodeError
        ? new DecodeError(`Its key cannot be read. ${error.reason}`, error.remedy)
        : error;
    }
  };
}

function valueDecoder(reading: Reading, part: Part, contents: Contents): RecordDecoder {
  const format = formatFor(reading, part, contents);
  if (!format) return namedDecoder(reading, part, contents);
  const decode = format.open(part.context);
  return ({ value, text }) => decode(text ?? textOf(value));
}

/** The format that decodes this data, unless its columns are to be taken by name. */
function formatFor({ table }: Reading, part: Part, { kind, records }: Contents): Format | undefined {
  const own = FORMATS.get(part.format ?? "");
  const first = records.find(({ value }) => (value ?? null) !== null)?.value;
  const has = (field: string) => Object.hasOwn(objectOf(first) ?? {}, field);
  if (!own) {
    const isDebezium = (has("op") && (has("after") || has("before"))) || (has("schema") && has("payload"));
    return isDebezium && changelogMode(table) !== "append" ? CONNECT_DEBEZIUM : undefined;
  }
  if (own.reads === "lines")
    return typeof first !== "object" || (part.format === "raw" && kind !== "objects" && kind !== "table")
      ? own
      : undefined;
  if (kind === "kafka") return own;
  if (own.operation)
    return ["before", "after", "data", "payload"].some((field) => has(field) && !isColumn(field, part))
      ? own
      : undefined;
  return kind === "json" ? own : undefined;
}

function isColumn(name: string, { context }: Part): boolean {
  return context.fields.some((field) => field.name === name);
}

/** As with `bind`, a row may give its metadata columns too, and for a table of changes its kind as `op`. */
function namedDecoder({ table, schema }: Reading, part: Part, contents: Contents): RecordDecoder {
  const { context, format } = part;
  const names = new Set<string>();
  for (const { value } of contents.records) for (const name of Object.keys(objectOf(value) ?? {})) names.add(name);
  const columns: NamedColumns = {
    names: [...names],
    textual: contents.kind === "table",
    timeReader: contents.timeReader,
  };
  const given = schema.columns.flatMap(({ name, definition }) => {
    const field = definition.kind === "metadata" && names.has(name) && schema.metadata.get(definition.key);
    return field ? [{ name, key: definition.key, type: field.type }] : [];
  });
  const wanted = context.fields.map(({ name }) => name);
  if (
    names.size > 0 &&
    wanted.length > 0 &&
    given.length === 0 &&
    !wanted.some((name) => hasField(columns.names, name))
  ) {
    const reason = `It has ${listed(columns.names.map(quoted), 8)}, and the table has ${listed(wanted.map(quoted), 8)}.`;
    throw new DecodeError(reason, "Columns are matched by name.");
  }
  const valuesOf = byName(context, columns);
  const metadataOf = byName({ ...context, fields: given }, columns);
  const hasKinds = changelogMode(table) !== "append" && !isColumn("op", part);
  return ({ value }) => {
    if (value === null) return [];
    const row = objectOf(value);
    if (!row) {
      const remedy = format ? `Tidemark reads '${format}' only once a tool has decoded it to JSON.` : "";
      throw new DecodeError("It is not a JSON object.", remedy);
    }
    const own = metadataOf(row);
    const metadata = given.length > 0 ? Object.fromEntries(given.map(({ name, key }) => [key, own[name]])) : undefined;
    return [
      { values: valuesOf(row), metadata, kind: hasKinds ? ROW_KINDS.find((kind) => kind === row.op) : undefined },
    ];
  };
}

const quoted = (name: string) => `\`${name}\``;

function objectOf(value: unknown): Row | undefined {
  if (typeof value !== "string")
    return typeof value === "object" && value && !Array.isArray(value) ? (value as Row) : undefined;
  try {
    return /^\s*\{/.test(value) ? (JSON.parse(value) as Row) : undefined;
  } catch {
    return undefined;
  }
}

/** A capture holds the fields that were chosen under their dotted names. They are offered both ways. */
function textOf(value: unknown): string | null {
  if (value === null || typeof value === "string") return value;
  const dotted = Object.entries(objectOf(value) ?? {}).filter(([name]) => name.includes("."));
  return jsonText(dotted.length > 0 ? { ...nested(dotted), ...(value as Row) } : value);
}
