import type { LineFormat, LineReader, RowSink } from "../format.js";
import { isPlainObject, objectIn, opensWith } from "../json.js";

export const CAPTURE_VERSION = 1;

/** The first line of a file that `tidemark capture` writes. docs/kafka.md describes the format. */
export interface CaptureHeader {
  tidemark: "capture";
  version: number;
  topic: string;
  partitions: { partition: number; start: number; end: number }[];
  startedAt: number;
  from: "earliest" | "latest" | number;
  follow: boolean;
  isolation: string;
  eventTime: string | null;
  keys: boolean;
}

const LAST_MS = Date.UTC(10_000, 0);

type Line = Record<string, unknown>;

export const tidemarkCapture: LineFormat = {
  name: "tidemark-capture",
  matches: ([first = ""]) => opensWith(first, "tidemark", "capture"),
  open: (sink) => new CaptureReader(sink),
};

function isHeader(line: Line | undefined): line is Line & CaptureHeader {
  return (
    line?.tidemark === "capture" &&
    line.version === CAPTURE_VERSION &&
    typeof line.topic === "string" &&
    Array.isArray(line.partitions) &&
    (line.eventTime === null || typeof line.eventTime === "string")
  );
}

function isTime(value: unknown): value is number {
  return typeof value === "number" && Number.isInteger(value) && value >= 0 && value < LAST_MS;
}

class CaptureReader implements LineReader {
  private header: CaptureHeader | undefined;
  private readonly notes = new Set<string>();
  private partitions = 0;
  private ended = false;

  constructor(private readonly sink: RowSink) {}

  line(text: string, number: number, torn: boolean): void {
    if (text.trim() === "") return;
    const line = objectIn(text);
    if (!this.header) return this.begin(line);
    if (!line) return torn ? undefined : this.sink.bad("The line is not a JSON object.", number);
    if (line.tidemark !== undefined) {
      if (this.sink.onTopic) return this.begin(line);
      throw new RangeError(`Line ${number} starts a second capture. Keep each capture in a file of its own.`);
    }
    if (line.event !== undefined) return this.event(line);
    const { error, ...row } = line;
    this.sink.sizes?.addRecord(row.partition, this.keepsOnlyTime(row.value) ? { key: row.key } : row);
    // A dump's event time is the table's business, so it keeps a record that lacks the capture's.
    const isKept = this.sink.onTopic !== undefined && row.value !== undefined;
    if (typeof error === "string" && this.header.eventTime !== null && !isKept) return this.sink.bad(error, number);
    if (this.header.follow) {
      // The broker's own clock is better than ours, and a record that was there already was not seen arriving.
      row.arrival = row.timestampType === "LogAppendTime" ? row.timestamp : (row.seen ?? row.timestamp);
      if (row.seen === undefined) {
        this.notes.add("Records from before the capture caught up are taken to arrive at their Kafka timestamps.");
      }
    }
    this.sink.row(row, number);
  }

  end(): void {
    if (!this.ended) this.notes.add("The capture is still running or was cut short; this is what it had written.");
    if (this.notes.size > 0) this.sink.declare({ note: [...this.notes].join(" ") });
  }

  private begin(line: Line | undefined): void {
    if (line?.tidemark === "capture" && typeof line.version === "number" && line.version > CAPTURE_VERSION) {
      throw new RangeError(
        `This capture has format version ${line.version}, and this Tidemark reads up to ${CAPTURE_VERSION}. ` +
          "Upgrade Tidemark.",
      );
    }
    if (!isHeader(line)) {
      throw new RangeError('The first line is not the header that "tidemark capture" writes. Capture the topic again.');
    }
    const { topic, partitions, eventTime, follow, keys } = (this.header = line);
    this.partitions = partitions.length;
    this.sink.onTopic?.(topic);
    this.sink.declare({
      name: topic,
      topic,
      partitions: partitions.length,
      partition: "partition",
      offset: "offset",
      timestamp: "timestamp",
      ...(keys ? { key: "key" } : {}),
      ...(eventTime === null ? {} : { eventTime: `value.${eventTime}` }),
      ...(follow ? { arrivalTime: "arrival" } : {}),
    });
  }

  /** Such a value tells nothing of the payload's size. */
  private keepsOnlyTime(value: unknown): boolean {
    if (!isPlainObject(value)) return false;
    for (const name in value) if (name !== this.header!.eventTime) return false;
    return true;
  }

  /** A later release may add events without changing the version, so unknown ones are passed over. */
  private event(line: Line): void {
    const { event, count } = line;
    if (event === "end") this.ended = true;
    if (event === "partitions" && typeof count === "number") this.grow(count, line.at);
    if (event === "batches") this.measure(line);
    if (event === "deleted") this.notes.add("Kafka deleted some records before the capture could read them.");
    if (event === "outage" && this.header!.follow) {
      this.notes.add("The capture lost its connection for a while, so some records were seen later than they arrived.");
    }
  }

  private grow(count: number, at: unknown): void {
    if (count > 0 && count <= this.partitions) return;
    this.sink.declare({ partitions: count });
    const noticedMs = isTime(at) && isTime(this.header!.startedAt) && at >= this.header!.startedAt ? at : Infinity;
    for (; this.partitions < count; this.partitions++) this.sink.added?.set(this.partitions, noticedMs);
  }

  private measure({ partition, bytes, records }: Line): void {
    const { sizes } = this.sink;
    const arePaired = Array.isArray(bytes) && Array.isArray(records) && bytes.length === records.length;
    if (arePaired) bytes.forEach((size, at) => sizes?.addBatch(partition, size, records[at]));
    else sizes?.addDamaged();
  }
}
