import type { RowSink } from "../format.js";

/** One record of a dump. A field that the tool did not print is absent; a `null` value is a tombstone. */
export interface KafkaRecord {
  partition?: number;
  offset?: number;
  timestamp?: number | null;
  key?: unknown;
  value?: unknown;
  headers?: Record<string, unknown>;
}

/** Passes the records of a dump to a sink. The first record settles which columns there are. */
export class KafkaRecords {
  private topicName: string | undefined;
  private type: string | undefined;
  private declared = false;
  private readonly notes = new Set<string>();

  constructor(readonly sink: RowSink) {}

  /** Not a bad row: skipping the other topics' records would choose a topic by accident. */
  topic(name: string, line: number): void {
    if (name === this.topicName) return;
    if (this.sink.onTopic) this.sink.onTopic(name);
    else if (this.topicName !== undefined) {
      const [first, second] = [this.topicName, name].map((topic) => JSON.stringify(topic));
      throw new RangeError(
        `Line ${line} is from the topic ${second}, and earlier lines are from ${first}. A capture holds one topic, ` +
          "because each has its own partitions and offsets. Dump each topic to its own file. For sql.replay, readDump takes them all.",
      );
    }
    this.topicName = name;
    this.sink.declare({ name, topic: name });
  }

  note(note: string): void {
    if (this.notes.has(note)) return;
    this.notes.add(note);
    this.sink.declare({ note });
  }

  timestampType(type: "CreateTime" | "LogAppendTime"): void {
    if (type === this.type) return;
    this.type = type;
    this.sink.declare({ appendTime: type === "LogAppendTime" });
    if (type === "LogAppendTime") return;
    this.note("The Kafka timestamp is CreateTime: the producer set it, so it need not be when the record arrived.");
  }

  cutShort(line: number): void {
    this.note(`The file ends in the middle of the record on line ${line}, which was left out.`);
  }

  /** `valueBytes` is for a tool that prints the size of a value. */
  add(record: KafkaRecord, line: number, valueBytes?: unknown): void {
    if (!this.declared) {
      this.declared = true;
      this.sink.declare({
        ...(record.partition !== undefined && { partition: "partition" }),
        ...(record.offset !== undefined && { offset: "offset" }),
        ...(record.timestamp !== undefined && { timestamp: "timestamp" }),
        ...(record.key !== undefined && { key: "key" }),
      });
    }
    this.sink.sizes?.addRecord(record.partition, record, valueBytes);
    this.sink.row(record as Record<string, unknown>, line);
  }
}

/** Kafka writes -1 for a record with no timestamp. */
export function kafkaTimestamp(value: unknown): number | null {
  return typeof value === "number" && value >= 0 ? value : null;
}
