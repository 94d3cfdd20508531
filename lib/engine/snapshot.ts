import type { RestartInfo } from "../plan/history.js";
import type { FiredWindows } from "./fired-windows.js";
import type { StateStore } from "./operators/state.js";
import type { TimerQueue } from "./operators/timers.js";
import type { Assignment } from "./reader/assignment.js";

/**
 * What a checkpoint or a savepoint holds, by the ids of the nodes. It has no source's watermark and no idle timer.
 * It is the job's live state and no copy, so the job cannot run on, and it can be restored once.
 */
export interface Snapshot {
  readonly takenAtMs: number;
  readonly sources: ReadonlyMap<string, SourceSnapshot>;
  readonly operators: ReadonlyMap<string, OperatorSnapshot>;
  /** The rest is for the tables. This is the `origin` of the next record, since rows in state remember theirs. */
  readonly nextOrigin: number;
  readonly watermark: RestartInfo["watermark"];
  readonly drained: boolean;
}

export interface SourceSnapshot {
  readonly assignment: Assignment;
  /** Without it, the source starts as a new one does. That suits a new log that begins at the saved offsets. */
  readonly position?: Position;
}

/** How far a log has been read. */
export interface Position {
  /** By partition, the first position that is still to read. */
  readonly starts: readonly number[];
  /** Records that the startup mode skipped, and those together with the records read. */
  readonly skipped: number;
  readonly consumed: number;
  readonly highestEventTime: number;
}

export interface OperatorSnapshot {
  readonly state: StateStore;
  readonly timers: readonly TimerQueue<unknown>[];
  /** Flink does not know these. They tell a window that fires again from one that fires for the first time. */
  readonly fired: FiredWindows;
}
