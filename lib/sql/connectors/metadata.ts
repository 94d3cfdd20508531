import { typeOf, type SqlType } from "../types.js";

/** What a METADATA column may name. */
export interface MetadataField {
  readonly type: SqlType;
  readonly writable?: boolean;
  /** The part of a stored record that gives its value, unless the record has one under this key. */
  readonly from?: RecordPart;
}

export type RecordPart =
  "timestamp" | "arrival" | "headers" | "topic" | "partition" | "offset" | "kind" | "leader-epoch" | "timestamp-type";

export type Metadata = Readonly<Record<string, MetadataField>>;

export const INSTANT = typeOf("TIMESTAMP_LTZ", false, { precision: 3 });
const TEXT = typeOf("STRING");
const TEXTS = typeOf("ARRAY", true, { element: TEXT });
const mapOf = (element: SqlType, nullable = true) => typeOf("MAP", nullable, { key: TEXT, element });
const text: MetadataField = { type: TEXT };
const instant: MetadataField = { type: { ...INSTANT, nullable: true } };

/** KafkaDynamicSource.ReadableMetadata and KafkaDynamicSink.WritableMetadata. */
export const KAFKA_METADATA: Metadata = {
  timestamp: { type: INSTANT, writable: true, from: "timestamp" },
  headers: { type: mapOf(typeOf("BYTES"), false), writable: true, from: "headers" },
  topic: { type: typeOf("STRING", false), writable: true, from: "topic" },
  partition: { type: typeOf("INT", false), from: "partition" },
  offset: { type: typeOf("BIGINT", false), from: "offset" },
  "leader-epoch": { type: typeOf("INT"), from: "leader-epoch" },
  "timestamp-type": { type: typeOf("STRING", false), from: "timestamp-type" },
};

/** From Confluent's documentation. */
export const CONFLUENT_METADATA: Metadata = {
  ...KAFKA_METADATA,
  "raw-key": { type: typeOf("BYTES") },
  "raw-value": { type: typeOf("BYTES") },
};

/** RowDataKinesisDeserializationSchema.Metadata. */
export const KINESIS_METADATA: Metadata = {
  timestamp: { type: INSTANT, from: "timestamp" },
  "shard-id": { type: TEXT, from: "partition" },
  "sequence-number": { type: TEXT, from: "offset" },
};

/** PulsarReadableMetadata and PulsarWritableMetadata. */
export const PULSAR_METADATA: Metadata = {
  topic: { type: TEXT, from: "topic" },
  message_size: { type: typeOf("INT") },
  producer_name: text,
  message_id: { type: typeOf("BYTES") },
  sequenceId: { type: typeOf("BIGINT"), from: "offset" },
  publish_time: { type: INSTANT, from: "arrival" },
  event_time: { type: INSTANT, writable: true, from: "timestamp" },
  properties: { type: mapOf(TEXT), writable: true, from: "headers" },
};

/** FileSystemTableSource.ReadableFileInfo. */
export const FILE_METADATA: Metadata = {
  "file.path": text,
  "file.name": text,
  "file.size": { type: typeOf("BIGINT") },
  "file.modification-time": { type: INSTANT, from: "arrival" },
};

/** MySqlReadableMetadata, PostgreSQLReadableMetadata and their kin, taken together. */
export const CDC_METADATA: Metadata = {
  database_name: text,
  schema_name: text,
  table_name: text,
  collection_name: text,
  op_ts: { type: INSTANT, from: "timestamp" },
  row_kind: { type: TEXT, from: "kind" },
};

/** The ReadableMetadata of each DecodingFormat that has any. */
export const FORMAT_METADATA: ReadonlyMap<string, Metadata> = new Map<string, Metadata>([
  [
    "debezium-json",
    {
      schema: text,
      "ingestion-timestamp": instant,
      "source.timestamp": instant,
      "source.database": text,
      "source.schema": text,
      "source.table": text,
      "source.properties": { type: mapOf(TEXT) },
    },
  ],
  [
    "canal-json",
    {
      database: text,
      table: text,
      "sql-type": { type: mapOf(typeOf("INT")) },
      "pk-names": { type: TEXTS },
      "ingestion-timestamp": instant,
      "event-timestamp": instant,
    },
  ],
  [
    "maxwell-json",
    { database: text, table: text, "primary-key-columns": { type: TEXTS }, "ingestion-timestamp": instant },
  ],
  [
    "ogg-json",
    { table: text, "primary-keys": { type: TEXTS }, "ingestion-timestamp": instant, "event-timestamp": instant },
  ],
]);
