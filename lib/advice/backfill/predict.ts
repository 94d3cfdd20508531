import type { ColumnTable } from "arquero";
import { usesEventTime } from "../../plan/kinds.js";
import { nodesOf } from "../../plan/plan.js";
import { Stream } from "../../stream/stream.js";
import { tableOfRows } from "../../tables/table.js";
import { show } from "../../time/show.js";
import { assumptionsOf } from "./assumptions.js";
import { figuresOf, RUN_COLUMNS, type BackfillRun, type FIGURES } from "./figures.js";
import { withChance, withMargin } from "./margins.js";
import { toBackfillSettings, type BackfillOptions } from "./options.js";
import type { Range } from "./readings.js";
import { longestIntervalOf, setUp, type SetUp } from "./set-up.js";

/** What a backfill does, from several runs and a margin for chance. Durations are milliseconds. */
export interface Backfill<Runs = ColumnTable> {
  /** How many records there are to read. */
  readonly records: number;
  readonly late: Range;
  readonly dropped: Range;
  /** The highest `eventTimeLag`. */
  readonly peakLag: Range;
  /** From the job's start to its last record. */
  readonly catchUp: Range;
  /** The sum of the operators' `peakStateBytes`. */
  readonly peakStateBytes: Range;
  /** One row per run: `throughput`, `fetchSize`, `backPressure`, `slowSubtask`, `records`, then the figures above. */
  readonly runs: Runs;
  /** What was tried instead of known, in words. */
  readonly assumptions: readonly string[];
}

/** Runs a job on a topic that already holds all its records, in each way that a real one might read them. */
export function predictBackfill<Row, Key>(job: Stream<Row, Key>, options: BackfillOptions = {}): Backfill {
  if (!(job instanceof Stream)) {
    throw new TypeError(`predictBackfill: ${show(job)} is not a stream. Pass the stream itself, before .run().`);
  }
  const { known, execution } = toBackfillSettings(options);
  const ranges = rangesOf(setUp(job.plan, { ...execution, onProgress: job.environment.onProgress }, known));
  return { ...ranges, runs: tableOfRows(RUN_COLUMNS, ranges.runs) };
}

export function rangesOf(prepared: SetUp): Backfill<readonly BackfillRun[]> {
  const { plan, trials, readings } = prepared;
  const runs = readings.map((reading) => figuresOf(prepared, reading, trials.backfill(plan, reading)));
  const range = (name: (typeof FIGURES)[number]): Range => {
    const values = runs.map((run) => run[name]);
    return { min: Math.min(...values), max: Math.max(...values) };
  };
  const intervalMs = longestIntervalOf(plan);
  const counted = (name: "late" | "dropped"): Range => {
    const counts = runs.map((run) => ({ count: run[name], ticks: run.catchUp / Math.max(1, intervalMs) }));
    return withChance(counts, prepared.records);
  };
  const late = range("late");
  const canDrop = nodesOf(plan).some(usesEventTime);
  return {
    records: prepared.records,
    late: late.max > 0 ? counted("late") : late,
    dropped: late.max > 0 && canDrop ? counted("dropped") : range("dropped"),
    peakLag: withMargin(range("peakLag")),
    catchUp: range("catchUp"),
    peakStateBytes: withMargin(range("peakStateBytes")),
    runs,
    assumptions: assumptionsOf(prepared, runs),
  };
}
