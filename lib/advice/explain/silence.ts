import type { SourceInfo } from "../../tables/run.js";
import { downtimesOf, firstRowFrom, nameOfRestart, overlapMs, stallsOf } from "../../tables/waiting/history.js";
import { sourceInfosOf } from "../../tables/waiting/job-graph.js";
import { about, formatCount, instant } from "../../text/words.js";
import type { Evidence } from "./evidence.js";
import type { FixChange, Suspicion } from "./finding.js";
import { highest, type PartitionEvidence } from "./partition-evidence.js";
import { parallelismAt } from "./watermark-changes.js";
import { roundUp } from "./words.js";

const USUAL_TIMEOUT_MS = 15_000;
export const LEAST_STALL_MS = 5000;

export function noData(evidence: Evidence, source: SourceInfo): Suspicion[] {
  const partitions = evidence.of(source);
  if (partitions.some(({ rows }) => rows.length > 0)) return [];
  const others = evidence.total > 0;
  if (others && (!Number.isNaN(evidence.watermark) || evidence.lostWatermark)) return [];
  if (source.reading?.bounded && others) return [];
  // The topic has records, and something else keeps the job from them.
  const reader = evidence.graph.nodes.find(({ kind, name }) => kind === "source" && name === source.name)?.reader;
  const isHeldUp = evidence.hold.restart !== undefined || stallsOf(source).length > 0;
  if (reader?.undiscovered || (isHeldUp && reader?.unread)) return [];
  const where = evidence.run.info.sources.length > 1 ? source.name : "any partition";
  return [
    {
      cause: "no-data",
      ...evidence.scope(source, partitions),
      symptom: `No record has been read from ${where}, so there is no watermark${evidence.waiting}.`,
      changes: [{ kind: "earliest" }, ...(others ? idleTimeouts(evidence, []) : [])],
      goal: "progress",
      isTimeless: true,
      otherwise: "Only records can move a watermark. Check that the producer writes to this topic and commits.",
    },
  ];
}

export function idleSubtask(evidence: Evidence, source: SourceInfo): Suspicion[] {
  const { generator } = evidence.hold;
  const parallelism = parallelismAt(evidence.run, source, evidence.whole.to);
  const read = evidence.of(source).filter(({ discoveredAt }) => discoveredAt !== Infinity).length;
  // A bounded source's spare subtasks finish at once.
  const spare = source.reading?.bounded ? 0 : parallelism - read;
  const fed = evidence.of(source).some(({ rows }) => rows.length > 0);
  if (!fed || !evidence.lacksWatermark) return [];
  if (evidence.lostWatermark && (spare <= 0 || source.idleTimeout !== undefined)) return [];
  if (source.afterSource ? !holdsWithNoRecord(evidence, source) : spare <= 0) return [];
  const which =
    spare > 0
      ? `${formatCount(parallelism, "subtask")} read ${formatCount(read, "partition")}, so ${spare} ${spare > 1 ? "get" : "gets"}`
      : `Subtask ${generator?.subtask} gets`;
  const rescale = evidence.run.info.restarts?.findLast((restart) => restart.parallelism !== undefined);
  const began = spare > 0 && evidence.lostWatermark ? rescale : undefined;
  return [
    {
      cause: "idle-subtask",
      ...evidence.scope(source, []),
      from: began?.at ?? evidence.whole.from,
      symptom: `${began ? `Since ${nameOfRestart(began)}, ` : ""}${which} no record. Flink waits for every subtask, so there is no watermark${evidence.waiting}.`,
      changes: [
        ...(spare > 0 ? [{ kind: "parallelism", parallelism: read } as const] : []),
        ...idleTimeouts(evidence, []),
      ],
      goal: "progress",
      otherwise: "Run no more subtasks than there are partitions with records.",
    },
  ];
}

/** Whether a subtask of the source's assigner that has had no record holds the watermark, while another has had some. */
function holdsWithNoRecord({ hold: { generator, origin }, run }: Evidence, source: SourceInfo): boolean {
  if (generator?.partition !== null || (generator.records ?? 0) > 0) return false;
  const [first] = sourceInfosOf(run, origin);
  return first === source && run.watermarks.array("scope").includes("subtask");
}

export function idlePartition(evidence: Evidence, source: SourceInfo): Suspicion[] {
  const partitions = evidence.of(source);
  if (source.afterSource || evidence.partitions.length === 1 || partitions.every(({ rows }) => rows.length === 0))
    return [];
  const empty = partitions.filter(
    (one) => one.rows.length === 0 && one.isOpen && !one.idleAtEnd && !mayHaveUnread(evidence, one),
  );
  const base = {
    cause: "idle-partition",
    goal: "progress",
    otherwise: "Have the producer write to every partition, if only a heartbeat.",
  } as const;
  if (empty.length > 0 && Number.isNaN(evidence.watermark) && !evidence.lostWatermark) {
    const symptom = `${evidence.name(empty)} ${empty.length > 1 ? "have" : "has"} had no record, so there is no watermark${evidence.waiting}.`;
    return [
      {
        ...base,
        ...evidence.scope(source, empty),
        symptom,
        changes: idleTimeouts(evidence, empty),
      },
    ];
  }

  const stalls = partitions
    .flatMap((one) => longestStall(evidence, one) ?? [])
    .sort((a, b) => b.to - b.from - (a.to - a.from));
  if (stalls.length === 0) return [];
  const { one, from, to, open } = stalls[0];
  const symptom = open
    ? `${evidence.name([one])} has had no record for ${about(to - from)} while others went on, so ${evidence.lacksWatermark ? "there is no watermark" : "the watermark stands still"}${evidence.waiting}.`
    : `${evidence.name([one])} had no record for ${about(to - from)} from ${instant(from)} while others went on, and the watermark stood still for it.`;
  const quiet = stalls.map((stall) => stall.one);
  return [
    {
      ...base,
      ...evidence.scope(source, quiet),
      from,
      to,
      symptom,
      changes: idleTimeouts(evidence, quiet),
    },
  ];
}

/** Whether the run may have ended before the reader got to the partition's next record. */
function mayHaveUnread(evidence: Evidence, { rows, source }: PartitionEvidence): boolean {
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
function longestStall(evidence: Evidence, one: PartitionEvidence) {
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

/** Timeouts that the busy partitions would not trip, the usual one first. */
export function idleTimeouts(evidence: Evidence, quiet: readonly PartitionEvidence[]): FixChange[] {
  const busy = evidence.partitions.filter((one) => !quiet.includes(one));
  const safeMs = roundUp(Math.max(1000, 1.5 * highest("longestPauseMs", busy)));
  return [...new Set([Math.max(safeMs, USUAL_TIMEOUT_MS), safeMs, 1000])].map((timeoutMs) => ({
    kind: "idleness",
    timeoutMs,
  }));
}
