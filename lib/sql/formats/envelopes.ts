// The formats of change data capture, after Flink's DebeziumJsonDeserializationSchema and its kin.
import type { Row, RowKind } from "../../plan/element.js";
import { SqlError } from "../error.js";
import { typeOf } from "../types.js";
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
import { excerpt, parseTree, type Json, type JsonObject } from "./json-tree.js";
import { JsonConverters, type Converters } from "./json-values.js";

/** Reads the rows, the operation and the metadata of one table's envelopes. */
class EnvelopeReader {
  private readonly convertRow;
  private readonly convertText;
  private readonly metadataOf;

  constructor(
    name: EnvelopeName,
    private readonly context: FormatContext,
    converters: Converters = new JsonConverters(context, { reads: "tree", failOnMissingField: false }),
  ) {
    this.convertRow = converters.converter(typeOf("ROW", true, { fields: context.fields }), "");
    this.convertText = converters.converter(typeOf("STRING"), "the operation");
    this.metadataOf = metadataReader(name, context, converters);
  }

  row(node: Json | undefined, field: string, remedy = ""): Row {
    const row = this.convertRow(node ?? null) as Row | null;
    if (row === null) throw new DecodeError(`Its "${field}" is null or missing.`, remedy);
    return row;
  }

  operation(envelope: JsonObject, field: string, known: readonly string[], remedy = ""): string {
    const operation = this.convertText(envelope.get(field) ?? null) as string | null;
    if (operation === null) throw new DecodeError(`It has no "${field}".`, remedy || "Check the table's format.");
    if (known.includes(operation)) return operation;
    throw new DecodeError(`Its "${field}" is ${excerpt(operation)}, and Flink knows only ${known.join(", ")}.`);
  }

  changes(envelope: JsonObject, rows: readonly [RowKind, Row][]): Change[] {
    const metadata = this.metadataOf(envelope);
    return rows.map(([kind, values]) => ({ kind, values, metadata }));
  }

  /** Canal and Maxwell list only the fields that changed. Flink looks for each name anywhere in `listed`. */
  update(old: Row, after: Row, listed: Json): [RowKind, Row][] {
    for (const { name } of this.context.fields)
      if (old[name] === null && !mentions(listed, name)) setField(old, name, after[name]);
    return [
      ["-U", old],
      ["+U", after],
    ];
  }

  /** For Debezium and Ogg, which give the whole row before and after. */
  images(envelope: JsonObject, kind: "+I" | "+U" | "-D"): Change[] {
    const remedy = "Flink needs the row as it was. On Postgres, set the table's REPLICA IDENTITY to FULL.";
    const rows: [RowKind, Row][] = [];
    if (kind !== "+I") rows.push([kind === "+U" ? "-U" : kind, this.row(envelope.get("before"), "before", remedy)]);
    if (kind !== "-D") rows.push([kind, this.row(envelope.get("after"), "after")]);
    return this.changes(envelope, rows);
  }
}

function mentions(node: Json, name: string): boolean {
  if (Array.isArray(node)) return node.some((item) => mentions(item, name));
  return node instanceof Map && (node.has(name) || mentions([...node.values()], name));
}

function objectOf(root: Json): JsonObject {
  if (root instanceof Map) return root;
  throw new DecodeError(`${excerpt(root)} is not an object.`);
}

function ofEnvelopes(context: FormatContext, decode: (envelope: JsonObject) => Change[]): Decoder {
  return skippingErrors(context, (text) => (text ? decode(objectOf(parseTree(text))) : []));
}

const DEBEZIUM = { c: "+I", r: "+I", u: "+U", d: "-D" } as const;
const OGG = { I: "+I", U: "+U", D: "-D" } as const;

function debezium(reader: EnvelopeReader, envelope: JsonObject, remedy?: string): Change[] {
  const operation = reader.operation(envelope, "op", Object.keys(DEBEZIUM), remedy);
  return reader.images(envelope, DEBEZIUM[operation as keyof typeof DEBEZIUM]);
}

/** The envelope inside Kafka Connect's wrapper, with the wrapper's `schema`, which is metadata too. */
function unwrapped(root: JsonObject): JsonObject | undefined {
  const payload = root.get("payload");
  return payload instanceof Map ? payload.set("schema", root.get("schema") ?? null) : undefined;
}

export function debeziumJson(context: FormatContext): Decoder {
  const reader = new EnvelopeReader("debezium", context);
  const wrapped = isOn(context, "schema-include");
  const option = `'${context.prefix}schema-include'`;
  return ofEnvelopes(context, (root) => {
    const remedy = root.has("payload") ? `It has a "payload", so set ${option} = 'true'.` : undefined;
    if (!wrapped) return debezium(reader, root, remedy);
    const envelope = unwrapped(root);
    if (!envelope) throw new DecodeError('It has no "payload".', `Drop ${option}.`);
    return debezium(reader, envelope);
  });
}

/** Debezium's envelope, decoded from Avro. */
export function debeziumAvro(context: FormatContext, bytes?: ByteSpelling): Decoder {
  const reader = new EnvelopeReader("debezium", context, new AvroConverters(context, bytes));
  return (text) => {
    if (!text) return [];
    const root = objectOf(parseDecoded(text));
    return debezium(reader, unwrapped(root) ?? root);
  };
}

export function oggJson(context: FormatContext): Decoder {
  const reader = new EnvelopeReader("ogg", context);
  return ofEnvelopes(context, (envelope) => {
    const operation = reader.operation(envelope, "op_type", Object.keys(OGG));
    return reader.images(envelope, OGG[operation as keyof typeof OGG]);
  });
}

export function maxwellJson(context: FormatContext): Decoder {
  const reader = new EnvelopeReader("maxwell", context);
  return ofEnvelopes(context, (envelope) => {
    const operation = reader.operation(envelope, "type", ["insert", "update", "delete"]);
    const row = reader.row(envelope.get("data"), "data");
    if (operation !== "update") return reader.changes(envelope, [[operation === "insert" ? "+I" : "-D", row]]);
    const old = envelope.get("old") ?? null;
    return reader.changes(envelope, reader.update(reader.row(old, "old"), row, old));
  });
}

export function canalJson(context: FormatContext): Decoder {
  const reader = new EnvelopeReader("canal", context);
  const filters = ["database", "table"].map((field) => includes(context, field));
  return ofEnvelopes(context, (envelope) => {
    if (!filters.every((passes) => passes(envelope))) return [];
    const operation = reader.operation(envelope, "type", ["INSERT", "UPDATE", "DELETE", "CREATE"]);
    if (operation === "CREATE") return [];
    const data = envelope.get("data");
    if (!Array.isArray(data)) throw new DecodeError('Its "data" is not an array.');
    const old = envelope.get("old");
    const rows = data.flatMap((item, i): [RowKind, Row][] => {
      const row = reader.row(item, "data");
      if (operation !== "UPDATE") return [[operation === "INSERT" ? "+I" : "-D", row]];
      return reader.update(reader.row(Array.isArray(old) ? old[i] : null, "old"), row, old ?? null);
    });
    return reader.changes(envelope, rows);
  });
}

/** Canal's `database.include` or `table.include`. */
function includes(context: FormatContext, field: string): (envelope: JsonObject) => boolean {
  const option = context.option(`${field}.include`);
  if (!option) return () => true;
  let pattern: RegExp;
  try {
    pattern = new RegExp(`^(?:${option.value})$`);
  } catch {
    throw new SqlError(`'${option.key}' is not a regular expression that JavaScript can read.`, option.span);
  }
  return (envelope) => {
    const name = envelope.get(field);
    if (name === undefined) throw new DecodeError(`It has no "${field}".`);
    return pattern.test(typeof name === "string" ? name : excerpt(name));
  };
}
