import type { ColumnTable } from "arquero";
import type { Execution } from "../engine/execute.js";
import type { RestartInfo } from "../plan/history.js";
import type { AnyTableName } from "../plan/keep.js";
import type { Plan } from "../plan/plan.js";
import type { ConfluentRules, Platform } from "../plan/platform.js";
import type { FlinkVersion } from "../plan/versions.js";
import type { ReadingInfo } from "./reading.js";

export type { ReadingInfo, RestartInfo };

/** The settings one source ran with, after the platform's defaults were applied. Durations are milliseconds. */
export interface SourceInfo {
  /** The value of the `source` column in every table. */
  readonly name: string;
  readonly partitions: number;
  /** The name of each partition, when the data named them instead of numbering them. */
  readonly partitionNames?: readonly string[];
  /** At the job's first start. */
  readonly parallelism: number;
  /** The strategy as it would be written, such as `boundedOutOfOrderness("10s")`. */
  readonly strategy: string;
  /** What makes its watermarks: `adaptive` is `sourceWatermark()`, `expression` a SQL one. `null` if observed. */
  readonly generator: "none" | "bounded" | "adaptive" | "expression" | "custom" | null;
  /** Whether its watermarks are assigned after the source, by subtask, so that its partitions have none. */
  readonly afterSource: boolean;
  /** `null` when the strategy has no fixed bound. */
  readonly bound: number | null;
  /** If it has one. Of a timeout that grows, the least. */
  readonly idleTimeout?: number;
  /** Not known of a run that was observed, or saved by an earlier release. */
  readonly reading?: ReadingInfo;
}

/** What was run, and over which stretch of processing time (epoch milliseconds). */
export interface RunInfo {
  readonly platform: Platform;
  /** On Confluent, the rules that applied. A saved run that lacks this had those of 2024. */
  readonly confluentRules?: ConfluentRules;
  /** Whose rules applied. Not known of a run that was observed, or saved in format 1. */
  readonly flinkVersion?: FlinkVersion;
  readonly seed: number;
  readonly start: number;
  readonly end: number;
  readonly sources: readonly SourceInfo[];
  /** In order of time, if there were any. */
  readonly restarts?: readonly RestartInfo[];
  /** The ids of the operators that follow the clock and not event time, if there are any. */
  readonly onClock?: readonly string[];
  /** Set if the run was seen in Flink and not simulated. A source's unknown `partitions` or `parallelism` is then 0. */
  readonly observed?: true;
  /** Set if the run kept no records. `dropped` counts every discard, as Flink's `numLateRecordsDropped` does. */
  readonly totals?: { readonly records: number; readonly late: number; readonly dropped: number };
}

/**
 * What it takes to run a run again.
 * @internal
 */
export interface Origin {
  readonly plan: Plan;
  readonly execution: Execution;
  /** Whether every source had given all it has. */
  readonly exhausted: boolean;
}

/**
 * The result of running a stream. Times are epoch milliseconds and durations are milliseconds.
 * A watermark is `null` until the first one and after a restart, and `Infinity` once a bounded stream has ended.
 */
export interface Run {
  /**
   * One row per record read, in processing order: `source`, `partition`, `offset`, `key`, `eventTime`,
   * `arrivalTime`, `processingTime`, `watermark`, `lag`, `outOfOrderness`, `late`, `dropped`, then the payload.
   */
  readonly records: ColumnTable;
  /**
   * One row per change of a watermark or state: `processingTime`, `scope` (`partition`, `subtask`, `operator`),
   * `source`, `partition`, `subtask`, `watermark`, `state` (`active`, `idle`, `paused`). Columns that do not apply
   * to a scope are `null`. Everything starts active with no watermark, and that start has no row.
   */
  readonly watermarks: ColumnTable;
  /**
   * One row per sample: `processingTime`, `watermark`, `eventTimeLag`, `processingLag`, `consumerLag`, `heldBy`,
   * `heldBySource`, `heldBySubtask`, and `skew`, `strategy` and `emission`, which sum to `eventTimeLag`.
   * Samples are taken just before and just after the watermark moves, so two may share a `processingTime`.
   */
  readonly lag: ColumnTable;
  /** One row per firing: `key`, `start`, `end`, `firedAt`, `firing` (`early`, `on-time`, `late`, `again`), `count`, then the aggregates. */
  readonly windows: ColumnTable;
  /** One row per window that holds records and has not fired: `key`, `start`, `end`, `count`, then the aggregates. */
  readonly pending: ColumnTable;
  /** The records at or behind the watermark, with `lateBy`. A late record still counts if its window is open. */
  readonly late: ColumnTable;
  /** The records an operator discarded, with `lateBy`: Flink's `sideOutputLateData`. */
  readonly dropped: ColumnTable;
  /**
   * One row per row the last operator emitted: `eventTime`, `processingTime`, `watermark`, then the row's own fields.
   * With no operator, this is `records`.
   */
  readonly output: ColumnTable;
  /**
   * One row per node of the job, upstream first: `id`, `name`, `kind`, `inputs`, `recordsIn`, `recordsOut`, `late`,
   * `dropped`, `inputWatermark`, `outputWatermark`, `watermarkDelay`, `peakState`, `peakStateBytes`.
   */
  readonly operators: ColumnTable;
  /** One row per sample of a node: `processingTime`, `operator`, `inputWatermark`, `outputWatermark`, `stateSize`. */
  readonly progress: ColumnTable;
  /**
   * Rows of `WaitRow`.
   * @internal
   */
  readonly waits: ColumnTable;
  /**
   * Rows of `GeneratorRow`.
   * @internal
   */
  readonly generators: ColumnTable;
  /**
   * Rows of `ReaderRow`.
   * @internal
   */
  readonly readers: ColumnTable;
  /**
   * The tables that the option `keep` left out.
   * @internal
   */
  readonly omitted?: readonly AnyTableName[];
  /**
   * A run that was loaded or observed has none.
   * @internal
   */
  readonly origin?: Origin;
  /** What was assumed instead of known, in words. */
  readonly assumptions: readonly string[];
  readonly info: RunInfo;
}
