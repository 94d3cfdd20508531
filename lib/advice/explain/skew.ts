import type { SourceInfo } from "../../tables/run.js";
import { about } from "../../text/words.js";
import { median, type Evidence } from "./evidence.js";
import type { Suspicion } from "./finding.js";
import type { PartitionEvidence } from "./partition-evidence.js";

const LEAST_SKEW_MS = 10_000;

/** Partitions whose event times trail the others' all along, however they are read. */
export function partitionSkew(evidence: Evidence, source: SourceInfo): Suspicion[] {
  const { eventTime, arrivalTime } = evidence.records;
  const measure = (one: PartitionEvidence) => ({
    one,
    delayMs: median(one.rows, (row) => arrivalTime[row] - eventTime[row]),
    latest: median(one.rows.subarray(-9), (row) => eventTime[row]),
  });
  const all = evidence.partitions.filter(({ rows }) => rows.length >= 3).map(measure);
  if (all.length < 2 || source.afterSource) return [];
  const leader = all.reduce((a, b) => (b.delayMs < a.delayMs ? b : a));
  const leastMs = Math.max(LEAST_SKEW_MS, 2 * (source.bound ?? 0));
  const behind = all.filter(
    ({ one, delayMs, latest }) =>
      one.source === source && Math.min(delayMs - leader.delayMs, leader.latest - latest) > leastMs,
  );
  if (behind.length === 0) return [];
  const skewMs = Math.max(...behind.map(({ delayMs }) => delayMs)) - leader.delayMs;
  const slow = behind.map(({ one }) => one);
  return [
    {
      cause: "partition-skew",
      ...evidence.scope(source, slow),
      symptom:
        `${evidence.name(slow)} ${slow.length > 1 ? "run up to" : "runs"} ${about(skewMs)} behind ${evidence.name([leader.one]).replace("P", "p")} in event time. ` +
        `The watermark follows the slowest, so the others' records pile up${evidence.waiting}.`,
      changes: [],
      goal: "progress",
      weighsAlignment: true,
      otherwise:
        "Results cannot be both complete and earlier than the slowest partition. Look at its producer and that producer's clock.",
    },
  ];
}
