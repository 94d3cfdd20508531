// Whether a partition was silent for long enough to be at fault.
import { DATED_DEFAULTS } from "../../plan/confluent.js";
import type { SourceInfo } from "../../tables/run.js";
import { downtimesOf, firstRowFrom, overlapMs, stallsOf } from "../../tables/waiting/history.js";
import type { Evidence } from "./evidence.js";
import type { PartitionEvidence } from "./partition-evidence.js";

export const USUAL_TIMEOUT_MS = 15_000;
export const LEAST_STALL_MS = 5000;

/** Whether the run may have ended before the reader got to the partition's next record. */
export function mayHaveUnread(evidence: Evidence, { rows, source }: PartitionEvidence): boolean {
  const { whole, total, run } = evidence;
  if (evidence.unreadAt(whole.to) === 0) return false;
  if (rows.length === 0) return total < 2 * source.partitions * (source.reading?.fetchSize ?? 0);
  const since = { from: evidence.records.processingTime[rows[rows.length - 1]], to: whole.to };
  const heldUpMs = overlapMs(since, downtimesOf(run.info)) + overlapMs(since, stallsOf(source));
  const hadTurn = total - rows[rows.length - 1] >= 2 * source.partitions * (source.reading?.fetchSize ?? 0);
  // A reader that kept up until the job was held up had no more of it to read.
  const keptUp = heldUpMs > 0 && evidence.unreadAt(evidence.records.processingTime[total - 1]) === 0;
  return !keptUp && !(hadTurn && since.to - since.from - heldUpMs >= 60_000);
}

/** Whether so many records arrived in the second half of a silence that, among evenly fed partitions, it is no chance. */
export function isBeyondChance(evidence: Evidence, fromMs: number, toMs: number): boolean {
  return arrivalsLateIn(evidence, fromMs, toMs) >= 8 * (evidence.partitions.length - 1);
}

function arrivalsLateIn({ arrivals }: Evidence, fromMs: number, toMs: number): number {
  return firstRowFrom(arrivals, toMs + 1) - firstRowFrom(arrivals, Math.floor((fromMs + toMs) / 2) + 1);
}

/** The partition's longest silence. It is measured in arrival time, so that waiting for a turn on a backlog is none. */
function longestSilence(evidence: Evidence, one: PartitionEvidence) {
  const { arrivalTime, processingTime } = evidence.records;
  const { rows, longestGap, discoveredAt } = one;
  const lastRow = rows.at(-1);
  // Only a partition that was added can be empty while there is a watermark.
  const silentFrom = lastRow === undefined ? discoveredAt : arrivalTime[lastRow];
  if (!Number.isFinite(silentFrom)) return undefined;
  const tailMs = evidence.lastArrival - silentFrom;
  if (one.isOpen && tailMs > longestGap.ms && !mayHaveUnread(evidence, one)) {
    const from = lastRow === undefined ? discoveredAt : processingTime[lastRow];
    return { open: true, startMs: silentFrom, gapMs: tailMs, from, to: evidence.whole.to };
  }
  if (lastRow === undefined) return undefined;
  const { ms: gapMs, first, last } = longestGap;
  // A gap within a backlog is read past at the reader's pace.
  const isInBacklog = arrivalTime[last] <= processingTime[first];
  if (
    isInBacklog &&
    (one.source.reading?.fetchSize !== undefined || processingTime[last] - processingTime[first] < LEAST_STALL_MS)
  )
    return undefined;
  return { open: false, startMs: arrivalTime[first], gapMs, from: processingTime[first], to: processingTime[last] };
}

/** That silence, if others went on meanwhile, the partition never went idle, and it held the watermark. */
export function longestStall(evidence: Evidence, one: PartitionEvidence) {
  const { source } = one;
  const silence = longestSilence(evidence, one);
  if (!silence) return undefined;
  const { open, startMs, gapMs, from, to } = silence;
  if (gapMs < Math.max(LEAST_STALL_MS, Math.min(source.bound ?? 0, USUAL_TIMEOUT_MS))) return undefined;
  if (one.idle.some((idle) => idle.from >= from && idle.from <= to)) return undefined;
  // While the job is down or back-pressured, it waits for no partition.
  const heldUpMs = overlapMs(silence, downtimesOf(evidence.run.info)) + overlapMs(silence, stallsOf(source));
  if (heldUpMs > 0 && to - from - heldUpMs < LEAST_STALL_MS) return undefined;
  const endMs = open ? startMs + gapMs : startMs + gapMs - 1;
  const isHalfOfAll = open && gapMs >= (evidence.lastArrival - evidence.arrivals[0]) / 2;
  if (!isBeyondChance(evidence, startMs, endMs) && !(isHalfOfAll && arrivalsLateIn(evidence, startMs, endMs) >= 1))
    return undefined;

  const { generator, origin } = evidence.hold;
  if (open && generator?.partition === one.partition && origin.name === source.name) return { one, from, to, open };
  const { processingTime: sampledAt, heldBy } = evidence.lag;
  const heldBySource = evidence.run.lag.getter("heldBySource");
  for (let sample = 0; sample < sampledAt.length && sampledAt[sample] <= to; sample++) {
    if (sampledAt[sample] > (from + to) / 2 && heldBy[sample] === one.partition && heldBySource(sample) === source.name)
      return { one, from, to, open };
  }
  return undefined;
}

/** A source's idle timeout at this time, had the job never restarted. Confluent's default grows with the job's age. */
export function idleTimeoutAt({ run: { info } }: Evidence, { idleTimeout }: SourceInfo, timeMs: number): number {
  const growing = info.confluentRules && DATED_DEFAULTS[info.confluentRules].idleness;
  if (!growing || idleTimeout !== growing.minMs) return idleTimeout ?? Infinity;
  return Math.min(growing.maxMs, Math.max(growing.minMs, (timeMs - info.start) * growing.growth));
}
