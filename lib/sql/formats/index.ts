import { avro } from "./avro.js";
import { csv } from "./csv.js";
import { canalJson, debeziumAvro, debeziumJson, maxwellJson, oggJson } from "./envelopes.js";
import type { Decoder, FormatContext } from "./format.js";
import { json } from "./json.js";
import { raw } from "./raw.js";

export interface Format {
  open(context: FormatContext): Decoder;
  /** What it reads: JSON by Flink's strict rules, lines of text, or what a tool has decoded to JSON. */
  readonly reads: "json" | "lines" | "decoded";
  /** For an envelope, the field that says what changed. */
  readonly operation?: string;
}

export const DECODED: Format = { open: avro, reads: "decoded" };
const DECODED_DEBEZIUM: Format = { open: debeziumAvro, reads: "decoded", operation: "op" };
/** For a CDC connector's table, which has no format, when it is given what Debezium wrote to Kafka. */
export const CONNECT_DEBEZIUM: Format = { ...DECODED_DEBEZIUM, open: (context) => debeziumAvro(context, "base64") };

/** By the value of a table's 'format'. The names that end in `registry` are Confluent Cloud's. */
export const FORMATS: ReadonlyMap<string, Format> = new Map<string, Format>([
  ["json", { open: json, reads: "json" }],
  ["csv", { open: csv, reads: "lines" }],
  ["raw", { open: raw, reads: "lines" }],
  ["debezium-json", { open: debeziumJson, reads: "json", operation: "op" }],
  ["canal-json", { open: canalJson, reads: "json", operation: "type" }],
  ["maxwell-json", { open: maxwellJson, reads: "json", operation: "type" }],
  ["ogg-json", { open: oggJson, reads: "json", operation: "op_type" }],
  ["avro", DECODED],
  ["avro-confluent", DECODED],
  ["avro-registry", DECODED],
  ["debezium-avro-confluent", DECODED_DEBEZIUM],
  ["avro-debezium-registry", DECODED_DEBEZIUM],
  ["json-debezium-registry", CONNECT_DEBEZIUM],
  ["proto-debezium-registry", CONNECT_DEBEZIUM],
]);
