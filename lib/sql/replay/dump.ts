import type { Feed } from "../../plan/source.js";

/** One record of a dump, or one row of a file. What the data does not tell is left out. */
export interface DumpRecord {
  readonly topic?: string;
  readonly partition?: number;
  readonly offset?: number;
  readonly timestamp?: number;
  /** Set if the broker gave the timestamp. */
  readonly appendTime?: boolean;
  readonly arrivalMs?: number;
  readonly key?: unknown;
  /** Text, or what a tool has made of it. `null` is a tombstone. */
  readonly value?: unknown;
  /** For a row of a JSON file, how it was written. */
  readonly text?: string;
  readonly headers?: Readonly<Record<string, unknown>>;
  /** Its line in a file of text, and otherwise its number. */
  readonly line: number;
}

export interface Contents {
  /** Records of Kafka, a file of JSON values, a file of named columns, or a program's own objects. */
  readonly kind: "kafka" | "json" | "table" | "objects";
  readonly records: readonly DumpRecord[];
  /** How many partitions each topic has. Data that names no topic is under `undefined`. */
  readonly partitions: ReadonlyMap<string | undefined, number>;
  /** What a file tells of each topic besides its records, by the topic's own partition numbers. Keyed as `partitions` is. */
  readonly topicFacts?: ReadonlyMap<string | undefined, Pick<Feed, "recordBytes" | "createdMs">>;
  /** Set where every value is text, as in CSV. */
  readonly textual?: boolean;
  /** Set if the arrival times are from a column that was chosen by its name alone. */
  readonly guessedArrival?: string;
  /** The column that stands for the Kafka timestamp, in a file that has none. */
  readonly timestampColumn?: string;
  readonly notes: readonly string[];
  /** Reads a column's times however the file writes them. NaN is no time. */
  readonly timeReader?: (column: string, zone: string) => ((value: unknown) => number) | undefined;
}

export interface DumpSource {
  /** The topics that it names. */
  topics(): readonly string[];
  /** `columns` are the table's, by which a file's header is known. */
  read(columns: readonly string[]): Contents;
  /** For a file of text that is neither JSON nor a Kafka tool's. */
  readonly lines?: () => string[];
}

/** A file's records, not yet decoded. The table that reads them in `sql.replay` says how. */
export interface Dump {
  /** The file's name, without its folder and extension. */
  readonly name?: string;
  /** The topics that its records are from, as far as the file says. */
  readonly topics: readonly string[];
}

export class FileDump implements Dump {
  readonly #source: DumpSource;

  constructor(
    source: DumpSource,
    readonly name?: string,
  ) {
    this.#source = source;
  }

  get topics(): readonly string[] {
    return this.#source.topics();
  }

  /** It holds all the records, so it is no field, which Node would print. */
  get source(): DumpSource {
    return this.#source;
  }
}
