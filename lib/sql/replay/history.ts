// A replay's options for how its data is read, and for what happens to its jobs.
import type { History } from "../../plan/history.js";
import type { ReadSettings } from "../../plan/source.js";
import { toHistory, toRestarts, type HistoryOptions } from "../../stream/history.js";
import { toReadSettings, type ReadOptions } from "../../stream/read.js";
import type { Spelling } from "../../text/spelling.js";

export type ReplayHistoryOptions = Pick<ReadOptions, "backlog" | "throughput" | "fetchSize" | "backPressure"> &
  Pick<HistoryOptions, "restarts" | "checkpointInterval">;

export const REPLAY_HISTORY_OPTIONS = [
  "backlog",
  "throughput",
  "fetchSize",
  "backPressure",
  "restarts",
  "checkpointInterval",
];

export interface ReplayHistory extends History {
  readonly read: Partial<ReadSettings>;
}

/** Checks them, and that they leave `start` open. Whether a failover has checkpoints is left open, since the script may set their interval. */
export function replayHistoryOf(options: ReplayHistoryOptions, start: unknown, spelling: Spelling): ReplayHistory {
  const { backlog, throughput, fetchSize, backPressure, restarts, checkpointInterval } = options;
  const read = toReadSettings({ backlog, throughput, fetchSize, backPressure }, spelling);
  if (read.backlogMs && start !== undefined) {
    const both = `${spelling.where("backlog")} and ${spelling.where("start")}`;
    throw new RangeError(`${both} both say when the job starts. Give one of them.`);
  }
  const isPaced = read.throughput === undefined ? read.backlogMs === Infinity : read.throughput !== Infinity;
  if (read.backPressure === true && !isPaced) {
    const remedy = `Give the records a second that a subtask gets through, in ${spelling.where("throughput")}.`;
    throw new RangeError(`${spelling.where("backPressure")} says that the throughput is set downstream. ${remedy}`);
  }
  return {
    read,
    ...toHistory({ checkpointInterval }, spelling),
    restarts: restarts === undefined ? undefined : toRestarts(restarts, spelling),
  };
}

/** Whether a job may then be behind its data when the last record arrives. */
export function fallsBehind({ read, restarts = [] }: ReplayHistory): boolean {
  return Object.keys(read).length > 0 || restarts.length > 0;
}
