import type { SourceInfo } from "../../tables/run.js";
import { sourceInfosOf } from "../../tables/waiting/job-graph.js";
import { about, formatCount, instant } from "../../text/words.js";
import type { Evidence } from "./evidence.js";
import type { FixChange, Suspicion } from "./finding.js";
import { highest, type PartitionEvidence } from "./partition-evidence.js";
import { roundUp } from "./words.js";

const USUAL_TIMEOUT_MS = 15_000;
const LEAST_STALL_MS = 5000;

export function noData(evidence: Evidence, source: SourceInfo): Suspicion[] {
  const partitions = evidence.of(source);
  if (partitions.some(({ rows }) => rows.length > 0)) return [];
  const others = evidence.total > 0;
  if (others && !Number.isNaN(evidence.watermark)) return [];
  const where = evidence.run.info.sources.length > 1 ? source.name : "any partition";
  return [
    {
      cause: "no-data",
      ...evidence.scope(source, partitions),
      symptom: `No record has been read from ${where}, so there is no watermark${evidence.waiting}.`,
      changes: [{ kind: "earliest" }, ...(others ? idleTimeouts(evidence, []) : [])],
      goal: "progress",
      otherwise: "Only records can move a watermark. Check that the producer writes to this topic and commits.",
    },
  ];
}

export function idleSubtask(evidence: Evidence, source: SourceInfo): Suspicion[] {
  const { generator } = evidence.hold;
  const spare = source.parallelism - source.partitions;
  const fed = evidence.of(source).some(({ rows }) => rows.length > 0);
  if (!fed || !Number.isNaN(evidence.watermark)) return [];
  if (source.afterSource ? !holdsWithNoRecord(evidence, source) : spare <= 0) return [];
  const which =
    spare > 0
      ? `${formatCount(source.parallelism, "subtask")} read ${formatCount(source.partitions, "partition")}, so ${spare} ${spare > 1 ? "get" : "gets"}`
      : `Subtask ${generator?.subtask} gets`;
  return [
    {
      cause: "idle-subtask",
      ...evidence.scope(source, []),
      symptom: `${which} no record. Flink waits for every subtask, so there is no watermark${evidence.waiting}.`,
      changes: [
        ...(spare > 0 ? [{ kind: "parallelism", parallelism: source.partitions } as const] : []),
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
  const empty = partitions.filter(({ rows, idleAtEnd }) => rows.length === 0 && !idleAtEnd);
  const base = {
    cause: "idle-partition",
    goal: "progress",
    otherwise: "Have the producer write to every partition, if only a heartbeat.",
  } as const;
  if (empty.length > 0 && Number.isNaN(evidence.watermark)) {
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
    ? `${evidence.name([one])} has had no record for ${about(to - from)} while others went on, so the watermark stands still${evidence.waiting}.`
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

/** The partition's longest silence, if others went on meanwhile, it never went idle, and it held the watermark. */
function longestStall(evidence: Evidence, one: PartitionEvidence) {
  const { arrivalTime, processingTime } = evidence.records;
  const { rows, source } = one;
  if (rows.length === 0) return undefined;
  // Silence is measured in arrival time, so that waiting for a turn on a backlog is none.
  const lastArrival = arrivalTime[evidence.total - 1];
  // While records are unread, a partition that was read a moment ago may well have more.
  const { consumerLag } = evidence.lag;
  const mayHaveMore =
    consumerLag[consumerLag.length - 1] > 0 && evidence.whole.to - processingTime[rows[rows.length - 1]] < 60_000;
  const lastRow = rows[rows.length - 1];
  const tail = { ms: lastArrival - arrivalTime[lastRow], first: lastRow, last: evidence.total };
  const open = !mayHaveMore && tail.ms > one.longestGap.ms;
  const { ms: gapMs, first, last } = open ? tail : one.longestGap;
  if (gapMs < Math.max(LEAST_STALL_MS, Math.min(source.bound ?? 0, USUAL_TIMEOUT_MS))) return undefined;

  const [from, to] = [processingTime[first], open ? evidence.whole.to : processingTime[last]];
  const startMs = arrivalTime[first];
  let others = 0;
  for (let row = first + 1; row < last; row++) if (arrivalTime[row] > startMs + gapMs / 2) others++;
  // Among evenly fed partitions, so long a run of the others' records is too unlikely to be chance.
  const unusual =
    others >= 8 * (evidence.partitions.length - 1) ||
    (open && others >= 1 && gapMs >= (lastArrival - arrivalTime[0]) / 2);
  if (!unusual || one.idleAt.some((time) => time >= from && time <= to)) return undefined;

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
function idleTimeouts(evidence: Evidence, quiet: readonly PartitionEvidence[]): FixChange[] {
  const busy = evidence.partitions.filter((one) => !quiet.includes(one));
  const safeMs = roundUp(Math.max(1000, 1.5 * highest("longestPauseMs", busy)));
  return [...new Set([Math.max(safeMs, USUAL_TIMEOUT_MS), safeMs, 1000])].map((timeoutMs) => ({
    kind: "idleness",
    timeoutMs,
  }));
}
