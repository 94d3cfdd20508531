import type { SourceTask } from "../engine/source-task.js";

/** How a source was read. The pace is that of the job's latest start. Times and durations are milliseconds. */
export interface ReadingInfo {
  /** Whether the job started with its topic's first record, some time after it, or after the last. */
  readonly kind: "live" | "backlog" | "backfill";
  /** Records a second for each subtask, if there was a limit. */
  readonly throughput?: number;
  /** The records of one fetch, as a mean over the partitions, unless it read in arrival order. */
  readonly fetchSize?: number;
  /** Set if that comes from sizes in bytes that were not measured. */
  readonly fetchEstimated?: true;
  /** `true` if the throughput was set downstream, or else the stalls in which nothing was read. */
  readonly backPressure?: true | readonly { readonly from: number; readonly to: number }[];
  /** For how long in all, in the subtask that was held up longest. */
  readonly backPressuredMs?: number;
  /** Set if each partition and subtask finished by itself. */
  readonly bounded?: true;
  /** The partitions that were added while the job ran. `at` is when it began to read one, or `null`. */
  readonly discovered?: readonly {
    readonly partition: number;
    readonly createdAt: number;
    readonly at: number | null;
  }[];
  /** With `discovered`, how often the job looked. Zero is never. */
  readonly discoveryInterval?: number;
}

export function readingOf(task: SourceTask): ReadingInfo {
  const { kind, pace, stalls, heldDownstream } = task.reading;
  const { throughput, fetchSizes, fetchEstimated } = pace;
  const { bounded, discoveryIntervalMs } = task.source.settings.read;
  const stretches = stalls.stretches.map(({ fromMs, untilMs }) => ({ from: fromMs, to: untilMs }));
  const discovered = task.addedPartitions();
  return {
    kind,
    ...(throughput !== Infinity && { throughput }),
    ...(fetchSizes && { fetchSize: Math.round(fetchSizes.reduce((sum, size) => sum + size) / fetchSizes.length) }),
    ...(fetchEstimated && { fetchEstimated }),
    ...((heldDownstream || stretches.length > 0) && {
      backPressure: heldDownstream || stretches,
      backPressuredMs: Math.round(task.backPressuredMs()),
    }),
    ...(bounded && { bounded }),
    ...(discovered.length > 0 && { discovered, discoveryInterval: bounded ? 0 : discoveryIntervalMs }),
  };
}
