import type { Row } from "../../plan/element.js";
import { jsonText } from "../../text/json.js";
import { changelogMode } from "../catalog/table.js";
import { DecodeError, setField, type Field } from "../formats/format.js";
import { DECODED, FORMATS } from "../formats/index.js";
import type { Contents, DumpRecord } from "./dump.js";
import type { Losses } from "./losses.js";
import { keyFields, keyPart, physicalFields, valuePart, type Part, type Reading } from "./table-formats.js";
import { textOf, valueDecoder, type RecordDecoder } from "./value-decoder.js";

/** The rows that a table makes of a record's key and value, after DynamicKafkaDeserializationSchema. */
export function recordDecoder(reading: Reading, contents: Contents, losses: Losses): RecordDecoder {
  const keyed = keyFields(reading);
  const hasKeys = keyed.length > 0 && contents.records.some(({ key }) => (key ?? null) !== null);
  const value = valuePart(reading, hasKeys, losses.lose);
  const decodeValue = valueDecoder(reading, value, contents);
  const takesTombstones = changelogMode(reading.table) === "upsert" && !FORMATS.get(value.format ?? "")?.operation;
  const nulls: Row = Object.fromEntries(physicalFields(reading.schema).map(({ name }) => [name, null]));
  // Without --payloads, a capture has timestamps alone.
  const changesOf = (record: DumpRecord) => (record.value === undefined ? [{ values: nulls }] : decodeValue(record));

  if (!hasKeys) {
    return (record) => {
      if (record.value === null && takesTombstones) losses.lose("keyless", "A tombstone has no key to delete by.");
      return changesOf(record);
    };
  }
  const decodeKey = keyDecoder(keyPart(reading, losses.lose), keyed);
  return (record) => {
    const keys = record.key == null && reading.table.confluent ? [{}] : decodeKey(record.key ?? null);
    if (keys.length === 0 && record.key == null) losses.lose("keyless", "Its key is null.");
    if (record.value === null && takesTombstones)
      return keys.map((key) => ({ kind: "-D", values: { ...nulls, ...key } }));
    return changesOf(record).flatMap((change) =>
      keys.map((key) => {
        const values = record.value === undefined ? { ...nulls, ...key } : { ...nulls, ...key, ...change.values };
        return { ...change, values };
      }),
    );
  };
}

function keyDecoder({ format: name, context }: Part, columns: readonly Field[]): (key: unknown) => Row[] {
  const format = FORMATS.get(name ?? "") ?? DECODED;
  const decode = format.open(context);
  return (key) => {
    // A tool prints a decoded key that is a bare string with no quotes.
    const isBare = format === DECODED && typeof key === "string" && !/^[{"]/.test(key);
    try {
      return decode(isBare ? jsonText(key) : textOf(key)).map(({ values }) => {
        const row: Row = {};
        context.fields.forEach(({ name }, i) => setField(row, columns[i].name, values[name]));
        return row;
      });
    } catch (error) {
      throw error instanceof DecodeError
        ? new DecodeError(`Its key cannot be read. ${error.reason}`, error.remedy)
        : error;
    }
  };
}
