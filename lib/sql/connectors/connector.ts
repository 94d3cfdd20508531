import type { Options } from "../catalog/options.js";
import type { Metadata } from "./metadata.js";

/** An `upsert` table gives "+U" and "-D" by primary key. A `retract` table takes each old row back itself. */
export type ChangelogMode = "append" | "upsert" | "retract";

/** A place in each partition. `latest` is where it ends when the job starts. */
export type Position =
  | "earliest"
  | "latest"
  | { readonly timestampMs: number }
  /** By partition. One that is not listed has its earliest. */
  | { readonly offsets: ReadonlyMap<number, number> };

export interface Range {
  readonly start: Position;
  /** Undefined if the source never ends. */
  readonly end?: Position;
}

/** `assume` takes the rest of a sentence that starts with the table's name. */
export type ReadRange = (options: Options, assume: (text: string) => void) => Range;

/** What a connector's behaviour may depend on. */
export interface TableFacts {
  readonly options: Options;
  /** Whether it has a primary key. */
  readonly keyed: boolean;
  /** Whether its format describes changes, as Debezium's does. */
  readonly changeFormat: boolean;
  /** Whether the job runs in batch mode. */
  readonly batch: boolean;
}

/** What one of Flink's connectors does. */
export interface Connector {
  readonly name: string;
  /** Set if Tidemark does not know it, so that all the rest is assumed. */
  readonly assumed?: boolean;
  /** Set if it makes its rows up. */
  readonly generates?: boolean;
  /** Set if Flink can only write it, or only read it. */
  readonly only?: "sink" | "source";
  /**
   * Whether it is SupportsWatermarkPushDown, and so has a generator for each split and lets a NULL rowtime through.
   * Otherwise a WatermarkAssignerOperator follows the source, and a NULL rowtime fails the job.
   */
  readonly pushdown: boolean;
  /** Set if it is read by KafkaSource, whose enumerator deals out the partitions and looks for new ones. */
  readonly kafkaSource?: boolean;
  /** Where it starts and ends. */
  readonly range: ReadRange;
  /** Whether one subtask reads it, whatever the parallelism. */
  readonly serial?: (facts: TableFacts) => boolean;
  readonly source: (facts: TableFacts) => ChangelogMode;
  /** What it takes as a sink. One that takes `append` refuses a query that updates its rows. */
  readonly sink: (facts: TableFacts) => ChangelogMode;
  /** Set if it keeps one row for each primary key, so that a scan of inserts finds only the current ones. */
  readonly storesByKey?: boolean;
  /** When readers see what it writes: `transaction` is Kafka's, which hides rows only from those who ask for that. */
  readonly commits?: "checkpoint" | "transaction";
  /** Whether it is a LookupTableSource. */
  readonly lookup: boolean;
  readonly metadata?: Metadata;
  /** Set if Tidemark knows all its metadata and its options about time, so that any other is a mistake. */
  readonly closed?: boolean;
}
