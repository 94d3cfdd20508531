import type { LineFormat, LineReader, RowSink } from "../format.js";
import { CHATTER } from "./console-text.js";
import { KafkaRecords, kafkaTimestamp, type KafkaRecord } from "./kafka-records.js";
import { OpenRecord } from "./open-record.js";

// The lines of Kafka's DumpLogSegments. Older releases write keysize and valuesize, and the oldest no bar.
const TIME = "(?<type>CreateTime|LogAppendTime|NoTimestampType): (?<timestamp>-?\\d+)";
const RECORD = new RegExp(
  `^(?:\\| )?offset: (?<offset>\\d+) (?:position: \\d+ )?${TIME} (?:isvalid: \\w+ )?` +
    "keySize: (?<keySize>-?\\d+) valueSize: (?<valueSize>-?\\d+)",
  "i",
);
const BATCH = new RegExp(
  `^(?:baseOffset: \\d+ lastOffset|offset): (?<offset>\\d+) (?:count: (?<count>\\d+) )?.*?position: \\d+ ${TIME} `,
);
const SIZE = / size: (\S+)/;
const FILE = /^Dumping (.+\.(log|index|timeindex|txnindex|snapshot|checkpoint))(?:\.\w+)? *$/;
const FOLDER = /(?:^|[\\/])([\w.-]+?)-(\d+)(?:\.\w+-(?:delete|future|stray))?[\\/]+[^\\/]+$/;
const REMARK = /^((Log s|S)tarting offset: \d+|Non-consecutive offsets in .*[^ ]| {2}\d+ is followed by \d+) *$/;
const CONTROL = /^[^[]*(?:\[\])? (?:endTxnMarker|controlType): (\w+)/;
const PAYLOAD = " payload: ";

/** `rest` is the line after the sizes. Without --print-data-log it has neither key nor payload. */
function contentsOf(rest: string, keySize: number, valueSize: number): KafkaRecord {
  const keyAt = keySize < 0 ? -1 : rest.indexOf(" key: ");
  const keyStart = keyAt + " key: ".length;
  // A key's size is in bytes, so it finds the payload only after an ASCII key.
  const exact = keyAt >= 0 && rest.startsWith(PAYLOAD, keyStart + keySize);
  const payloadAt = valueSize < 0 ? -1 : exact ? keyStart + keySize : rest.indexOf(PAYLOAD);
  const key = keyAt < 0 ? null : rest.slice(keyStart, payloadAt < 0 ? undefined : payloadAt);
  if (payloadAt >= 0) return { key, value: rest.slice(payloadAt + PAYLOAD.length) };
  return valueSize < 0 ? { key, value: null } : { key };
}

class DumpLogReader implements LineReader {
  private readonly records: KafkaRecords;
  private readonly open: OpenRecord;
  private partition: number | undefined;
  private readonly partitions = new Map<string, number>();
  private inLog = true;
  private inControlBatch = false;
  /** The latest batch, until one of its records shows that they are printed too. */
  private batch: { record: KafkaRecord; line: number } | undefined;
  /** The latest batch's size and stated count, and how many of its records have been read. */
  private size: { bytes: number; count?: number; read: number } | undefined;

  constructor(private readonly sink: RowSink) {
    this.records = new KafkaRecords(sink);
    this.open = new OpenRecord(this.records);
  }

  line(text: string, number: number, torn: boolean): void {
    const record = this.inLog && RECORD.exec(text);
    if (record) return this.onRecord(text, record, number, torn);
    const file = FILE.exec(text);
    if (file) return this.onFile(file[1], file[2], number);
    if (!this.inLog || text.trim() === "" || REMARK.test(text) || CHATTER.test(text)) return;
    const batch = BATCH.exec(text);
    if (batch) return this.onBatch(text, batch, number);
    if (/^Found \d+ invalid bytes at the end of /.test(text)) return this.records.note(`${text}, which were not read.`);
    if (this.batch && /^(\| key:| payload:) /.test(text)) {
      throw new RangeError(
        `Line ${number} has no offset or timestamp. Run kafka-dump-log without --skip-record-metadata.`,
      );
    }
    if (!text.startsWith("| offset: ") && this.open.append(text, torn)) return;
    this.open.close();
    if (torn) this.records.cutShort(number);
    else this.sink.bad("It is neither a batch nor a record as kafka-dump-log prints them.", number);
  }

  end(): void {
    this.open.close();
    this.closeSize();
    if (!this.batch) return;
    this.records.note(
      "The dump lists batches, not records: each batch counts as one record with the batch's highest timestamp, " +
        "so disorder within a batch is hidden. Run kafka-dump-log with --print-data-log to see every record.",
    );
    this.records.add(this.batch.record, this.batch.line);
    this.batch = undefined;
  }

  private closeSize(): void {
    if (!this.size) return;
    const { bytes, count, read } = this.size;
    // A batch whose records are not printed is replayed as one.
    const records = this.inControlBatch ? 0 : this.batch ? 1 : (count ?? read);
    this.sink.sizes?.addBatch(this.partition ?? 0, bytes, records);
    this.size = undefined;
  }

  private onFile(path: string, kind: string, line: number): void {
    this.end();
    this.inLog = kind === "log";
    if (!this.inLog) return;
    const [, topic, partition] = FOLDER.exec(path) ?? [];
    this.partition = topic ? Number(partition) : undefined;
    if (!topic) return;
    this.records.topic(topic, line);
    // An empty segment is the only trace of an empty partition.
    const partitions = Math.max(this.partitions.get(topic) ?? 0, Number(partition) + 1);
    this.partitions.set(topic, partitions);
    this.sink.declare({ partitions });
  }

  private onBatch(text: string, match: RegExpExecArray, line: number): void {
    this.end();
    this.inControlBatch = text.includes(" isControl: true");
    const count = match.groups?.count;
    this.size = { bytes: Number(SIZE.exec(text)?.[1]), count: count ? Number(count) : undefined, read: 0 };
    // Compaction can leave a batch with no records.
    if (!this.inControlBatch && count !== "0") this.batch = { record: this.locate(match), line };
  }

  private onRecord(text: string, match: RegExpExecArray, line: number, torn: boolean): void {
    this.batch = undefined;
    const rest = text.slice(match[0].length);
    const control = rest.includes(PAYLOAD) ? null : CONTROL.exec(rest);
    if (control?.[1] === "ABORT") {
      this.records.note("The log has aborted transactions. Their records are included, as read_uncommitted sees them.");
    }
    if (control || this.inControlBatch) return this.open.close();
    if (this.size) this.size.read++;
    const { keySize, valueSize } = match.groups ?? {};
    const record = { ...this.locate(match), ...contentsOf(rest, Number(keySize), Number(valueSize)) };
    this.open.start(record, line, torn, Number(valueSize));
  }

  private locate({ groups: { offset, type, timestamp } = {} }: RegExpExecArray): KafkaRecord {
    if (type === "CreateTime" || type === "LogAppendTime") this.records.timestampType(type);
    if (this.partition === undefined) {
      this.records.note("A segment's path names no folder such as orders-3, so it is taken to be partition 0.");
    }
    return { partition: this.partition ?? 0, offset: Number(offset), timestamp: kafkaTimestamp(Number(timestamp)) };
  }
}

export const dumpLog: LineFormat = {
  name: "kafka-dump-log",
  matches(lines) {
    const first = lines.find((line) => !CHATTER.test(line) && !/kafka-dump-log|DumpLogSegments/.test(line)) ?? "";
    return FILE.test(first) || BATCH.test(first) || RECORD.test(first);
  },
  open(sink, lines) {
    const reader = new DumpLogReader(sink);
    // A copy from a terminal starts with the command.
    const command = /kafka-dump-log|DumpLogSegments/.test(lines[0] ?? "") && !RECORD.test(lines[0]) ? lines[0] : null;
    return {
      line: (text, number, torn) =>
        text === command && !FILE.test(text) ? undefined : reader.line(text, number, torn),
      end: () => reader.end(),
    };
  },
};
