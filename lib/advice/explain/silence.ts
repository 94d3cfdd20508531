import type { SourceInfo } from "../../tables/run.js";
import { nameOfRestart, restoreOf, stallsOf } from "../../tables/waiting/history.js";
import { sourceInfosOf } from "../../tables/waiting/job-graph.js";
import { about, formatCount, instant } from "../../text/words.js";
import type { Evidence } from "./evidence.js";
import type { FixChange, Suspicion } from "./finding.js";
import { longestStall, mayHaveUnread, USUAL_TIMEOUT_MS } from "./long-silence.js";
import { highest, type PartitionEvidence } from "./partition-evidence.js";
import { parallelismAt } from "./watermark-changes.js";
import { roundUp } from "./words.js";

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
  const isRestored = restoreOf(evidence.run.info) !== undefined;
  const lack = isRestored ? " since the job started from its savepoint, so there is no new" : ", so there is no";
  return [
    {
      cause: "no-data",
      ...evidence.scope(source, partitions),
      symptom: `No record has been read from ${where}${lack} watermark${evidence.waiting}.`,
      changes: [...(isRestored ? [] : [{ kind: "earliest" } as const]), ...(others ? idleTimeouts(evidence, []) : [])],
      goal: "progress",
      isTimeless: true,
      otherwise: "Only records can move a watermark. Check that the producer writes to this topic and commits.",
    },
  ];
}

export function idleSubtask(evidence: Evidence, source: SourceInfo): Suspicion[] {
  const { generator, origin, restart } = evidence.hold;
  const parallelism = parallelismAt(evidence.run, source, evidence.whole.to);
  const read = evidence.of(source).filter(({ discoveredAt }) => discoveredAt !== Infinity).length;
  // A bounded source's spare subtasks finish at once.
  const spare = source.reading?.bounded ? 0 : parallelism - read;
  const fed = evidence.of(source).some(({ rows }) => rows.length > 0);
  if (!fed || !evidence.lacksWatermark) return [];
  // They may have gone idle only after a restart, and the others have had no record since.
  const areIdle = origin.generators.some(({ partition, state }) => partition === null && state === "idle");
  if (restart && areIdle) return [];
  if (evidence.lostWatermark && (spare <= 0 || source.idleTimeout !== undefined)) return [];
  if (source.afterSource ? !holdsWithNoRecord(evidence, source) : spare <= 0) return [];
  const which =
    spare > 0
      ? `${formatCount(parallelism, "subtask")} read ${formatCount(read, "partition")}, so ${spare} ${spare > 1 ? "get" : "gets"}`
      : `Subtask ${generator?.subtask} gets`;
  const rescale = evidence.run.info.restarts?.findLast((one) => one.parallelism !== undefined);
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

/** Timeouts that the busy partitions would not trip, the usual one first. */
export function idleTimeouts(evidence: Evidence, quiet: readonly PartitionEvidence[]): FixChange[] {
  const busy = evidence.partitions.filter((one) => !quiet.includes(one));
  const safeMs = roundUp(Math.max(1000, 1.5 * highest("longestPauseMs", busy)));
  return [...new Set([Math.max(safeMs, USUAL_TIMEOUT_MS), safeMs, 1000])].map((timeoutMs) => ({
    kind: "idleness",
    timeoutMs,
  }));
}
