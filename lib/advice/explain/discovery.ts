// Partitions that were added to the topic while the job ran.
import type { SourceInfo } from "../../tables/run.js";
import { about, formatCount, instant } from "../../text/words.js";
import { formatDuration } from "../../time/format.js";
import type { Evidence } from "./evidence.js";
import type { FixChange, Suspicion } from "./finding.js";
import type { LateGroup } from "./late-groups.js";
import type { PartitionEvidence } from "./partition-evidence.js";

const INTERVALS_MS = [60_000, 30_000, 10_000, 5000, 2000, 1000];
const OTHERWISE = "Add partitions before anything is written to them, by at least the discovery interval.";

export function discoveredLate(evidence: Evidence, source: SourceInfo, group: LateGroup): Suspicion[] {
  if (group.late === 0) return [];
  const { partitions } = group;
  const isPlural = partitions.length > 1;
  const waitMs = Math.max(...partitions.map((one) => one.discoveredAt - createdAt(one)));
  const from = Math.min(...partitions.map(createdAt));
  const why =
    `${evidence.name(partitions)} ${isPlural ? "were added from" : "was added at"} ${instant(from)}${isPlural ? " on" : ""}, and ` +
    `discovered ${isPlural ? "up to " : ""}${about(waitMs)} later, when the watermark had moved on.`;
  return [{ cause: "partition-discovery", ...group.report(why), from, changes: sooner(source), otherwise: OTHERWISE }];
}

export function undiscovered(evidence: Evidence, source: SourceInfo): Suspicion[] {
  const partitions = evidence.of(source).filter(({ discoveredAt }) => discoveredAt === Infinity);
  const scope = evidence.scope(source, partitions);
  const unread = scope.operator === null ? 0 : (evidence.graph.node(scope.operator).reader?.undiscovered ?? 0);
  if (partitions.length === 0 || unread === 0) return [];
  const from = Math.min(...partitions.map(createdAt));
  const intervalMs = source.reading?.bounded ? 0 : source.reading?.discoveryInterval;
  // What is discovered within the bound is in time.
  if (intervalMs !== 0 && evidence.whole.to - from <= (source.bound ?? 0)) return [];
  const isPlural = partitions.length > 1;
  const head =
    `${evidence.name(partitions)} ${isPlural ? "were added from" : "was added at"} ${instant(from)}${isPlural ? " on" : ""}, and ` +
    `the job has not discovered ${isPlural ? "them" : "it"}, so ${formatCount(unread, "record has", "records have")} not been read.`;
  return [
    {
      cause: "partition-discovery",
      aspect: "undiscovered",
      ...scope,
      from,
      symptom: `${head} ${describeDiscovery(source, intervalMs)}`.trimEnd(),
      changes: sooner(source),
      goal: "discovery",
      isTimeless: true,
      otherwise: source.reading?.bounded ? "Run the job again." : OTHERWISE,
    },
  ];
}

function describeDiscovery({ reading }: SourceInfo, intervalMs: number | undefined): string {
  if (reading?.bounded) return "A bounded source looks for partitions only when it starts.";
  if (intervalMs === undefined) return "";
  if (intervalMs === 0) return "Partition discovery is off.";
  return `It looks for partitions every ${formatDuration(intervalMs)}, and the watermark does not wait for one that it has not found.`;
}

function createdAt({ source, partition }: PartitionEvidence): number {
  return source.reading?.discovered?.find((one) => one.partition === partition)?.createdAt ?? -Infinity;
}

/** The longest round interval that finds a partition well within the bound. */
function sooner({ bound, reading }: SourceInfo): FixChange[] {
  const intervalMs = INTERVALS_MS.find((ms) => ms <= (bound ?? 0) / 2) ?? 1000;
  return reading?.bounded ? [] : [{ kind: "discovery", intervalMs }];
}
