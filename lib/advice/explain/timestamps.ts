import type { RestartInfo } from "../../plan/history.js";
import { sourcesOf } from "../../plan/plan.js";
import type { SourceInfo } from "../../tables/run.js";
import { nameOfRestart } from "../../tables/waiting/history.js";
import { about, formatCount, instant } from "../../text/words.js";
import { mistakenUnit, YEAR_1990 } from "../../time/units.js";
import { median, sample, type Evidence } from "./evidence.js";
import type { Suspicion } from "./finding.js";
import type { PartitionEvidence } from "./partition-evidence.js";
import { roundUp } from "./words.js";

export function timestampUnit(evidence: Evidence, source: SourceInfo): Suspicion[] {
  const { eventTime } = evidence.records;
  const typical = (one: PartitionEvidence): number => median(one.rows, (row) => eventTime[row]);
  const wrong = evidence.of(source).filter((one) => mistakenUnit(typical(one)) && !countsFrom1970(evidence, one));
  const time = wrong.length > 0 ? typical(wrong[0]) : NaN;
  const mistaken = mistakenUnit(time);
  if (!mistaken) return [];
  const { name: unit, ms: factor } = mistaken;
  return [
    {
      cause: "timestamp-unit",
      ...evidence.scope(source, wrong),
      symptom:
        `Event times look like ${unit}, and Flink takes them for milliseconds: ${time} is read as ${instant(time)}, not ` +
        `${instant(time * factor)}. Event time runs ${factor > 1 ? "too slowly" : "too fast"}${evidence.waiting}.`,
      changes: [{ kind: "scale", factor }],
      goal: factor > 1 ? "progress" : "completeness",
      otherwise: "Convert the timestamps to milliseconds where they are assigned.",
    },
  ];
}

const LONGEST_CAPTURE_SECONDS = 5 * 365 * 86_400;

/** Made-up times often start at 0, and from their eighth day on they have as many digits as a date in seconds. */
function countsFrom1970({ run, records }: Evidence, { source, rows }: PartitionEvidence): boolean {
  // Beside arrival times that are dates, they are wrong for certain.
  if (median(rows, (row) => records.arrivalTime[row]) > YEAR_1990) return false;
  const plan = run.origin?.plan;
  if (plan && sourcesOf(plan)[run.info.sources.indexOf(source)].producer.continuous) return true;
  const times = sample(rows, (row) => records.eventTime[row]);
  if (times[times.length >> 1] > YEAR_1990) return false;
  const margin = Math.floor(times.length / 20);
  const span = times[times.length - 1 - margin] - times[margin];
  // No clock ticks in thousands of seconds.
  return span > LONGEST_CAPTURE_SECONDS || (span > 0 && times.every((time) => time % 1000 === 0));
}

const LEAST_LEAD_MS = 60_000;

export function futureTimestamp(evidence: Evidence, source: SourceInfo): Suspicion[] {
  const { eventTime, processingTime, late, watermark } = evidence.records;
  const found = evidence.of(source).flatMap((one) => outliers(evidence, one) ?? []);
  if (found.length === 0) return [];
  const first = found.reduce((a, b) => (b.row < a.row ? b : a));
  const clearedBy = restartThatCleared(evidence, source, Math.min(...found.map(({ lowestMs }) => lowestMs)));
  const to = clearedBy?.at ?? evidence.whole.to;
  let lateSince = 0;
  for (let row = first.row + 1; row < late.length && (!clearedBy || processingTime[row] < to); row++) {
    const isOwn = evidence.partitions[evidence.slotOf[row]].source === source;
    if (late[row] === 1 && watermark[row] !== Infinity && isOwn) lateSince++;
  }
  const rule = clearedBy
    ? `The watermark did not go back until ${nameOfRestart(clearedBy)}`
    : "A watermark never goes back";
  const stuck = clearedBy ? "was stuck there, and protected" : "is stuck there, and protects";
  const harm =
    lateSince > 0
      ? `${rule}, so ${formatCount(lateSince, "record")} after it came late.`
      : `${rule}, so that partition's own ${stuck} none of its records.`;
  const aheadMs = roundUp(Math.max(LEAST_LEAD_MS, ...found.map(({ saneAheadMs }) => saneAheadMs)));
  return [
    {
      cause: "future-timestamp",
      ...evidence.scope(
        source,
        found.map(({ one }) => one),
      ),
      from: processingTime[first.row],
      to,
      symptom: `${evidence.name([first.one])} has a record stamped ${instant(eventTime[first.row])}, ${about(first.leadMs)} ahead of the rest. ${harm}`,
      changes: source.bound === null ? [] : [{ kind: "ignore-future", aheadMs, boundMs: source.bound }],
      goal: "completeness",
      otherwise:
        "Mend the producer's clock, or keep such records out of the topic. A filter after the source is too late.",
    },
  ];
}

/** The first restart after the last reading of an event time this high, unless an operator kept the watermark. */
function restartThatCleared(evidence: Evidence, source: SourceInfo, futureMs: number): RestartInfo | undefined {
  const { eventTime, processingTime } = evidence.records;
  const isFuture = (row: number) =>
    eventTime[row] >= futureMs && evidence.partitions[evidence.slotOf[row]].source === source;
  const { restarts } = evidence.run.info;
  if (!restarts || evidence.hold.watermark >= futureMs - evidence.boundMs - 1) return undefined;
  let last = evidence.total - 1;
  while (!isFuture(last)) last--;
  return restarts.find(({ at }) => at > processingTime[last]);
}

/** The first of a few event times that stand far above all the partition's others. */
function outliers(evidence: Evidence, one: PartitionEvidence) {
  const { eventTime, arrivalTime, processingTime } = evidence.records;
  const { source } = one;
  const leastMs = Math.max(LEAST_LEAD_MS, 10 * (source.bound ?? 0));
  const isAhead = (row: number): boolean => eventTime[row] - arrivalTime[row] > leastMs;
  if (Math.max(one.worstOutOfOrderness, one.furthestAheadMs) <= leastMs) return undefined;
  const rows = one.rows.filter((row) => !Number.isNaN(eventTime[row]));
  if (rows.length < 3) return undefined;
  // The first of them leaps over all before it, unless there is none before it.
  if (Math.max(one.longestLeapMs, eventTime[rows[0]] - median(rows, (row) => eventTime[row])) <= leastMs)
    return undefined;

  const sorted = new Float64Array(rows).map((row) => eventTime[row]).sort();
  const gapBelow = (at: number): number => sorted[at] - sorted[at - 1];
  const lowest = sorted.length - Math.ceil(sorted.length / 20);
  let usualGapMs = 0;
  for (let at = 1; at < lowest; at++) usualGapMs = Math.max(usualGapMs, gapBelow(at));
  let cut = lowest;
  while (cut < sorted.length && gapBelow(cut) <= Math.max(leastMs, 5 * usualGapMs)) cut++;
  if (cut === sorted.length) return undefined;

  const isSane = (row: number): boolean => eventTime[row] < sorted[cut];
  const row = rows.find((other) => !isSane(other)) as number;
  // Otherwise time has simply moved on after a pause.
  if (!isAhead(row) && !rows.some((other) => other > row && isSane(other))) return undefined;
  const saneAheadMs = rows.reduce(
    (most, other) => (isSane(other) ? Math.max(most, eventTime[other] - processingTime[other]) : most),
    0,
  );
  return { one, row, leadMs: eventTime[row] - sorted[cut - 1], lowestMs: sorted[cut], saneAheadMs };
}
