import { numbers } from "../../tables/columns.js";
import type { Run, SourceInfo } from "../../tables/run.js";
import { firstRowFrom, restartBeforeRead, type Attempt } from "../../tables/waiting/history.js";

/** A row of `run.watermarks`, with NaN for null. */
export interface WatermarkChange {
  readonly timeMs: number;
  /** NaN for a subtask's own. */
  readonly partition: number;
  readonly subtask: number;
  readonly watermark: number;
  readonly isIdle: boolean;
}

/** The changes of one source's partitions and subtasks, from one time until before another. */
export function* changesOf({ watermarks }: Run, { name }: SourceInfo, fromMs: number, untilMs: number) {
  const [times, values] = ["processingTime", "watermark"].map((column) => numbers(watermarks, column));
  const [sourceOf, partitionOf, subtaskOf, stateOf] = ["source", "partition", "subtask", "state"].map((column) =>
    watermarks.getter(column),
  );
  for (let row = firstRowFrom(times, fromMs); times[row] < untilMs; row++) {
    if (sourceOf(row) !== name) continue;
    const change: WatermarkChange = {
      timeMs: times[row],
      partition: (partitionOf(row) as number | null) ?? NaN,
      subtask: subtaskOf(row) as number,
      watermark: values[row],
      isIdle: stateOf(row) === "idle",
    };
    yield change;
  }
}

/** How many subtasks a source had at this time. */
export function parallelismAt({ info }: Run, source: SourceInfo, timeMs: number): number {
  const rescale = info.restarts?.findLast(({ at, parallelism }) => at <= timeMs && parallelism !== undefined);
  return rescale?.parallelism ?? source.parallelism;
}

/** When the job last stopped before this time, or else its start. */
export function lastStopAt({ info }: Run, timeMs: number): number {
  return restartBeforeRead(info, timeMs)?.at ?? info.start;
}

/** When a partition or a subtask first had a watermark, or went idle. Infinity if it did neither. */
export interface Release {
  readonly atMs: number;
  readonly isIdle: boolean;
}

const NEVER: Release = { atMs: Infinity, isIdle: false };

interface Releases {
  readonly partitions: Release[];
  readonly subtasks: Release[];
}

/** Those of one attempt, by partition and by subtask. */
export function releasesOf(run: Run, source: SourceInfo, attempt: Attempt): Releases {
  const partitions = new Array<Release>(source.partitions).fill(NEVER);
  const subtasks = new Array<Release>(parallelismAt(run, source, attempt.from)).fill(NEVER);
  for (const { timeMs, partition, subtask, watermark, isIdle } of changesOf(
    run,
    source,
    attempt.restart.at,
    attempt.stopsAt,
  )) {
    const releases = Number.isNaN(partition) ? subtasks : partitions;
    const index = Number.isNaN(partition) ? subtask : partition;
    const hasWatermark = !Number.isNaN(watermark);
    // The old job's last changes share their time with the stop.
    if (!hasWatermark && !isIdle && timeMs === attempt.restart.at && index < releases.length) releases[index] = NEVER;
    else if ((hasWatermark || isIdle) && releases[index] === NEVER)
      releases[index] = { atMs: timeMs, isIdle: !hasWatermark };
  }
  return { partitions, subtasks };
}
