import type { LineFormat, LineReader } from "../format.js";
import { objectIn } from "../json.js";
import { MAX_ROW_LENGTH } from "../limits.js";
import { KafkaRecords, type KafkaRecord } from "./kafka-records.js";
import { TOO_LONG } from "./open-record.js";

type Envelope = Record<string, unknown>;

/** A tool that wraps each record in a JSON object with its `topic`, `partition` and `offset`. */
export interface JsonDump {
  readonly name: string;
  /** What the tool writes to standard error, which `2>&1` mixes in. */
  readonly chatter: RegExp;
  /** Strict, so that a user's own JSON with a few of the same fields is not claimed. */
  recognises(envelope: Envelope): boolean;
  record(envelope: Envelope, records: KafkaRecords, line: number): KafkaRecord;
  /** The field that gives the size of a value that was not printed. */
  readonly sizeField?: string;
  /** Returns a listener for one file's chatter. */
  overhear?(records: KafkaRecords): (text: string, line: number) => void;
}

function isLocated({ topic, partition, offset }: Envelope): boolean {
  return typeof topic === "string" && Number.isInteger(partition) && Number.isInteger(offset);
}

/** Reads envelopes of one line each, or indented over several. */
export function jsonDumpFormat(dump: JsonDump): LineFormat {
  return {
    name: dump.name,
    matches(lines) {
      const data = lines.filter((line) => !dump.chatter.test(line));
      const first = data[0] === "{" ? data.slice(0, data.indexOf("}") + 1).join("") : data[0];
      const envelope = objectIn(first ?? "");
      return envelope !== undefined && isLocated(envelope) && dump.recognises(envelope);
    },
    open: (sink) => readEnvelopes(dump, new KafkaRecords(sink)),
  };
}

function readEnvelopes(dump: JsonDump, records: KafkaRecords): LineReader {
  const overhear = dump.overhear?.(records);
  let [indented, start] = ["", 0];

  function take(text: string, line: number, torn: boolean): void {
    const envelope = objectIn(text);
    if (!envelope && torn && text.startsWith("{")) return records.cutShort(line);
    if (!envelope || !isLocated(envelope)) {
      const fault = envelope ? "It lacks a topic, a partition or an offset" : "It is not a JSON object";
      return records.sink.bad(`${fault}, so it is not a record from ${dump.name}.`, line);
    }
    records.topic(envelope.topic as string, line);
    const { partition, offset } = envelope as { partition: number; offset: number };
    const valueBytes = dump.sizeField && envelope[dump.sizeField];
    records.add({ partition, offset, ...dump.record(envelope, records, line) }, line, valueBytes);
  }

  function finish(torn: boolean): void {
    const text = indented;
    indented = "";
    if (text) take(text, start, torn);
  }

  return {
    line(text, number, torn) {
      if (dump.chatter.test(text)) return overhear?.(text, number);
      if (text.startsWith("{")) finish(false);
      if (text === "{") [indented, start] = [text, number];
      else if (indented) {
        indented += text;
        if (text === "}") finish(false);
        else if (indented.length > MAX_ROW_LENGTH) {
          indented = "";
          records.sink.bad(TOO_LONG, start);
        }
      } else if (text.trim()) take(text, number, torn);
    },
    end: () => finish(true),
  };
}
