import type { Table } from "../catalog/table.js";
import type { TableFacts } from "../connectors/connector.js";
import { StoredTopic } from "../connectors/topic.js";
import { isEndless, type Scan } from "./scan-feed.js";
import { supersededAmong } from "./scan-range.js";

/** What is assumed about a scan, and where Flink would be stricter. */
export function scanNotes(table: Table, scan: Scan, facts: TableFacts): string[] {
  const { connector, topic, range, backlog } = scan;
  const name = `\`${table.name}\``;
  const notes: string[] = [];
  if (connector.assumed) notes.push(describeAssumed(scan));
  if (connector.only === "sink")
    notes.push(`Flink cannot read a ${connector.name} table. Tidemark shows what was written to it.`);
  if (facts.batch && !(topic instanceof StoredTopic) && isEndless(scan))
    notes.push(`${name} never ends, so Flink would refuse it in batch mode. Give it a 'number-of-rows'.`);
  if (range.end === "latest" && backlog.end === 0 && !connector.pushdown)
    notes.push(`The ${connector.name} table ${name} ends after the rows that it has, and it has none yet.`);
  if (connector.name === "kafka" && facts.keyed && scan.mode === "append" && !table.confluent)
    notes.push(
      `Flink would refuse the primary key of ${name}, since its format has only inserts. upsert-kafka takes one.`,
    );
  if (!backlog.replayed && (facts.options.has("topic-pattern") || facts.options.get("topic")?.value.includes(";")))
    notes.push(`${name} names several topics. Here it has only the rows that were written to it, as one topic.`);
  if (startsWithSnapshot(table, scan, facts)) {
    notes.push(
      `${name} is read with every change that it has had. Flink would start with a snapshot, which has only each key's last row.`,
    );
  }
  return notes;
}

function describeAssumed({ name, connector, range, mode, schema }: Scan): string {
  const start = range.start === "earliest" ? "its first row" : "where its options say";
  const watermarks = connector.pushdown
    ? ", with a watermark for each partition"
    : ", with watermarks made after the source";
  return (
    `Tidemark does not know the connector '${connector.name}'. \`${name}\` is taken to give ${mode === "append" ? "inserts" : "changes"} ` +
    `from ${start} ${range.end === undefined ? "without end" : "to its last"}${schema.watermark ? watermarks : ""}.`
  );
}

/** Whether it would, and that would leave some of its backlog out. */
function startsWithSnapshot(table: Table, scan: Scan, { keyed, options }: TableFacts): boolean {
  const { connector, records, backlog, range, mode } = scan;
  const takesSnapshot = connector.storesByKey || connector.only === "source";
  if (!takesSnapshot || !keyed || mode === "append" || range.start !== "earliest") return false;
  if (options.get("scan.startup.mode")?.value === "earliest-offset") return false;
  const primaryKey = table.primaryKey.map(({ value }) => value);
  return supersededAmong(records, backlog.length, primaryKey).size > 0;
}
