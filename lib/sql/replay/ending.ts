import { GeneratedTopic } from "../connectors/generated.js";
import type { Cluster } from "../session/cluster.js";
import type { StatementJob } from "../session/statement-job.js";

export interface Ending {
  /** -Infinity if no record arrives after the start. */
  readonly lastRecordMs: number;
  readonly hasData: boolean;
  /** Whether the script has moved the clock itself. */
  readonly paced: boolean;
  readonly advanceMs?: number;
}

/** How long tables that make up their rows run, when no data says. */
const DEFAULT_ADVANCE_MS = 60_000;

/** Moves the clock to the last record, and no further than it takes for its watermarks to be emitted. */
export function runToEnd(cluster: Cluster, jobs: readonly StatementJob[], ending: Ending): void {
  const { lastRecordMs, hasData, paced, advanceMs } = ending;
  if (lastRecordMs > cluster.nowMs) cluster.advanceTo(lastRecordMs);
  const generates = jobs.some(({ reads }) => reads.some((topic) => topic instanceof GeneratedTopic));
  const needsTime = jobs.length > 0 && !paced && (!hasData || (generates && lastRecordMs === -Infinity));
  const afterMs = advanceMs ?? (needsTime ? DEFAULT_ADVANCE_MS : 0);
  if (!hasData || afterMs > 0) return cluster.advanceTo(cluster.nowMs + afterMs);

  // Data that a table would skip arrives a millisecond after the start.
  if (lastRecordMs === -Infinity) cluster.advanceTo(cluster.nowMs + 1);
  // A watermark may release rows that another job reads, and then that job's watermark is due.
  let due = jobs;
  for (let round = 0; round < jobs.length && due.length > 0; round++) {
    const running = due.filter(({ status }) => status === "RUNNING");
    cluster.advanceTo(Math.max(cluster.nowMs, ...running.map(nextEmissionMs)));
    const written = due.flatMap(({ writes }) => writes);
    due = jobs.filter(({ reads }) => reads.some((topic) => written.includes(topic)));
  }
}

/** A timer runs before the records of its own millisecond, so the one that is due now is past. */
function nextEmissionMs({ job }: StatementJob): number {
  const { startMs, nowMs } = job.timers;
  const intervals = job.graph.sources.map(({ strategy }) => strategy.intervalMs);
  const ticks = intervals
    .filter((intervalMs) => intervalMs > 0 && intervalMs < Infinity)
    .map((intervalMs) => startMs + (Math.floor((nowMs - startMs) / intervalMs) + 1) * intervalMs);
  return Math.max(nowMs, ...ticks);
}
