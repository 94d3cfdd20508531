import type { RowGenerator } from "../connectors/generated.js";
import {
  CDC_METADATA,
  FILE_METADATA,
  FORMAT_METADATA,
  KAFKA_METADATA,
  KINESIS_METADATA,
  PULSAR_METADATA,
  type Metadata,
  type MetadataField,
} from "../connectors/metadata.js";
import { unknownName } from "../error.js";
import type { StoredTopic } from "../connectors/topic.js";
import type { Name, Span } from "../syntax/ast.js";
import type { ColumnDefinition, WatermarkDefinition } from "../syntax/statements.js";
import { choiceOption, type Options } from "./options.js";

/** A table as its DDL describes it. ALTER TABLE makes a new one, so a running query keeps the one it started with. */
export interface Table {
  readonly kind: "table";
  readonly name: string;
  readonly span: Span;
  readonly columns: readonly ColumnDefinition[];
  readonly watermark?: WatermarkDefinition;
  readonly primaryKey: readonly Name[];
  readonly distribution?: { readonly columns: readonly Name[]; readonly buckets?: number };
  readonly options: Options;
  /** A table in Confluent's manner has `$rowtime`, and SOURCE_WATERMARK() on it unless it says otherwise. */
  readonly confluent: boolean;
  /** Where its rows are, unless a connector makes them up. */
  readonly topic?: StoredTopic;
  /** Set on a read-only `$late` table: the table whose late rows it shows. */
  readonly lateRowsOf?: Table;
  /** Set for the read-only examples. */
  readonly example?: RowGenerator;
}

export type ChangelogMode = "append" | "upsert" | "retract";

const CHANGE_FORMAT = /^(.*debezium.*|canal-json|maxwell-json|ogg-json)$/;

export function connectorOf({ options }: Pick<Table, "options">): string | undefined {
  return options.get("connector")?.value;
}

export function isGenerated(table: Pick<Table, "options">): boolean {
  return ["faker", "datagen"].includes(connectorOf(table) ?? "");
}

export function changelogMode(table: Table): ChangelogMode {
  const declared = choiceOption(table.options.get("changelog.mode"), ["append", "upsert", "retract"]);
  if (declared) return declared;
  const connector = connectorOf(table) ?? "confluent";
  const format = (table.options.get("format") ?? table.options.get("value.format"))?.value ?? "";
  const keyed = table.primaryKey.length > 0;
  if (connector === "upsert-kafka" || connector.endsWith("-cdc") || CHANGE_FORMAT.test(format))
    return keyed ? "upsert" : "retract";
  return keyed && connector !== "kafka" && !isGenerated(table) ? "upsert" : "append";
}

/** The columns whose hash places a row. */
export function keyColumns(table: Table): string[] {
  const declared = table.distribution?.columns.map(({ value }) => value) ?? [];
  const listed = table.options
    .get("key.fields")
    ?.value.split(";")
    .map((name) => name.trim());
  return declared.length > 0 ? declared : (listed ?? table.primaryKey.map(({ value }) => value));
}

export type MetadataColumn = ColumnDefinition & { readonly kind: "metadata" };

const METADATA = new Map<string, Metadata>([
  ["confluent", KAFKA_METADATA],
  ["kafka", KAFKA_METADATA],
  ["upsert-kafka", KAFKA_METADATA],
  ["kinesis", KINESIS_METADATA],
  ["pulsar", PULSAR_METADATA],
  ["filesystem", FILE_METADATA],
  ["mysql-cdc", CDC_METADATA],
]);

/** What a METADATA column reads. A connector that we do not know may have any key. */
export function metadataField(table: Table, { key, type, span }: MetadataColumn): MetadataField {
  const own = METADATA.get(connectorOf(table) ?? "confluent");
  const format = (table.options.get("format") ?? table.options.get("value.format"))?.value ?? "";
  const ofFormat = Object.entries(FORMAT_METADATA.get(format) ?? {});
  const prefixed = ofFormat.map(([name, field]) => [`value.${name}`, field] as const);
  const fields = new Map([...Object.entries(KAFKA_METADATA), ...ofFormat, ...prefixed, ...Object.entries(own ?? {})]);
  const field = fields.get(key);
  // Headers are kept as they were written, whether as bytes or as text.
  if (field) return field.from === "headers" && type.name === "MAP" ? { ...field, type } : field;
  if (own) throw unknownName("metadata key", key, [...fields.keys()], span);
  return { type: { ...type, nullable: true }, writable: true };
}
