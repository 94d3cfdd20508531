import { formatCount } from "../../text/words.js";
import { MAX_ROW_LENGTH } from "../limits.js";
import { isUnclosed, Brackets } from "./json-text.js";
import type { KafkaRecord, KafkaRecords } from "./kafka-records.js";

export const TOO_LONG = `The record that starts here runs on for more than ${formatCount(MAX_ROW_LENGTH, "character")}.`;

/** The latest record of a dump that prints values as they are, so that one may run over several lines. */
export class OpenRecord {
  private record: KafkaRecord | undefined;
  private line = 0;
  private torn = false;
  private valueBytes: number | undefined;
  private brackets: Brackets | undefined;

  constructor(private readonly records: KafkaRecords) {}

  start(record: KafkaRecord, line: number, torn: boolean, valueBytes?: number): void {
    this.close();
    this.record = record;
    this.line = line;
    this.torn = torn;
    this.valueBytes = valueBytes;
    this.brackets = undefined;
  }

  /** Whether the value so far is a JSON object that has yet to close. */
  get unclosed(): boolean {
    const value = this.record?.value;
    if (typeof value !== "string") return false;
    if (!this.brackets) {
      if (!/^\s*\{/.test(value)) return false;
      (this.brackets = new Brackets()).read(value);
    }
    return this.brackets.depth > 0;
  }

  /** Adds a line to the value. Returns false if it cannot be part of it: a closed JSON object takes no more. */
  append(text: string, torn: boolean): boolean {
    const { record } = this;
    if (typeof record?.value !== "string" || (!this.unclosed && this.brackets)) return false;
    this.brackets?.read(text);
    const value = (record.value = `${record.value}\n${text}`);
    this.torn = torn;
    if (value.length > MAX_ROW_LENGTH) {
      this.record = undefined;
      this.records.sink.bad(TOO_LONG, this.line);
    }
    return true;
  }

  close(): void {
    const { record, line } = this;
    this.record = undefined;
    if (!record) return;
    if (this.torn && typeof record.value === "string" && isUnclosed(record.value)) this.records.cutShort(line);
    else this.records.add(record, line, this.valueBytes);
  }
}
