/** A time, given as an instant or as how long after the job's first start. */
export type Moment = { readonly epochMs: number } | { readonly afterMs: number };

export function timeOf(moment: Moment, startMs: number): number {
  return "epochMs" in moment ? moment.epochMs : startMs + moment.afterMs;
}

export interface Restart {
  readonly at: Moment;
  readonly downMs: number;
  /** A savepoint is taken as the job stops. A failure goes back to the last checkpoint. */
  readonly from: "savepoint" | "checkpoint";
  /** Of every source, from then on. */
  readonly parallelism?: number;
  /** Whether the final watermark is sent before the savepoint. */
  readonly drain: boolean;
}

/**
 * Flink's ticks come at a fixed delay, so each interval is a little longer than it was set to be. That shows only where
 * a whole number of intervals is compared with a timeout.
 */
export type TimerMode = "real" | "exact";

/** What happens to a job while it runs. */
export interface History {
  readonly checkpointIntervalMs?: number;
  /** In order of time. */
  readonly restarts?: readonly Restart[];
  /** By default, real. */
  readonly timers?: TimerMode;
}

/** A restart that has happened. Times are epoch milliseconds. */
export interface RestartInfo {
  readonly from: "savepoint" | "checkpoint";
  /** When the job stopped or failed. */
  readonly at: number;
  /** When the state that it went back to was taken. If no checkpoint had completed, this is the job's start. */
  readonly stateAt: number;
  readonly resumedAt: number;
  /** Of every source from then on, if it was changed. */
  readonly parallelism?: number;
  /** Set if the final watermark was sent before the savepoint. */
  readonly drain?: true;
  /** The records that had been read since that state was taken. */
  readonly readAgain: number;
  /** The last watermark before the stop, apart from a drain's. */
  readonly watermark: number | null;
}
