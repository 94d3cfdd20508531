// Dumps of Kafka topics, and tables to read them with.
export const NIGHT = Date.parse("2026-12-10T02:30:00Z");

interface Sent {
  /** Milliseconds after NIGHT. */
  at?: number;
  partition?: number;
  offset?: number;
  key?: unknown;
  /** Text is the payload as it stands, null is a tombstone, and anything else is written as JSON. */
  value: unknown;
  headers?: string[];
}

const text = (value: unknown) => (value === null || typeof value === "string" ? value : JSON.stringify(value));

/** As `kcat -J` prints them, by default a second apart. */
export function kcat(topic: string, records: Sent[]): string {
  const next: number[] = [];
  const lines = records.map(({ at, partition = 0, offset = next[partition] ?? 0, key = null, value, headers }, i) => {
    next[partition] = offset + 1;
    const ts = NIGHT + (at ?? i * 1000);
    return JSON.stringify({
      topic,
      partition,
      offset,
      tstype: "create",
      ts,
      headers,
      key: text(key),
      payload: text(value),
    });
  });
  return `${lines.join("\n")}\n`;
}

/** The DDL of a Kafka table of JSON on the topic of its own name. An option that is undefined is left out. */
export function kafkaTable(name: string, columns: string, options: Record<string, string | undefined> = {}): string {
  const all = { connector: "kafka", topic: name, "scan.startup.mode": "earliest-offset", format: "json", ...options };
  const pairs = Object.entries(all).flatMap(([key, value]) => (value === undefined ? [] : [`'${key}' = '${value}'`]));
  return `CREATE TABLE ${name} (${columns}) WITH (${pairs.join(", ")});\n`;
}
