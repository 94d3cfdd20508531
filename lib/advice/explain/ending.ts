import { DATED_DEFAULTS, forwardsWhenIdle } from "../../plan/confluent.js";
import { endedAt } from "../../tables/ended.js";
import { downtimesOf, nameOfRestart, overlapMs } from "../../tables/waiting/history.js";
import { sourcesOf } from "../../tables/waiting/job-graph.js";
import { about, instant, listed } from "../../text/words.js";
import { formatDuration } from "../../time/format.js";
import { sample, type Evidence } from "./evidence.js";
import type { Suspicion } from "./finding.js";
import { isHeldByOperators } from "./operator-delay.js";
import { highest } from "./partition-evidence.js";

export function noFreshData(evidence: Evidence): Suspicion[] {
  const { total, watermark, neededMs, partitions } = evidence;
  const { releasedAt, isUnseen } = evidence.hold;
  if (total === 0 || endedAt(evidence.run) !== null || releasedAt !== Infinity || isUnseen) return [];
  // The job that is down, or has records left to read, does not know whether they are silent.
  const hasUnread = sourcesOf(evidence.hold.operator).some(({ reader }) => reader?.unread || reader?.undiscovered);
  if (evidence.hold.isDown || hasUnread) return [];
  if (!endsMostlyHeld(evidence) && !fellSilent(evidence)) return [];
  const isWholeJob = evidence.sources.length === evidence.run.info.sources.length;
  const of = isWholeJob ? "" : ` of ${listed(evidence.sources.map(({ name }) => name))}`;
  const from = evidence.records.processingTime[evidence.isRepeat.lastIndexOf(0)];
  const { restart } = evidence.hold;
  const none =
    restart && evidence.lostWatermark
      ? `there has been no watermark since ${nameOfRestart(restart)}`
      : "there is no watermark";
  const state = Number.isNaN(watermark) ? none : `the watermark stands at ${instant(watermark)}`;
  const short = Number.isFinite(neededMs - watermark)
    ? ` Event time has to go ${about(neededMs - watermark)} further.`
    : "";
  const forwards = forwardsWhenIdle(evidence.run.info);
  const idleness = forwards
    ? "An idle partition forwards its latest event time, and no later one."
    : "An idle timeout only leaves partitions out.";
  return [
    {
      cause: "no-fresh-data",
      // If the records warrant a higher watermark than there is, another cause is likely to be withholding it.
      lastResort: highest("highestEventTime", partitions) - evidence.boundMs > neededMs,
      ...evidence.scope(isWholeJob || evidence.sources.length > 1 ? null : evidence.sources[0], partitions),
      from,
      symptom: `Every partition${of} has been silent since ${instant(from)}, so ${state}${evidence.waiting}.${short}`,
      changes: forwards ? [{ kind: "idleness", timeoutMs: DATED_DEFAULTS["confluent-2026"].idleness.minMs }] : [],
      goal: "progress",
      otherwise: `${idleness} A newer record, such as a heartbeat, moves the watermark, and so does ending a bounded stream.`,
    },
  ];
}

/** Every finite stream ends with a window open. That is news only if most of the stream is in it. */
function endsMostlyHeld(evidence: Evidence): boolean {
  const { run, hold, held, total, records } = evidence;
  if (!run.origin?.exhausted || held < total / 2 || isHeldByOperators(hold)) return false;
  // A session has read all there is after every step, though its next record may be no later than usual.
  const { silentMs, usualMs } = silenceOf(evidence);
  if (run.origin.execution.durationMs !== undefined && silentMs <= usualMs) return false;
  // Windows that overlap count a record once each.
  const openFrom = hold.operator.pending.reduce((min, { start }) => Math.min(min, start), Infinity);
  let open = 0;
  for (let row = 0; row < total; row++) if (records.eventTime[row] >= openFrom) open++;
  return open >= total / 2;
}

/** Whether the clock went on after the last record for much longer than any record had taken to come. */
function fellSilent(evidence: Evidence): boolean {
  const { origin } = evidence.run;
  // A run with no duration goes on after its last record only to let the timers run out.
  if (origin && origin.execution.durationMs === undefined) return false;
  const { silentMs, usualMs } = silenceOf(evidence);
  if (evidence.neededMs !== Infinity) return silentMs > Math.max(2000, 3 * usualMs);
  return !origin?.exhausted && silentMs > Math.max(30_000, 10 * usualMs);
}

/** How long the clock went on after the last record, and the longest wait for one before that. */
function silenceOf({ total, whole, run, records: { processingTime } }: Evidence): {
  silentMs: number;
  usualMs: number;
} {
  const downtimes = downtimesOf(run.info);
  let usualMs = 0;
  for (let row = 0, from = whole.from; row < total; from = processingTime[row++]) {
    const to = processingTime[row];
    if (to - from > usualMs) usualMs = Math.max(usualMs, to - from - overlapMs({ from, to }, downtimes));
  }
  return { silentMs: whole.to - processingTime[total - 1], usualMs };
}

/** No result, only because the watermark has not yet moved by the length of a window. */
export function longWindow(evidence: Evidence): Suspicion[] {
  const { hold, watermark, neededMs, partitions } = evidence;
  if (!evidence.waitsInWindows || !Number.isFinite(watermark) || hold.isDown) return [];
  if (hold.releasedAt !== Infinity || hold.isUnseen || isHeldByOperators(hold)) return [];
  const first = hold.operator.pending.reduce((a, b) => (b.end < a.end ? b : a));
  const sizeMs = first.end - first.start;
  const { eventTime } = evidence.records;
  const earliest = partitions.reduce(
    (min, { rows }) => Math.min(min, sample(rows, (row) => eventTime[row])[0] ?? min),
    Infinity,
  );
  if (watermark - earliest >= sizeMs || evidence.hasResults) return [];
  const spanMs = highest("highestEventTime", partitions) - earliest;
  return [
    {
      cause: "long-window",
      lastResort: true,
      ...evidence.scope(null, partitions),
      operator: hold.operator.id,
      symptom:
        `The first window is ${formatDuration(sizeMs)} long and the run covers ${about(spanMs)} of event time, ` +
        `so the watermark has yet to reach its end${evidence.waiting}.`,
      changes: [],
      goal: "progress",
      otherwise: `Run until event time has gone ${about(neededMs - watermark)} further, use a shorter window, or end a bounded stream.`,
    },
  ];
}
