import type { SourceTask } from "../../engine/source-task.js";
import { StoredTopic } from "../connectors/topic.js";
import type { Cluster } from "../session/cluster.js";
import { scanOf } from "../session/scan-producer.js";
import type { StatementJob } from "../session/statement-job.js";

/** Moves the clock until the jobs have read all that their topics hold, or nothing will let them. */
export function catchUp(cluster: Cluster, jobs: readonly StatementJob[]): void {
  for (;;) {
    const nextMs = Math.min(...jobs.map(nextChanceMs));
    if (nextMs === Infinity) return;
    cluster.advanceTo(Math.max(cluster.nowMs + 1, nextMs), 1);
  }
}

/** The job's sources that have records left, or have yet to finish after their last. A table that makes its rows up never runs out of them. */
export function sourcesBehind({ job }: StatementJob): SourceTask[] {
  return job.graph.sources.filter(
    ({ remaining, finished, source: { node, feed } }) =>
      (remaining > 0 || (feed.ended && !finished)) && scanOf(node)?.topic instanceof StoredTopic,
  );
}

/** A time up to which the job can run without passing the watermark that follows its last record. */
function nextChanceMs(statement: StatementJob): number {
  const { job, status } = statement;
  const behind = status === "RUNNING" ? sourcesBehind(statement) : [];
  if (behind.length === 0) return Infinity;
  const readMs = Math.min(job.restarts.nextMs, ...behind.map((source) => source.nextTime()));
  const dueMs = job.timers.hasDue(true) ? Math.min(readMs, job.timers.nextMs()) : readMs;
  const ticks = nextTicksMs(statement);
  return ticks.length > 0 ? Math.max(dueMs, Math.min(...ticks) - 1) : dueMs;
}

/** When each source next emits its watermark. A timer runs before the records of its own millisecond, so one that is due now is past. */
export function nextTicksMs({ job }: StatementJob): number[] {
  const { startMs, nowMs } = job.timers;
  const ageMs = Math.max(0, nowMs - startMs);
  return job.graph.sources
    .map(({ strategy }) => strategy.intervalMs)
    .filter((intervalMs) => intervalMs > 0 && intervalMs < Infinity)
    .map((intervalMs) => startMs + (Math.floor(ageMs / intervalMs) + 1) * intervalMs);
}
