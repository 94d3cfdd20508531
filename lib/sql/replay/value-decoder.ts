import type { Row } from "../../plan/element.js";
import { jsonText } from "../../text/json.js";
import { quoteName } from "../../text/sql-quotes.js";
import { listed } from "../../text/words.js";
import { changelogMode } from "../catalog/table.js";
import { byName, hasField } from "../formats/by-name.js";
import { DecodeError, type Change } from "../formats/format.js";
import { CONNECT_DEBEZIUM, FORMATS, type Format } from "../formats/index.js";
import { nested } from "../formats/nesting.js";
import { ROW_KINDS } from "../session/bind-columns.js";
import type { Contents, DumpRecord } from "./dump.js";
import type { Part, Reading } from "./table-formats.js";

export type RecordDecoder = (record: DumpRecord) => Change[];

export function valueDecoder(reading: Reading, part: Part, contents: Contents): RecordDecoder {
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
  const areRows = kind === "objects" || kind === "table";
  const isEnvelope = ["before", "after", "data", "payload"].some((field) => has(field) && !isColumn(field, part));
  let fits = !areRows;
  if (own.reads === "lines") fits = typeof first !== "object" || (part.format === "raw" && !areRows);
  else if (own.operation && kind !== "kafka") fits = isEnvelope;
  return fits ? own : undefined;
}

function isColumn(name: string, { context }: Part): boolean {
  return context.fields.some((field) => field.name === name);
}

/** As with `bind`, a row may give its metadata columns too, and for a table of changes its kind as `op`. */
function namedDecoder({ table, schema }: Reading, part: Part, contents: Contents): RecordDecoder {
  const { context, format } = part;
  const names = new Set<string>();
  for (const { value } of contents.records) for (const name of Object.keys(objectOf(value) ?? {})) names.add(name);
  const columns = { names: [...names], textual: contents.textual === true, timeReader: contents.timeReader };
  const given = schema.columns.flatMap(({ name, definition }) => {
    const field = definition.kind === "metadata" && names.has(name) && schema.metadata.get(definition.key);
    return field ? [{ name, key: definition.key, type: field.type }] : [];
  });
  const wanted = context.fields.map(({ name }) => name);
  const hasAny = given.length > 0 || wanted.some((name) => hasField(columns.names, name));
  if (!hasAny && names.size > 0 && wanted.length > 0) {
    const reason = `It has ${listed(columns.names.map(quoteName), 8)}, and the table has ${listed(wanted.map(quoteName), 8)}.`;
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
    const kind = hasKinds ? ROW_KINDS.find((one) => one === row.op) : undefined;
    return [{ values: valuesOf(row), metadata, kind }];
  };
}

export function objectOf(value: unknown): Row | undefined {
  if (typeof value !== "string")
    return typeof value === "object" && value && !Array.isArray(value) ? (value as Row) : undefined;
  try {
    return /^\s*\{/.test(value) ? (JSON.parse(value) as Row) : undefined;
  } catch {
    return undefined;
  }
}

/** A capture holds the fields that were chosen under their dotted names. They are offered both ways. */
export function textOf(value: unknown): string | null {
  if (value === null || typeof value === "string") return value;
  const dotted = Object.entries(objectOf(value) ?? {}).filter(([name]) => name.includes("."));
  return jsonText(dotted.length > 0 ? { ...nested(dotted), ...(value as Row) } : value);
}
