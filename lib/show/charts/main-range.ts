import { isKept } from "../../tables/kept.js";
import type { Run } from "../../tables/run.js";
import { column, type Range } from "./view.js";

/**
 * A value is left off the scale when the empty gap between it and the rest is over an hour and over ten times the
 * rest's own spread. That catches a 7-day warm-up margin or a stamp from the future, and never a gradual climb.
 */
function reach([low, high]: Range, leastGap = 0): Range {
  const gap = Math.max(3_600_000, leastGap, 10 * (high - low));
  return [low - gap, high + gap];
}

/** Grows `core` over every value that it can reach without crossing such a gap. Up to `leastGap`, none counts. */
export function growRange(core: Range, values: ArrayLike<number>, leastGap = 0): Range {
  let [low, high] = core;
  const sorted = Float64Array.from(values).filter(Number.isFinite).sort();
  let above = sorted.findIndex((value) => value >= low);
  if (above < 0) above = sorted.length;
  let below = above - 1;
  for (;;) {
    const [floor, ceiling] = reach([low, high], leastGap);
    if (above < sorted.length && sorted[above] <= ceiling) high = Math.max(high, sorted[above++]);
    else if (below >= 0 && sorted[below] >= floor) low = sorted[below--];
    else return [low, high];
  }
}

/** The extent of a long column without its far outliers, which are never more than a third of it. */
export function mainRange(values: ArrayLike<number>, [first, end]: Range): Range | undefined {
  const size = Math.min(end - first, 4096);
  const sample = Float64Array.from({ length: size }, (_, i) => values[first + Math.floor((i * (end - first)) / size)])
    .filter(Number.isFinite)
    .sort();
  if (sample.length === 0) return undefined;
  const median = sample[(sample.length - 1) >> 1];
  let [low, high] = growRange([median, median], sample);
  const kept = sample.filter((value) => value >= low && value <= high).length;
  if (kept * 3 < sample.length * 2) [low, high] = [sample[0], sample[sample.length - 1]];
  const [floor, ceiling] = reach([low, high]);
  for (let row = first; row < end; row++) {
    const value = values[row];
    if (value < low && value >= floor) low = value;
    else if (value > high && value <= ceiling) high = value;
  }
  return [low, high];
}

/** A job that catches up may cross all its event time between two watermarks, so a lag of that size is no outlier. */
export function catchUpSpan(run: Run): number {
  const { sources, restarts } = run.info;
  if (!restarts && sources.every(({ reading }) => !reading || reading.kind === "live")) return 0;
  if (!isKept(run, "records")) return Infinity;
  const [low, high] = mainRange(column(run.records, "eventTime"), [0, run.records.numRows()]) ?? [0, 0];
  return high - low;
}
