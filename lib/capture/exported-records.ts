import type { Contents, DumpRecord } from "../sql/replay/dump.js";
import { formatCount } from "../text/words.js";
import { headersOf } from "./formats/kcat.js";
import { isPlainObject } from "./json.js";

type Values = Record<string, unknown>;

const RECORD_FIELD = /^(topic|partition|offset|timestamp|timestamp_?type|key|value|headers)$/i;

/**
 * Rows that each hold a Kafka record, as a web console exports them, or as jq rewrites kcat's. They have a partition
 * and an offset, and JSON in a `value` or `payload`. Any other rows give `undefined`.
 */
export function exportedRecords(
  contents: Contents,
  timestampAt: (row: number) => number | undefined,
): Contents | undefined {
  const rows = contents.records.map(({ value }): Values => (isPlainObject(value) ? value : {}));
  const first = rows.find((row) => holdsJson(row.value ?? row.payload));
  if (!first || !("topic" in first || Object.keys(first).every((name) => RECORD_FIELD.test(name)))) return undefined;

  const partitions = new Map<string | undefined, number>();
  const records = contents.records.flatMap((record, row): DumpRecord[] => {
    const { key, value, payload, headers, topic: named } = rows[row];
    // A line that is not JSON, such as a comment, is no record of the topic.
    if (record.partition === undefined) return [];
    const topic = typeof named === "string" ? named : undefined;
    const timestamp = timestampAt(row);
    partitions.set(topic, Math.max(partitions.get(topic) ?? 0, contents.partitions.get(undefined) ?? 0));
    return [
      {
        topic,
        partition: record.partition,
        offset: record.offset,
        timestamp,
        arrivalMs: contents.guessedArrival === undefined ? (record.arrivalMs ?? timestamp) : timestamp,
        key: orNull(key),
        value: orNull(value ?? payload),
        headers: Array.isArray(headers) ? headersOf(headers) : isPlainObject(headers) ? headers : undefined,
        line: record.line,
      },
    ];
  });
  // The file's count of partitions is that of its widest topic.
  if (partitions.size > 1) {
    partitions.clear();
    for (const { topic, partition = 0 } of records)
      partitions.set(topic, Math.max(partitions.get(topic) ?? 0, partition + 1));
  }
  const lost = contents.records.length - records.length;
  const notes = lost > 0 ? [`Left out ${formatCount(lost, "line")} with no partition.`] : [];
  return { kind: "kafka", records, partitions, notes: [...contents.notes, ...notes] };
}

function holdsJson(value: unknown): boolean {
  return typeof value === "string" ? value.startsWith("{") : isPlainObject(value);
}

/** CSV has an empty cell for a null. */
function orNull(value: unknown): unknown {
  return value === "" ? null : (value ?? null);
}
