import type { TopicSizes } from "./topic/sizes.js";

/** What a format knows about its file, besides the rows. Column names are as the rows have them, with dots for nesting. */
export interface Facts {
  /** The topic, or whatever else should name the source. */
  readonly name?: string;
  readonly topic?: string;
  /** How many partitions there are, empty ones included. */
  readonly partitions?: number;
  readonly partition?: string;
  readonly offset?: string;
  readonly key?: string;
  /** The Kafka timestamp, in epoch milliseconds. It is the event time if the payload has none, and else the arrival. */
  readonly timestamp?: string;
  /** Set only where the file itself says which column this is. */
  readonly eventTime?: string;
  readonly arrivalTime?: string;
  /** Set where every value is text, so that a column of numbers has to be recognised as one. */
  readonly untyped?: boolean;
  /** Set if the broker gave the timestamps. */
  readonly appendTime?: boolean;
  /** Something the user should be told. */
  readonly note?: string;
}

/** Takes the rows of a file. `line` is the line a row starts on, or in a binary file the row's number, from 1. */
export interface RowSink {
  /** Call before the first row; a `note` or `partitions` may come at any time. Later facts add to earlier ones. */
  declare(facts: Facts): void;
  /**
   * Values are text, numbers, bigints, booleans, Dates, null or plain objects, whose fields become columns such as
   * `value.event_time`. Text that holds a JSON object counts as that object. A null `value` is a tombstone.
   * A JSON file gives the row's `text` too.
   */
  row(values: Readonly<Record<string, unknown>>, line: number, text?: string): void;
  /** A row that cannot be read. Throws, unless the user asked to skip such rows. `reason` is a sentence. */
  bad(reason: string, line: number, text?: string): void;
  /** The output of a Kafka tool adds each of its records here too, and its batches if it has them. */
  readonly sizes?: TopicSizes;
  /** The partitions that were added while a capture followed, and when it noticed each. */
  readonly added?: Map<number, number>;
  /** Set on a sink that takes several topics. The rows, sizes and partitions that follow are this one's. */
  onTopic?(name: string): void;
}

/** Takes the rows of a table of text, which are too many to make an object of each. */
export interface CellSink extends Omit<RowSink, "row"> {
  /** Cell `i` is `text` from `bounds[2 * i]` to `bounds[2 * i + 1]`. `names` is the same for every row. */
  cells(names: readonly string[], text: string, bounds: Int32Array, line: number): void;
}

/** A format that is read line by line. Lines come decoded, without their line ends, blank ones too. */
export interface LineFormat {
  /** The value of the `format` option. */
  readonly name: string;
  /** `lines` are the file's first few hundred that are not blank. */
  matches(lines: readonly string[]): boolean;
  open(sink: RowSink, lines: readonly string[]): LineReader;
}

export interface LineReader {
  /** `torn` is set for a last line with no line end, which a writer may have been stopped in. */
  line(text: string, number: number, torn: boolean): void;
  end(): void;
}

/** A whole file, with random access. */
export interface ByteSource {
  readonly byteLength: number;
  slice(start: number, end?: number): Promise<ArrayBuffer>;
}

export interface BinaryFormat {
  readonly name: string;
  /** `head` is the file's first bytes: 64 or more, if it has them. */
  matches(head: Uint8Array): boolean;
  read(file: ByteSource, sink: RowSink): Promise<void>;
}
