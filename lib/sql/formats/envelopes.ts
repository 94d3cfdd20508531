// The formats of change data capture, after Flink's DebeziumJsonDeserializationSchema and its kin.
import type { Row, RowKind } from "../../plan/element.js";
import { SqlError } from "../error.js";
import type { Json, JsonObject } from "../expressions/json/tree.js";
import { typeOf, type SqlType } from "../types.js";
import { AvroConverters, parseDecoded, type ByteSpelling } from "./avro.js";
import { metadataReader, type EnvelopeName } from "./envelope-metadata.js";
import {
  DecodeError,
  isOn,
  setField,
  skippingErrors,
  type Change,
  type Decoder,
  type FormatContext,
} from "./format.js";
import { excerpt, parseTree } from "./json-tree.js";
import { JsonConverters, type Converters } from "./json-values.js";

/** The field that holds the operation, and those that hold the new and the old row. */
const FIELDS = {
  debezium: ["op", "after", "before"],
  ogg: ["op_type", "after", "before"],
  maxwell: ["type", "data", "old"],
  canal: ["type", "data", "old"],
} as const;

interface Envelope<Rows> {
  readonly operation: string | null;
  readonly next: Rows | null;
  readonly old: Rows | null;
  readonly change: (kind: RowKind, values: Row) => Change;
}

/** As in Flink, all of an envelope is converted before its operation is looked at. */
function envelopeReader<Rows = Row>(
  name: EnvelopeName,
  context: FormatContext,
  converters: Converters = new JsonConverters(context, { reads: "tree", failOnMissingField: false }),
): (root: JsonObject) => Envelope<Rows> {
  const row = typeOf("ROW", true, { fields: context.fields });
  const rows: SqlType = name === "canal" ? typeOf("ARRAY", true, { element: row }) : row;
  const [operationOf, nextOf, oldOf] = FIELDS[name].map((field, i) => {
    const convert = converters.converter(i === 0 ? typeOf("STRING") : rows, field);
    return (root: JsonObject) => convert(root.get(field) ?? null);
  });
  const metadataOf = metadataReader(name, context, converters);
  return (root) => {
    const metadata = metadataOf(root);
    return {
      operation: operationOf(root) as string | null,
      next: nextOf(root) as Rows | null,
      old: oldOf(root) as Rows | null,
      change: (kind, values) => ({ kind, values, metadata }),
    };
  };
}

function needed<Value>(value: Value | null | undefined, field: string, remedy = ""): Value {
  if (value === null || value === undefined) throw new DecodeError(`Its "${field}" is null or missing.`, remedy);
  return value;
}

function kindOf(
  operation: string | null,
  field: string,
  kinds: Readonly<Record<string, RowKind>>,
  remedy = "",
): RowKind {
  const given = needed(operation, field, remedy || "Check the table's format.");
  if (Object.hasOwn(kinds, given)) return kinds[given];
  throw new DecodeError(`Its "${field}" is ${excerpt(given)}, and Flink reads only ${Object.keys(kinds).join(", ")}.`);
}

/** For Debezium and Ogg, which give the whole row before and after. */
function images({ old, next, change }: Envelope<Row>, kind: RowKind): Change[] {
  const remedy = "Flink needs the row as it was. On Postgres, set the table's REPLICA IDENTITY to FULL.";
  const before = kind === "+I" ? [] : [change(kind === "+U" ? "-U" : kind, needed(old, "before", remedy))];
  return kind === "-D" ? before : [...before, change(kind, needed(next, "after"))];
}

/** Canal and Maxwell list only the fields that changed. Flink looks for each name anywhere in `listed`. */
function rowBefore(old: Row, next: Row, listed: Json | undefined): Row {
  for (const name of Object.keys(old))
    if (old[name] === null && !mentions(listed, name)) setField(old, name, next[name]);
  return old;
}

function mentions(node: Json | undefined, name: string): boolean {
  if (Array.isArray(node)) return node.some((item) => mentions(item, name));
  return node instanceof Map && (node.has(name) || mentions([...node.values()], name));
}

function objectOf(root: Json): JsonObject {
  if (root instanceof Map) return root;
  throw new DecodeError(`${excerpt(root)} is not an object.`);
}

function ofEnvelopes(context: FormatContext, decode: (root: JsonObject) => Change[]): Decoder {
  return skippingErrors(context, (text) => (text ? decode(objectOf(parseTree(text))) : []));
}

function debezium(envelope: Envelope<Row>, remedy?: string): Change[] {
  return images(envelope, kindOf(envelope.operation, "op", { c: "+I", r: "+I", u: "+U", d: "-D" }, remedy));
}

/** The envelope inside Kafka Connect's wrapper, with the wrapper's `schema`, which is metadata too. */
function unwrapped(root: JsonObject): JsonObject | undefined {
  const payload = root.get("payload");
  return payload instanceof Map ? payload.set("schema", root.get("schema") ?? null) : undefined;
}

export function debeziumJson(context: FormatContext): Decoder {
  const read = envelopeReader("debezium", context);
  const wrapped = isOn(context, "schema-include");
  const option = `'${context.prefix}schema-include'`;
  return ofEnvelopes(context, (root) => {
    if (wrapped) return debezium(read(needed(unwrapped(root), "payload", `Drop ${option}.`)));
    return debezium(read(root), root.has("payload") ? `It has a "payload", so set ${option} = 'true'.` : undefined);
  });
}

/** Debezium's envelope, decoded from Avro. */
export function debeziumAvro(context: FormatContext, bytes?: ByteSpelling): Decoder {
  const read = envelopeReader("debezium", context, new AvroConverters(context, bytes));
  return (text) => {
    if (!text) return [];
    const root = objectOf(parseDecoded(text));
    return debezium(read(unwrapped(root) ?? root));
  };
}

export function oggJson(context: FormatContext): Decoder {
  const read = envelopeReader("ogg", context);
  return ofEnvelopes(context, (root) => {
    const envelope = read(root);
    return images(envelope, kindOf(envelope.operation, "op_type", { I: "+I", U: "+U", D: "-D" }));
  });
}

export function maxwellJson(context: FormatContext): Decoder {
  const read = envelopeReader("maxwell", context);
  return ofEnvelopes(context, (root) => {
    const { operation, old, next, change } = read(root);
    const kind = kindOf(operation, "type", { insert: "+I", update: "+U", delete: "-D" });
    const row = needed(next, "data");
    if (kind !== "+U") return [change(kind, row)];
    return [change("-U", rowBefore(needed(old, "old"), row, root.get("old"))), change(kind, row)];
  });
}

export function canalJson(context: FormatContext): Decoder {
  const read = envelopeReader<(Row | null)[]>("canal", context);
  const filters = ["database", "table"].map((field) => includes(context, field));
  return ofEnvelopes(context, (root) => {
    if (!filters.every((passes) => passes(root))) return [];
    const { operation, old, next, change } = read(root);
    if (operation === "CREATE") return [];
    const kind = kindOf(operation, "type", { INSERT: "+I", UPDATE: "+U", DELETE: "-D" });
    return needed(next, "data").flatMap((item, i) => {
      const row = needed(item, "data");
      if (kind !== "+U") return [change(kind, row)];
      return [change("-U", rowBefore(needed(old?.[i], "old"), row, root.get("old"))), change(kind, row)];
    });
  });
}

/** Canal's `database.include` or `table.include`. */
function includes(context: FormatContext, field: string): (root: JsonObject) => boolean {
  const option = context.option(`${field}.include`);
  if (!option) return () => true;
  let pattern: RegExp;
  try {
    pattern = new RegExp(`^(?:${option.value})$`);
  } catch {
    throw new SqlError(`'${option.key}' is not a regular expression that JavaScript can read.`, option.span);
  }
  return (root) => {
    const name = root.get(field);
    if (name === undefined) throw new DecodeError(`It has no "${field}".`);
    return pattern.test(typeof name === "string" ? name : excerpt(name));
  };
}
