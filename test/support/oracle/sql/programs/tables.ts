import type { Program, Sink, Source } from "./program.js";

// Tidemark has no 'values' connector, so each table takes the real connector that behaves as its options say.

const ALL_KINDS = "I,UB,UA,D";

/** Under test, 'values' has one split, and follows each row with its watermark. */
export function sourceStatement(source: Source, program: Program): string {
  if (isLookedUp(source, program)) return createTable(source, { connector: "jdbc" });
  const topic = topicFor(source, changelogModeOf(source));
  return createTable(source, {
    ...topic,
    ...(topic.connector === "kafka" && { "scan.startup.mode": "earliest-offset" }),
    "scan.watermark.emit.strategy": "on-event",
    ...(!source.restored && { "scan.bounded.mode": "latest-offset" }),
  });
}

/** With a key, 'values' asks for upserts. Without one it takes any changes. An option may say otherwise. */
export function sinkStatement(sink: Sink): string {
  const usual = sink.options["sink-insert-only"] === "true" ? "I" : sink.key.length > 0 ? "I,UA,D" : ALL_KINDS;
  return createTable(sink, topicFor(sink, sink.options["sink-changelog-mode-enforced"] ?? usual));
}

/** Some programs send updates from a table that they do not declare as updating. */
export function changelogModeOf({ options, rows, rowsLater }: Source): string {
  const declared = options["changelog-mode"] ?? "I";
  return declared === "I" && [...rows, ...rowsLater].some(({ kind }) => kind !== "+I") ? ALL_KINDS : declared;
}

function topicFor({ name, key }: Source | Sink, mode: string): Record<string, string> {
  if (mode === "I") return { connector: "kafka", topic: name, format: "json" };
  if (mode.includes("UB") || key.length === 0) return { connector: "kafka", topic: name, format: "debezium-json" };
  return { connector: "upsert-kafka", topic: name, "key.format": "json", "value.format": "json" };
}

export function isLookedUp({ name, timed }: Source, { run }: Program): boolean {
  const asOf = new RegExp(`\\b${name}\\b\\s*(/\\*.*?\\*/)?\\s*FOR SYSTEM_TIME`, "i");
  return !timed && run.some((step) => "sql" in step && asOf.test(step.sql));
}

function createTable({ name, schema, distribution, partitionKeys }: Source | Sink, options: object): string {
  // 'values' makes up its metadata keys, and keeps their values in the row like those of any column.
  const parts = schema.map((part) => part.replace(/\s+METADATA(\s+FROM\s+'[^']*')?(\s+VIRTUAL)?/i, ""));
  const partitioning = partitionKeys.length > 0 ? `PARTITIONED BY (${partitionKeys.join(", ")})` : "";
  const entries = Object.entries(options).map(([key, value]) => `'${key}' = '${value}'`);
  const clauses = [distribution.trim(), partitioning, `WITH (${entries.join(", ")})`].filter(Boolean);
  return `CREATE TABLE ${name} (${parts.join(", ")}) ${clauses.join(" ")}`;
}
