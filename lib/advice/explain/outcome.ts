// How a run went, and whether another went better.
import { numbers } from "../../tables/columns.js";
import { Measures } from "../../tables/measure.js";
import type { Run } from "../../tables/run.js";
import { downtimesOf, overlapMs } from "../../tables/waiting/history.js";
import { about, formatCount, listed } from "../../text/words.js";
import type { Goal, Outcome } from "./finding.js";
import { isOverwritten, repeatedWindows } from "./repeated-windows.js";
import { countIs } from "./words.js";

/** A run with restarts must have kept `windows`. */
export function outcomeOf(run: Run): Outcome {
  const { firstResultAfter, results, waiting, late, dropped, meanEventTimeLag } = new Measures(run);
  const { restarts, sources } = run.info;
  const hasAdded = sources.some(({ reading }) => reading?.discovered?.length);
  return {
    firstResultAfter,
    results: results ?? 0,
    pending: waiting,
    late,
    dropped,
    meanEventTimeLag,
    ...(restarts && {
      afterRestarts: {
        overwritten: repeatedWindows(run).filter(isOverwritten).length,
        withoutWatermark: timeWithoutWatermark(run),
      },
    }),
    ...(hasAdded && { undiscovered: Array.from(numbers(run.readers, "undiscovered")).reduce((a, b) => a + b) }),
  };
}

function timeWithoutWatermark({ lag, info }: Run): number {
  const times = numbers(lag, "processingTime");
  const watermarks = numbers(lag, "watermark");
  const downtimes = downtimesOf(info);
  let totalMs = 0;
  for (let row = 1; row < times.length; row++) {
    const span = { from: times[row - 1], to: times[row] };
    if (Number.isNaN(watermarks[row - 1]) && span.from >= downtimes[0]?.from)
      totalMs += span.to - span.from - overlapMs(span, downtimes);
  }
  return totalMs;
}

export function helps(goal: Goal, before: Outcome, after: Outcome): boolean {
  const falls = (measure: keyof NonNullable<Outcome["afterRestarts"]>, share: number): boolean =>
    (after.afterRestarts?.[measure] ?? 0) < share * (before.afterRestarts?.[measure] ?? 0);
  if (goal === "no-overwrite") return falls("overwritten", 1);
  if (goal === "shorter-stall") return falls("withoutWatermark", 0.8);
  if (goal === "discovery") return (after.undiscovered ?? 0) < (before.undiscovered ?? 0);
  if (goal === "completeness")
    return after.dropped < before.dropped || (after.late < before.late && after.dropped <= before.dropped);
  // A watermark that releases nothing is no help to a query that shows nothing.
  if (after.results === 0) return false;
  const lagFell =
    after.meanEventTimeLag !== null && after.meanEventTimeLag < (before.meanEventTimeLag ?? Infinity) * 0.8;
  return lagFell || after.results > before.results * (goal === "catch-up" ? 1.2 : 1);
}

export function describeEffect(before: Outcome, after: Outcome, goal: Goal): string {
  const fromTo = (from: number, to: number, say: (value: number) => string = formatCount): string =>
    `${to < from ? "falls" : "rises"} from ${say(from)} to ${say(to)}`;
  const parts: string[] = [];
  const change = (subject: string, from = 0, to = 0, say?: (value: number) => string): void => {
    if (from !== to) parts.push(`${subject} ${fromTo(from, to, say)}`);
  };
  change(
    "the number of windows that are overwritten",
    before.afterRestarts?.overwritten,
    after.afterRestarts?.overwritten,
  );
  if (goal === "shorter-stall")
    change(
      "the time with no watermark after a restart",
      before.afterRestarts?.withoutWatermark,
      after.afterRestarts?.withoutWatermark,
      about,
    );
  change("the number of records that are not yet read", before.undiscovered, after.undiscovered);
  if (before.results === 0 && after.firstResultAfter !== null)
    parts.push(`the first of ${formatCount(after.results, "result")} comes after ${about(after.firstResultAfter)}`);
  else if (after.results !== before.results)
    parts.push(`the number of results so far ${fromTo(before.results, after.results)}`);
  else if (after.pending !== before.pending)
    parts.push(`what is held waiting ${fromTo(before.pending, after.pending)}`);
  if (after.meanEventTimeLag !== null && before.meanEventTimeLag === null)
    parts.push(`the mean lag is ${about(after.meanEventTimeLag)}`);
  else if (
    after.meanEventTimeLag !== null &&
    before.meanEventTimeLag !== null &&
    about(after.meanEventTimeLag) !== about(before.meanEventTimeLag)
  ) {
    parts.push(`the mean lag ${fromTo(before.meanEventTimeLag, after.meanEventTimeLag, about)}`);
  }
  if (after.late !== before.late) parts.push(`the number of late records ${fromTo(before.late, after.late)}`);
  parts.push(
    after.dropped === 0
      ? "no record is dropped"
      : `${countIs(after.dropped, "record")} dropped${after.dropped === before.dropped ? "" : ` instead of ${formatCount(before.dropped)}`}`,
  );
  return listed(parts);
}
