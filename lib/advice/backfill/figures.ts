import { totalsOf } from "../../tables/counts.js";
import type { Run } from "../../tables/run.js";
import { peakOf, peakStateBytes, readingTime } from "../rerun.js";
import type { Reading } from "./readings.js";
import type { SetUp } from "./set-up.js";
import { fetchSizesOf } from "./trials.js";

export const FIGURES = ["late", "dropped", "peakLag", "catchUp", "peakStateBytes"] as const;

export const RUN_COLUMNS = ["throughput", "fetchSize", "backPressure", "slowSubtask", "records", ...FIGURES] as const;

/** One backfill: how it was read, and what came of it. */
export interface BackfillRun extends Readonly<Record<(typeof FIGURES)[number], number>> {
  /** `null` is no limit. */
  readonly throughput: number | null;
  /** The mean over the first source's partitions, or `null` for arrival order. */
  readonly fetchSize: number | null;
  readonly backPressure: boolean;
  /** 0 if the subtasks with even numbers read more slowly than `throughput`, 1 if the others do, or else `null`. */
  readonly slowSubtask: number | null;
  /** Fewer than the topic has, if alignment paused a partition for good. */
  readonly records: number;
}

export function figuresOf({ trials }: SetUp, reading: Reading, run: Run): BackfillRun {
  const [topic] = trials.topics;
  const sizes = fetchSizesOf(topic, reading);
  return {
    throughput: reading.throughput === Infinity ? null : reading.throughput,
    fetchSize: sizes ? Math.round(sizes.reduce((sum, size) => sum + size, 0) / sizes.length) : null,
    backPressure: (topic.backPressure ?? reading.backPressure) === true,
    slowSubtask: reading.slow?.subtask ?? null,
    ...totalsOf(run),
    peakLag: peakOf(run, "eventTimeLag"),
    catchUp: readingTime(run),
    peakStateBytes: peakStateBytes(run),
  };
}
