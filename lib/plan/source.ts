import type { Row, RowKind, Selector } from "./element.js";
import type { Moment } from "./history.js";
import type { StrategySpec } from "./strategy.js";

/** One topic and how it is read. A setting left undefined takes the platform's default. */
export interface SourceNode {
  readonly kind: "source";
  readonly name?: string;
  readonly producer: Producer;
  readonly partitioning?: Partitioning;
  /** Zero makes each record visible as it arrives. */
  readonly commitIntervalMs?: number;
  readonly read: Partial<ReadSettings>;
  readonly strategy?: StrategySpec;
  /** Set in a batch job, which is meant to have no watermark but the final one. */
  readonly batch?: boolean;
}

export interface Partitioning {
  readonly key: Selector;
  readonly partitions: number;
  readonly schemaId?: number;
}

export interface ReadSettings {
  /** A number starts each partition at its first record that arrived at or after that time. */
  readonly startup: "earliest" | "latest" | number;
  /** How long the producer had been writing when the job started. Infinity is until it had written all. */
  readonly backlogMs: number;
  /** Records per second, per subtask. */
  readonly throughput: number;
  /** Records taken from one partition before moving to the next. Infinity reads in arrival order. */
  readonly fetchSize: number;
  readonly parallelism: number;
  /** True if `throughput` is set downstream. In a stall, nothing is read at all. */
  readonly backPressure: boolean | readonly Stall[];
  /** Decides which subtask reads partition 0. Null leaves that to the feed's own topic. */
  readonly topic: string | null;
  /** Whether each partition, and then each subtask, finishes by itself. */
  readonly bounded: boolean;
  /** The partitions from this one on come into being with their first record. */
  readonly initialPartitions: number;
  /** Zero looks for partitions only when the job starts. */
  readonly discoveryIntervalMs: number;
  /** In place of `READ_AHEAD_RECORDS`, for a scale model of a longer topic. */
  readonly readAhead?: number;
  /** Real subtasks do not keep one pace. Each in turn reads at `throughput` times one of these. */
  readonly paceFactors?: readonly number[];
}

export interface Stall {
  readonly at: Moment;
  readonly durationMs: number;
}

/** Whatever writes a topic: rows, a generator, a SQL table. */
export interface Producer {
  /** A continuous writer commits on the platform's interval; other rows are visible at once. */
  readonly continuous: boolean;
  /** The payload's column names. */
  readonly columns: readonly string[];
  /** The column that event time comes from, if it is one. */
  readonly eventTimeColumn?: string;
  /** The same producer from its first record, where it and not the reader decides where to start. */
  fromEarliest?(): Producer;
  /** Starts a fresh log for one run. */
  open(settings: ProducerSettings): Feed;
}

export type Partitioner = (key: unknown) => number;

export interface ProducerSettings {
  readonly seed: number;
  readonly commitIntervalMs: number;
  /** Set when the plan places records by key. */
  readonly placement?: { readonly key: Selector; readonly partitions: number; readonly partitionOf: Partitioner };
  /** How this platform places a key among `partitions`. */
  partitioner(partitions: number): Partitioner;
  assume(text: string): void;
}

/** What a recording knows of the topic that it was made from. */
export interface TopicFacts {
  readonly topic?: string;
  /** By partition, when it was added. -Infinity is before the recording began. */
  readonly createdMs?: readonly number[];
  readonly recordBytes?: RecordBytes;
}

/** The mean size of a record in a fetch, which is after compression. */
export interface RecordBytes {
  readonly byPartition: readonly number[];
  readonly measured: boolean;
  /** Whole sentences on where the sizes come from. */
  readonly basis: string;
}

/** One run's view of a topic. */
export interface Feed extends TopicFacts {
  /** Set if the records were recorded, so that a run has to assume how they were read. */
  readonly replayed?: boolean;
  readonly log: LogColumns;
  readonly partitions: number;
  /** Set when the data names its partitions instead of numbering them. */
  readonly partitionNames?: readonly string[];
  /** When the producer began to write, or null if it never did. */
  readonly startMs: number | null;
  /** False if the producer writes for ever. */
  readonly finite: boolean;
  /** True once a bounded source's log is complete. The source then ends with the final watermark. */
  readonly ended?: boolean;
  /** Whether one partition of it is, if some are complete before the rest. */
  isComplete?(partition: number): boolean;
  readonly payload: Payload;
  /** The records' Kafka key. */
  readonly key: Selector | null;
  /** Makes sure the log holds every record visible at or before `timeMs`. It may hold later ones too. */
  fill(timeMs: number, onProgress?: (fraction: number) => void): void;
  /** Set if the records are made as they are needed. */
  readonly rolling?: Rolling;
  /** Set once the log holds a record whose event time is NaN, as for a NULL rowtime in SQL. */
  readonly lacksEventTimes?: boolean;
  /** Records of the topic that are before where reading starts, and so not in the log. */
  readonly skipped?: number;
  /** When a record that is written, but not yet in the log, becomes visible. */
  readonly nextVisibleMs?: number;
}

/** Lets a run that keeps no records hold only those it has not read yet. */
export interface Rolling {
  /** About how many records the producer writes up to `timeMs`. */
  expected(timeMs: number): number;
  /** Does a part of what `fill` would. Returns whether there is more to do. */
  extend(timeMs: number): boolean;
  /** Takes the first `count` records off the log. */
  forget(count: number): void;
}

/** All partitions of a topic as columns, in the order records became visible. Arrays may be longer than `length`. */
export interface LogColumns {
  readonly length: number;
  readonly partition: Int32Array;
  readonly eventTime: Float64Array;
  readonly arrivalTime: Float64Array;
  readonly visibleTime: Float64Array;
  /** Without it, each partition's offsets count from zero. */
  readonly offset?: Float64Array;
}

/** The user's own columns, by position in the log. Values are looked up or generated only when asked for. */
export interface Payload {
  /** The columns to show in `run.records`. */
  readonly names: readonly string[];
  column(name: string): (index: number) => unknown;
  row(index: number): Row;
  /** Set for a changelog. */
  kind?(index: number): RowKind;
}
