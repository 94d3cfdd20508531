import { jsonDumpFormat } from "./json-dump.js";
import { kafkaTimestamp } from "./kafka-records.js";

const FIELD = /^(topic|partition|offset|tstype|ts|broker|headers|key|payload|(key|payload|value)_(error|schema_id))$/;
const END_OF_PARTITION = /^% Reached end of topic (\S+) \[(\d+)\]/;

/** kcat lists names and values in turn. */
export function headersOf(list: unknown[]): Record<string, unknown> {
  return Object.fromEntries(
    list.flatMap((name, at) => (at % 2 === 0 && typeof name === "string" ? [[name, list[at + 1]]] : [])),
  );
}

/** `kcat -J`, as `fmt_msg_output_json` in kcat's json.c writes it. */
export const kcat = jsonDumpFormat({
  name: "kcat",
  chatter: /^(% |%\d\||\^C$)/,
  recognises: (envelope) =>
    "key" in envelope &&
    "payload" in envelope &&
    ("tstype" in envelope || "broker" in envelope) &&
    Object.keys(envelope).every((name) => FIELD.test(name)),
  record({ tstype, ts, key = null, payload = null, payload_error: error, headers }, records) {
    if (tstype === "create") records.timestampType("CreateTime");
    if (tstype === "logappend") records.timestampType("LogAppendTime");
    if (error !== undefined) records.note("kcat could not decode some values. Those records have none.");
    return {
      timestamp: kafkaTimestamp(ts),
      key,
      ...(error === undefined && { value: payload }),
      ...(Array.isArray(headers) && { headers: headersOf(headers) }),
    };
  },
  // These lines are the only trace of an empty partition.
  overhear(records) {
    const counts = new Map<string, number>();
    return (text, line) => {
      const [, topic, partition] = END_OF_PARTITION.exec(text) ?? [];
      if (!topic) return;
      records.topic(topic, line);
      counts.set(topic, Math.max(counts.get(topic) ?? 0, Number(partition) + 1));
      // With -e, kcat says it is exiting once every partition it reads has ended.
      if (!text.endsWith(": exiting")) return;
      for (const [name, partitions] of counts) {
        records.topic(name, line);
        records.sink.declare({ partitions });
      }
    };
  },
});
