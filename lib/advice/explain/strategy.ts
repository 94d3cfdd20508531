import { describesSqlBound } from "../../plan/describe.js";
import { DEFAULT_INTERVAL_MS, SOURCE_WATERMARK } from "../../plan/strategy.js";
import type { SourceInfo } from "../../tables/run.js";
import { firstRowFrom, nameOfRestart } from "../../tables/waiting/history.js";
import { hasNoTimer } from "../../tables/waiting/words.js";
import { about } from "../../text/words.js";
import { formatDuration } from "../../time/format.js";
import type { Evidence } from "./evidence.js";
import type { FixChange, Suspicion } from "./finding.js";
import { highest, type PartitionEvidence } from "./partition-evidence.js";
import { roundUp } from "./words.js";

/** The round bound that covers all the out-of-orderness seen. */
export function fittingBound(evidence: Evidence, source: SourceInfo): FixChange & { kind: "bound" } {
  const worstMs = highest("worstOutOfOrderness", evidence.of(source));
  // In SQL, a row that is out of order by exactly the bound is late.
  const neededMs = describesSqlBound(source.strategy) ? worstMs + 1 : worstMs;
  return { kind: "bound", boundMs: roundUp(Math.max(1, neededMs)) };
}

export function noStrategy(evidence: Evidence, source: SourceInfo): Suspicion[] {
  if (source.generator !== "none" || evidence.neededMs === Infinity) return [];
  return [
    {
      cause: "no-strategy",
      ...evidence.scope(source, evidence.of(source)),
      symptom: `${source.name} has no watermark strategy, so there is no watermark${evidence.waiting}.`,
      changes: [fittingBound(evidence, source)],
      goal: "progress",
      otherwise: "Give it one.",
    },
  ];
}

export function noEmission(evidence: Evidence, source: SourceInfo): Suspicion[] {
  const scope = evidence.scope(source, evidence.of(source));
  if (scope.operator === null || !hasNoTimer(evidence.graph.node(scope.operator))) return [];
  return [
    {
      cause: "no-emission",
      ...scope,
      symptom: `'pipeline.auto-watermark-interval' is 0, so ${source.name} never emits the watermark that its records warrant${evidence.waiting}.`,
      changes: [{ kind: "interval", intervalMs: DEFAULT_INTERVAL_MS }],
      goal: "progress",
      otherwise: "Remove that setting, or emit a watermark on every event.",
    },
  ];
}

export function notEnoughData(evidence: Evidence, source: SourceInfo): Suspicion[] {
  const [{ records, marginMs }] = SOURCE_WATERMARK.warmUp;
  const partitions = evidence.of(source);
  if (source.generator !== "adaptive") return [];
  const { restart } = evidence.hold;
  const counts = countsSince(evidence, restart?.resumedAt ?? -Infinity);
  const countOf = (one: PartitionEvidence) => counts.get(one) ?? 0;
  const cold = partitions.filter((one) => !one.isFinished && countOf(one) > 0 && countOf(one) <= records);
  const trails = !(highest("highestEventTime", partitions) - evidence.watermark < marginMs / 2);
  if (cold.length === 0 || !trails) return [];
  const fewest = Math.min(...cold.map(countOf));
  const since = restart ? ` since ${nameOfRestart(restart)}, which began the count anew` : "";
  return [
    {
      cause: "not-enough-data",
      ...evidence.scope(source, cold),
      from: restart && restart.watermark !== null ? restart.at : evidence.whole.from,
      symptom:
        `SOURCE_WATERMARK() stays ${formatDuration(marginMs)} behind until a partition has had more than ${records} records. ` +
        `${evidence.name(cold)} ${cold.length > 1 ? "have had as few as" : "has had"} ${fewest}${since}${evidence.waiting.replace(" and", ", and")}.`,
      changes: [fittingBound(evidence, source)],
      goal: "progress",
      otherwise: "Send more records, or use a fixed bound and send a newer record.",
    },
  ];
}

/** How many records each partition has had from this time on, a second reading too. */
function countsSince({ records, partitions, slotOf }: Evidence, timeMs: number): Map<PartitionEvidence, number> {
  const counts = new Int32Array(partitions.length);
  for (let row = firstRowFrom(records.processingTime, timeMs); row < slotOf.length; row++) counts[slotOf[row]]++;
  return new Map(partitions.map((one, slot) => [one, counts[slot]]));
}

export function conservativeStrategy(evidence: Evidence, source: SourceInfo): Suspicion[] {
  const partitions = evidence.of(source);
  const worstMs = highest("worstOutOfOrderness", partitions);
  const change = fittingBound(evidence, source);
  const { bound } = source;
  if (bound === null || worstMs < 0 || bound <= 5 * worstMs || bound <= change.boundMs) return [];
  const latest = highest("highestEventTime", partitions);
  const blocks = latest - change.boundMs > evidence.neededMs && latest - bound <= evidence.neededMs;
  if (bound - worstMs <= (blocks && !evidence.hasResults ? 10_000 : 60_000)) return [];
  const seen = worstMs === 0 ? "every record was in order" : `no record was more than ${about(worstMs)} out of order`;
  return [
    {
      cause: "conservative-strategy",
      ...evidence.scope(source, partitions),
      symptom: `The bound is ${formatDuration(bound)}, though ${seen}, so every result is delayed for nothing${evidence.waiting}.`,
      changes: [change],
      goal: "progress",
      otherwise: "A smaller bound is safe for these records.",
    },
  ];
}
