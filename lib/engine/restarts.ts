import { timeOf, type Restart, type RestartInfo } from "../plan/history.js";
import { formatInstant } from "../time/format.js";
import type { Graph } from "./graph.js";
import type { Snapshot } from "./snapshot.js";
import type { JobContext } from "./task.js";

/** When and how a job comes back. */
export interface Resumption {
  readonly atMs: number;
  readonly parallelism?: number;
  readonly wasDown: boolean;
}

/** What it takes of a job to restart it. */
export interface Restartable extends JobContext {
  readonly graph: Graph;
  readonly onCheckpoint?: () => void;
  readonly onRestart?: (restart: RestartInfo) => void;
  /** Moves the clock, with no restart on the way. */
  runTo(timeMs: number): void;
  savepoint(drain?: boolean): Snapshot;
  /** Builds the job anew. With no snapshot, it starts as it did at first. */
  resume(saved: Snapshot | undefined, resumption: Resumption): void;
  /** The same job at its first start, over the same logs, with no restarts planned and no tables kept. */
  rerun(): Restartable;
}

/** A restart, with all that it takes to repeat its effect on the job's state. */
interface Step extends Resumption {
  /** The time of the snapshot, or null if none was taken since the job last started. */
  readonly snapshotMs: number | null;
  readonly drain: boolean;
  /** False if the job has never had a snapshot. */
  readonly restores: boolean;
  readonly nextOrigin: number;
}

/**
 * Carries out a job's planned restarts. State holds users' own objects, which cannot be copied, so a failover gets its
 * checkpoint from a second run of the job, which stops there.
 */
export class Restarts {
  readonly done: RestartInfo[] = [];
  private readonly steps: Step[] = [];
  private readonly timesMs: number[];
  /** The next failover's checkpoint, once the job has passed it. */
  private passedMs = -Infinity;

  /** `restored` is another job's savepoint, if this one starts from that. */
  constructor(
    private readonly job: Restartable,
    private readonly planned: readonly Restart[],
    restored?: Snapshot,
  ) {
    this.timesMs = timesOf(planned, job.startMs);
    if (!restored) return;
    const { takenAtMs: at, watermark, drained } = restored;
    const resumedAt = job.startMs;
    this.done.push({
      from: "savepoint",
      at,
      stateAt: at,
      resumedAt,
      ...(drained && { drain: true }),
      readAgain: 0,
      watermark,
    });
  }

  /** The times of those that have not happened. */
  get left(): number[] {
    return this.timesMs.slice(this.steps.length);
  }

  get nextMs(): number {
    return this.timesMs[this.steps.length] ?? Infinity;
  }

  /** Those that are due up to and including `untilMs`. A job that has finished is not restarted. */
  carryOut(untilMs: number): void {
    const { job } = this;
    while (this.nextMs !== Infinity) {
      const restart = this.planned[this.steps.length];
      const checkpointMs = restart.from === "checkpoint" ? this.lastCheckpointBefore(this.nextMs) : null;
      if (checkpointMs !== null && checkpointMs > this.passedMs && checkpointMs <= untilMs) {
        job.runTo(checkpointMs);
        this.passedMs = checkpointMs;
        job.onCheckpoint?.();
      }
      if (this.nextMs > untilMs) return;
      job.runTo(this.nextMs);
      if (job.graph.sources.every(({ finished }) => finished)) return;
      this.restart(restart, restart.from === "savepoint" ? this.nextMs : checkpointMs);
    }
  }

  private restart({ from, downMs, drain, parallelism }: Restart, snapshotMs: number | null): void {
    const { job } = this;
    const at = job.timers.nowMs;
    const last = this.steps.at(-1);
    const stateAt = snapshotMs ?? this.done.at(-1)?.stateAt ?? job.startMs;
    const step: Step = {
      atMs: at + downMs,
      parallelism: parallelism ?? last?.parallelism,
      wasDown: downMs > 0 || from === "checkpoint" || (last?.wasDown ?? false),
      snapshotMs,
      drain,
      restores: snapshotMs !== null || (last?.restores ?? this.done.length > 0),
      nextOrigin: job.records.nextOrigin,
    };
    const { watermark } = job.graph.observed;
    const readBefore = recordsRead(job.graph);
    const saved = from === "savepoint" ? job.savepoint(drain) : this.checkpointOf(step);
    if (from === "savepoint") job.onCheckpoint?.();
    job.resume(saved, step);
    const info: RestartInfo = {
      from,
      at,
      stateAt,
      resumedAt: step.atMs,
      ...(parallelism !== undefined && { parallelism }),
      ...(drain && { drain }),
      readAgain: Math.max(0, readBefore - recordsRead(job.graph)),
      watermark: Number.isFinite(watermark) ? watermark : null,
    };
    this.steps.push(step);
    this.done.push(info);
    job.onRestart?.(info);
  }

  /** One that is due at the very instant of a failure does not complete. */
  private lastCheckpointBefore(timeMs: number): number | null {
    const { checkpointIntervalMs, timers } = this.job;
    const count = Math.ceil((timeMs - timers.startMs) / checkpointIntervalMs) - 1;
    return count > 0 && Number.isFinite(count) ? timers.startMs + count * checkpointIntervalMs : null;
  }

  /** To the state, each earlier failover is a stop at its checkpoint. A start that took no snapshot left no trace. */
  private checkpointOf(failover: Step): Snapshot | undefined {
    if (!failover.restores) return undefined;
    const twin = this.job.rerun();
    const steps = [...this.steps, failover];
    let saved = steps[0].restores && steps[0].snapshotMs === null ? twin.savepoint() : undefined;
    for (const [i, { snapshotMs, drain }] of steps.entries()) {
      if (snapshotMs === null) continue;
      if (i > 0) {
        twin.resume(saved, steps[i - 1]);
        twin.records.continueFrom(steps[i - 1].nextOrigin);
      }
      twin.runTo(snapshotMs);
      saved = twin.savepoint(drain);
    }
    return saved;
  }
}

function recordsRead({ sources }: Graph): number {
  return sources.reduce((sum, { consumed }) => sum + consumed, 0);
}

function timesOf(planned: readonly Restart[], startMs: number): number[] {
  let runningFromMs = startMs;
  return planned.map(({ at, downMs }, i) => {
    const timeMs = timeOf(at, startMs);
    if (timeMs < runningFromMs) {
      const before = i === 0 ? "the job starts" : "the job is back from the one before it";
      throw new RangeError(
        `restarts: number ${i + 1} is at ${formatInstant(timeMs)}, before ${before} at ${formatInstant(runningFromMs)}. ` +
          "List the restarts in order of time, each while the job runs.",
      );
    }
    runningFromMs = timeMs + downMs;
    return timeMs;
  });
}
