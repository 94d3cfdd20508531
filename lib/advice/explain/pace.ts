import type { SourceInfo } from "../../tables/run.js";
import { about, formatCount } from "../../text/words.js";
import { median, type Evidence } from "./evidence.js";
import type { FixChange, Suspicion } from "./finding.js";
import type { PartitionEvidence } from "./partition-evidence.js";

const LEAST_SKEW_MS = 10_000;
const LEAST_BACKLOG_MS = 5000;
const LEAST_EXCESS_MS = 30_000;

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

/** `run.lag` counts the unread records of the whole job, so a branch has to show that some were its own. */
function wasBehind({ records: { arrivalTime, processingTime } }: Evidence, from: number, to: number): boolean {
  const middle = (from + to) / 2;
  for (let row = 0; row < arrivalTime.length; row++)
    if (arrivalTime[row] < middle && processingTime[row] > middle) return true;
  return false;
}

/** The longest stretch in which the reader never caught up. */
export function backlog(evidence: Evidence): Suspicion[] {
  const { processingTime, consumerLag, eventTimeLag } = evidence.lag;
  const { sources } = evidence;
  const { start } = evidence.run.info;
  let worst = { from: 0, to: -1, unread: 0, lagMs: 0 };
  let stretch: typeof worst | undefined;
  for (let sample = 0; sample < processingTime.length; sample++) {
    const time = processingTime[sample];
    if (stretch || consumerLag[sample] > 0) {
      stretch ??= { from: time, to: time, unread: 0, lagMs: 0 };
      stretch.to = time;
      stretch.unread = Math.max(stretch.unread, consumerLag[sample]);
      stretch.lagMs = Math.max(stretch.lagMs, eventTimeLag[sample] || 0);
      if (time - stretch.from > worst.to - worst.from) worst = stretch;
    }
    if (consumerLag[sample] === 0) stretch = undefined;
  }
  const { from, to, unread, lagMs } = worst;
  if (sources.length < evidence.run.info.sources.length && !wasBehind(evidence, from, to)) return [];
  const { boundMs } = evidence;
  const inflated = lagMs > boundMs + LEAST_EXCESS_MS && lagMs < 86_400_000;
  if (!(to - from >= LEAST_BACKLOG_MS || (from === start && to - from >= 1000 && inflated))) return [];

  const { partitions, parallelism } = sources[0];
  const changes: FixChange[] = [
    ...(parallelism < partitions ? [{ kind: "parallelism", parallelism: partitions } as const] : []),
    { kind: "on-event" },
  ];
  const effect = inflated
    ? ` Event time races between two watermarks and partitions are read in turn, so the lag reached ${about(lagMs)}.`
    : "";
  return [
    {
      cause: "backlog",
      ...evidence.scope(sources.length === 1 ? sources[0] : null, evidence.partitions),
      from,
      to,
      symptom: `The job was behind the topic for ${about(to - from)}, with up to ${formatCount(unread, "record")} unread.${effect}`,
      changes,
      goal: "progress",
      weighsAlignment: inflated && partitions > 1,
      otherwise: "It passes once the job has caught up. If it never does, the job needs more throughput.",
    },
  ];
}
