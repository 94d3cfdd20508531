import { jsonDumpFormat } from "./json-dump.js";
import { kafkaTimestamp } from "./kafka-records.js";

const FIELDS = /^topic,(key,)?(value,)?(value_size,)?(headers,)?timestamp,partition,offset$/;

function headersOf(list: ({ key?: unknown; value?: unknown } | null)[]): Record<string, unknown> {
  return Object.fromEntries(
    list.flatMap((header) => (typeof header?.key === "string" ? [[header.key, header.value]] : [])),
  );
}

/** `rpk topic consume`, as `writeRecordJSON` in rpk's consume.go writes it. It omits an empty key or value. */
export const rpk = jsonDumpFormat({
  name: "rpk",
  chatter: /^(ERR: topic |\^C$)/,
  sizeField: "value_size",
  recognises: (envelope) =>
    FIELDS.test(Object.keys(envelope).join()) &&
    typeof envelope.timestamp === "number" &&
    typeof (envelope.value ?? "") === "string",
  record: ({ timestamp, key = null, value = null, value_size: size, headers }) => ({
    timestamp: kafkaTimestamp(timestamp),
    key,
    // --meta-only prints the size instead of the value.
    ...(!size && { value }),
    ...(Array.isArray(headers) && { headers: headersOf(headers as []) }),
  }),
});
