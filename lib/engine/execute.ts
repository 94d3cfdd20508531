import type { Plan } from "../plan/plan.js";
import { formatCount } from "../text/words.js";
import { formatInstant } from "../time/format.js";
import { FINAL_WATERMARK } from "./watermarks/generator.js";
import { Job, type JobOptions } from "./job.js";

export interface Execution extends JobOptions {
  /** Without it, the run goes on until nothing more can change. */
  readonly durationMs?: number;
  readonly bounded: boolean;
  /** What `run.pending` lists. By default, what waits in the last windows and in the last operator. */
  readonly pendingIn?: "every operator";
}

const ENDED_IDLE =
  "An operator never got the final watermark, so whatever waits for it stays pending: Flink discards the final " +
  "watermark of a source subtask that is idle when the stream ends. To avoid this, remove withIdleness (or a custom " +
  "generator's markIdle) from the source, lengthen the idle timeout, or end the run before the source goes idle.";

/** Runs a plan to its end. */
export function execute(plan: Plan, execution: Execution): Job {
  const { durationMs, bounded, onProgress } = execution;
  onProgress?.(0, 0);
  let job: Job | undefined;
  try {
    job = new Job(plan, execution, durationMs ?? Infinity);
    if (durationMs !== undefined) job.advanceTo(job.startMs + durationMs);
    else if (bounded) job.readAll();
    else job.settle();
    if (durationMs === undefined && job.remaining() > 0) job.assumptions.push(neverRead(job));
    for (const timeMs of job.restarts.left)
      job.assumptions.push(`The restart at ${formatInstant(timeMs)} never happens: the job has ended by then.`);
    if (bounded) {
      job.finish();
      const { observed, operators } = job.graph;
      if ([observed, ...operators].some(({ watermark }) => watermark !== FINAL_WATERMARK))
        job.assumptions.push(ENDED_IDLE);
    }
    return job;
  } finally {
    onProgress?.(1, job?.records.length ?? 0);
  }
}

function neverRead(job: Job): string {
  const subject = formatCount(job.remaining(), "record was", "records were");
  const isUndiscovered = job.graph.sources.some((source) => source.addedPartitions().some(({ at }) => at === null));
  return isUndiscovered
    ? `${subject} never read: the job does not look for partitions that are added while it runs.`
    : `${subject} never read: alignment paused a partition, and the slowest one never caught up or went idle.`;
}
