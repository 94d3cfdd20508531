import type { Program, Sink, Source } from "./program.js";

// Tidemark has no 'values' connector, so each table takes the real connector that behaves as its options say.

/** Under test, 'values' has one split, and follows each row with its watermark. */
export function sourceStatement(source: Source, program: Program): string {
  if (isLookedUp(source, program)) return createTable(source, { connector: "jdbc" });
  const kinds = kindsIn(source.options["changelog-mode"] ?? "I");
  const upserts = kinds.length > 1 && !kinds.includes("UB") && source.key.length > 0;
  const connector = upserts
    ? { connector: "upsert-kafka", "key.format": "json", "value.format": "json" }
    : {
        connector: "kafka",
        format: kinds.length > 1 ? "debezium-json" : "json",
        "scan.startup.mode": "earliest-offset",
      };
  return createTable(source, {
    ...connector,
    topic: source.name,
    "scan.watermark.emit.strategy": "on-event",
    ...(!source.restored && { "scan.bounded.mode": "latest-offset" }),
  });
}

/** With a key, 'values' asks for upserts. Without one it takes any changes. */
export function sinkStatement(sink: Sink): string {
  const enforced = sink.options["sink-changelog-mode-enforced"];
  const upserts = sink.key.length > 0 && (enforced === undefined || !kindsIn(enforced).includes("UB"));
  const upsertKafka = { connector: "upsert-kafka", topic: sink.name, "key.format": "json", "value.format": "json" };
  return createTable(sink, upserts ? upsertKafka : { connector: "print" });
}

const kindsIn = (mode: string) => mode.split(/\s*,\s*/);

function isLookedUp({ name, timed }: Source, { run }: Program): boolean {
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
