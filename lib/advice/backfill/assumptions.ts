import { formatCount, percent } from "../../text/words.js";
import { timesTooShort } from "./beyond.js";
import type { BackfillRun } from "./figures.js";
import type { SetUp } from "./set-up.js";

/** `1 to 2`, or one of them if they read the same. */
export function span(min: number, max: number, say: (value: number) => string = formatCount): string {
  return say(min) === say(max) ? say(min) : `${say(min)} to ${say(max)}`;
}

export function assumptionsOf(prepared: SetUp, runs: readonly BackfillRun[]): string[] {
  const { trials, unknowns, readings, records, available } = prepared;
  const { min, max } = unknowns.throughput;
  const slow = readings.find((reading) => reading.slow)?.slow;
  const sizes = runs.flatMap(({ fetchSize }) => fetchSize ?? []);
  const unread = records - Math.min(...runs.map((run) => run.records));
  const assumptions = [
    records < available &&
      `The backfill was tried on the first ${formatCount(records)} of the ${formatCount(available, "record")}.`,
    max < Infinity &&
      `On the backfill, a subtask reads ${span(min, max)} records a second` +
        (slow ? `, and some subtasks may read at ${percent(slow.factor, 2)} of the others' pace.` : "."),
    ...trials.topics.flatMap(({ fetchBasis }) => fetchBasis),
    readings.some(({ fetchFactor }) => fetchFactor !== 1) &&
      `Fetches of ${span(Math.min(...sizes), Math.max(...sizes))} records were tried.`,
    unknowns.backPressure &&
      "The source was tried both busy, when idle timeouts run, and back-pressured, when they stop.",
    timesTooShort(prepared, readings[0]) > 1 &&
      "These records take only a few fetches or watermarks to read, so a longer topic may lose more and hold more.",
    unread > 0 &&
      `Up to ${formatCount(unread, "record")} are never read, as alignment pauses their partition for good.`,
  ];
  return [...new Set(assumptions.filter((text) => text !== false))];
}
