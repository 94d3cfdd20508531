import { formatCount, percent } from "../../text/words.js";
import { formatDuration } from "../../time/format.js";
import type { Measure } from "../tune/target.js";
import { SLOW_JOB } from "./beyond.js";
import type { Attempt } from "./judge.js";
import type { BackfillCause, Remedy } from "./remedies.js";
import { boundOf, type SetUp } from "./set-up.js";

interface Found {
  readonly attempts: readonly Attempt[];
  readonly measure: Measure;
  readonly liveFraction: number;
}

interface Unsafe extends Found {
  readonly cause: BackfillCause | null;
  readonly remedies: readonly Remedy[];
}

const CAUSES: Readonly<Record<BackfillCause, string>> = {
  "watermark-after-source":
    "Watermarks are assigned after the source. Kafka delivers a fetch of one partition at a time, so the first " +
    "partition sets the watermark and the others come late.",
  "false-idleness": "Partitions go idle while they wait for their fetch, and the watermark moves on without them.",
  "aggressive-strategy":
    "Records are further out of order within their partition than the bound allows, and the order of reading decides " +
    "how many of them are late.",
};

const BUSY = "Back pressure would stop the idle timeout, but a source that is busy does not.";

function subjectOf({ plan }: SetUp): string {
  const boundMs = boundOf(plan);
  return boundMs === null ? "This strategy" : `A bound of ${formatDuration(boundMs)}`;
}

const shareOf = (fraction: number): string => (fraction === 0 ? "none" : percent(fraction, 2));

function rangeOf({ records, available, readings }: SetUp, { attempts, measure, liveFraction }: Found): string {
  const losses = attempts.filter(({ reading }) => readings.includes(reading)).map(({ lost }) => lost / records || 0);
  const min = Math.min(...losses);
  const max = Math.max(...losses);
  const whose = records < available ? `the first ${formatCount(records)} records` : "the records";
  const live = max === 0 && liveFraction === 0 ? "" : `, against ${shareOf(liveFraction)} live`;
  if (shareOf(min) === shareOf(max)) return `${shareOf(max)} of ${whose} are ${measure}${live}`;
  const from = min === 0 ? "up" : shareOf(min);
  return `${from} to ${shareOf(max)} of ${whose} are ${measure}, depending on how the job reads${live}`;
}

export function describeSafe(prepared: SetUp, found: Found, isExposed: boolean): string {
  const why = isExposed ? "" : " Each partition has its own watermark and none goes idle, so none overtakes another.";
  return `A backfill adds no risk: ${rangeOf(prepared, found)}.${why}`;
}

/** `first` is the failure that assumes least. */
export function describeUnsafe(prepared: SetUp, found: Unsafe, first: Attempt): string {
  const { measure, cause, remedies } = found;
  const loss = prepared.readings.includes(first.reading)
    ? `${rangeOf(prepared, found)}.${onlyIf(first)}`
    : `${percent(first.lost / prepared.records, 2)} of the records are ${measure} ${conditionsOf(first)}, against ` +
      `${shareOf(found.liveFraction)} live.`;
  const helps = remedies.map(({ setting, fraction }) => {
    const left = fraction === 0 ? "none is" : `at most ${percent(fraction, 2)} are`;
    const caveat =
      setting.startsWith("a bound") && cause !== "aggressive-strategy" ? ", but a longer topic may need more" : "";
    return `With ${setting}, ${left} ${measure}${caveat}.`;
  });
  return [
    `${subjectOf(prepared)} is not safe on a backfill: ${loss}`,
    ...(cause ? [CAUSES[cause]] : []),
    ...(cause === "false-idleness" && prepared.unknowns.backPressure ? [BUSY] : []),
    ...(helps.length > 0 ? helps : ["No setting that was tried makes it safe."]),
  ].join(" ");
}

function onlyIf({ reading }: Attempt): string {
  return reading.fetchFactor > 1 ? " It loses them only if fetches are as long as compression makes them." : "";
}

function conditionsOf({ reading }: Attempt): string {
  const { timesLonger = 1, fetchFactor, throughput } = reading;
  return [
    timesLonger > 1 && `in a scale model of a topic ${formatCount(timesLonger)} times as long as this sample`,
    fetchFactor > 1 && "with fetches as long as compression makes them",
    throughput === SLOW_JOB && `if its own work slows a subtask to ${formatCount(SLOW_JOB)} records a second`,
  ]
    .filter(Boolean)
    .join(", ");
}
