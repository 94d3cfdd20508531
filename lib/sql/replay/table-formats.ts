import { choiceOption } from "../catalog/options.js";
import type { Schema } from "../catalog/schema.js";
import { connectorFor, keyColumns, type Table } from "../catalog/table.js";
import type { Field, FormatContext } from "../formats/format.js";

/** A table as one job reads it, with any hints in its options. */
export interface Reading {
  readonly table: Table;
  readonly schema: Schema;
  readonly zone: string;
  readonly bounded: boolean;
  readonly skipsBacklog: boolean;
}

/** A record's key or its value, as the DDL describes it. */
export interface Part {
  /** The value of 'format'. */
  readonly format?: string;
  readonly context: FormatContext;
}

/** Whether it is a topic that is read up to its latest offsets. A file that ends is read whole, whenever its rows come. */
export function endsAtStart({ table, bounded }: Reading): boolean {
  const mode = table.options.get("scan.bounded.mode")?.value ?? "";
  return bounded && connectorFor(table).commits === "transaction" && !/timestamp|specific/i.test(mode);
}

export function physicalFields({ columns }: Schema): Field[] {
  return columns.filter(({ definition }) => definition.kind === "physical");
}

/** After KafkaConnectorOptionsUtil.createKeyFormatProjection. On Confluent, the columns of DISTRIBUTED BY are the key. */
export function keyFields({ table, schema }: Reading): Field[] {
  const hasKey = table.options.has("key.format") || connectorFor(table).name === "confluent";
  const names = hasKey ? keyColumns(table) : [];
  return names.flatMap((name) => physicalFields(schema).filter((field) => field.name === name));
}

/** The key's fields go without 'key.fields-prefix'. */
export function keyPart(reading: Reading, lose: FormatContext["lose"]): Part {
  const { options } = reading.table;
  const prefix = options.get("key.fields-prefix")?.value ?? "";
  const fields = keyFields(reading).map(({ name, type }) => ({
    name: name.startsWith(prefix) ? name.slice(prefix.length) : name,
    type,
  }));
  const format = options.get("key.format")?.value;
  return { format, context: contextOf(reading, fields, `key.${format}.`, lose) };
}

/** Where the data has no keys, the value is asked for their columns too. */
export function valuePart(reading: Reading, hasKeys: boolean, lose: FormatContext["lose"]): Part {
  const { table, schema } = reading;
  const { options } = table;
  const byDefault = connectorFor(table).name === "confluent" ? "except-key" : "all";
  const included = choiceOption(options.get("value.fields-include"), ["all", "except-key"]) ?? byDefault;
  const leftOut = hasKeys && included === "except-key" ? keyFields(reading) : [];
  const fields = physicalFields(schema).filter((field) => !leftOut.includes(field));
  const { key = "", value: format } = options.get("format") ?? options.get("value.format") ?? {};
  const prefix = key === "format.type" ? "format." : `${key.replace("format", "")}${format}.`;
  return { format, context: contextOf(reading, fields, prefix, lose) };
}

function contextOf(reading: Reading, fields: Field[], prefix: string, lose: FormatContext["lose"]): FormatContext {
  const { table, schema, zone } = reading;
  const metadata = [...schema.metadata.keys()].map((key) => CDC_KEYS.get(key) ?? key.replace(/^value\./, ""));
  return { fields, prefix, zone, metadata, lose, option: (name) => table.options.get(prefix + name) };
}

/** Where Debezium's envelope has the metadata of the CDC connectors, which are built on it. */
export const CDC_KEYS: ReadonlyMap<string, string> = new Map([
  ["op_ts", "source.timestamp"],
  ["database_name", "source.database"],
  ["schema_name", "source.schema"],
  ["table_name", "source.table"],
]);
