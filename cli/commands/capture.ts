import { formatCount, listed, printable } from "../../lib/ground.js";
import { captureKafka, type KafkaCaptureOptions, type KafkaCaptureResult } from "../../lib/node/index.js";
import { KAFKA_FLAGS, kafkaSettingsOf } from "../../lib/node/internal.js";
import { asUsage, parseArguments, printJson, progress, UsageError } from "../command.js";
import * as flink from "./capture-flink.js";

export const help = `Usage: tidemark capture --brokers HOST:PORT[,…] --topic NAME [OPTIONS]

Records a Kafka topic's partitions, offsets, times and batch sizes in a file for "tidemark analyze". It joins no group,
commits no offset and creates no topic. It stops at the end of the topic, unless it follows; Ctrl-C keeps what it has.

  --out FILE             Default TOPIC.jsonl
  --force                Replace FILE if it exists
  --from START           earliest (default), latest, a time, or a duration such as 1h for that long ago
  --follow               Wait for new records, and note when each is seen. Implied by --from latest and --duration
  --duration DURATION    Stop after this long
  --count N              Stop after N records
  --isolation LEVEL      read_uncommitted (default) or read_committed
  --event-time FIELD     Store this JSON or Avro field as the event time, with dots for nesting
  --field FIELD          Store this field too. May be repeated
  --keys                 Store the keys
  --payloads             Store the whole payloads
  --config FILE          A Kafka client properties file, for TLS, SASL and the Schema Registry
  --schema-registry URL  Where the Avro schemas are
  --retry-for DURATION   How long to wait for a cluster that goes away. Default 5m
  --json                 Print { file, topic, records, tombstones, unreadable, partitions, stopped }

${flink.help}`;

const OPTIONS = {
  brokers: { type: "string" },
  topic: { type: "string" },
  out: { type: "string" },
  force: { type: "boolean" },
  from: { type: "string" },
  follow: { type: "boolean" },
  duration: { type: "string" },
  count: { type: "string" },
  isolation: { type: "string" },
  "event-time": { type: "string" },
  field: { type: "string", multiple: true },
  keys: { type: "boolean" },
  payloads: { type: "boolean" },
  config: { type: "string" },
  "schema-registry": { type: "string" },
  "retry-for": { type: "string" },
  json: { type: "boolean" },
} as const;

const PROGRESS_MS = 2000;

export async function main(args: string[]): Promise<number | void> {
  if (args.some((arg) => arg === "--flink" || arg.startsWith("--flink="))) return flink.main(args);
  const { values } = parseArguments(args, OPTIONS);
  const { brokers, topic, count } = values;
  if (brokers === undefined) throw new UsageError("Give --brokers HOST:PORT for a topic, or --flink URL for a job.");
  if (topic === undefined) throw new UsageError("--topic is missing.");
  if (values.out === "-") throw new UsageError("--out takes the name of a file.");
  const {
    "event-time": eventTime,
    field,
    "schema-registry": schemaRegistry,
    "retry-for": retryFor,
    json,
    ...same
  } = values;
  const options = {
    ...same,
    count: count !== undefined && /^\d+$/.test(count) ? Number(count) : count,
    eventTime,
    fields: field,
    schemaRegistry,
    retryFor,
  } as KafkaCaptureOptions;
  const { file, follow } = asUsage(() => kafkaSettingsOf(options, KAFKA_FLAGS));

  const interrupt = new AbortController();
  const stop = () => interrupt.abort();
  let shownAt: number | undefined;
  process.once("SIGINT", stop).once("SIGTERM", stop);
  const result = await captureKafka({
    ...options,
    signal: interrupt.signal,
    onNotice: (text) => progress(printable(text)),
    onProgress({ records, backlog }) {
      if (shownAt === undefined) progress(`capturing ${topic} to ${file}; Ctrl-C stops and keeps the file`);
      else if (Date.now() - shownAt < PROGRESS_MS) return;
      shownAt = Date.now();
      const rest = backlog > 0 ? `, about ${formatCount(backlog)} to go` : follow ? ", waiting for more" : "";
      progress(formatCount(records, "record") + rest);
    },
  }).finally(() => process.off("SIGINT", stop).off("SIGTERM", stop));

  if (json) printJson(result);
  else console.log(summary(result));
  if (result.unreadable > 0 && result.unreadable === result.records - result.tombstones) {
    throw new Error(
      "No payload could be read. Check --event-time and --field, or leave them out to use Kafka's times.",
    );
  }
}

function summary({ file, topic, records, tombstones, unreadable, partitions }: KafkaCaptureResult): string {
  const empty = [...partitions.keys()].filter((partition) => partitions[partition] === 0);
  const name = /^[\w./:\\][\w./:\\-]*$/.test(file) ? file : "FILE";
  const source = `${formatCount(partitions.length, "partition")} of ${topic}`;
  return [
    `Captured ${formatCount(records, "record")} from ${source} in ${file}.`,
    empty.length > 0 && `No records in ${empty.length === 1 ? "partition" : "partitions"} ${listed(empty, 20)}.`,
    tombstones > 0 && `Tombstones: ${formatCount(tombstones)}.`,
    unreadable > 0 && `Payloads that could not be read: ${formatCount(unreadable)}.`,
    records > unreadable && `Next: tidemark analyze ${name}${unreadable > 0 ? " --skip-bad-rows" : ""}`,
  ]
    .filter(Boolean)
    .join("\n");
}
