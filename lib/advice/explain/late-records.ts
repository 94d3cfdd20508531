import { forwardsWhenIdle } from "../../plan/confluent.js";
import { describesFixedDefault, describesSqlBound } from "../../plan/describe.js";
import type { SourceInfo } from "../../tables/run.js";
import { nameOfRestart, restartBeforeRead } from "../../tables/waiting/history.js";
import { about } from "../../text/words.js";
import { formatDuration } from "../../time/format.js";
import { discoveredLate } from "./discovery.js";
import type { Evidence } from "./evidence.js";
import type { FixChange, Suspicion } from "./finding.js";
import { lateGroups, type LateGroup } from "./late-groups.js";
import { highest } from "./partition-evidence.js";
import { fittingBound } from "./strategy.js";
import { roundUp } from "./words.js";

const TOLERATED = { late: 0.01, dropped: 0.005, adaptive: 0.075 };

export function lateRecords(evidence: Evidence, source: SourceInfo): Suspicion[] {
  const { own, paused, starved, undiscovered, mixed } = lateGroups(evidence, source);
  return [
    ...discoveredLate(evidence, source, undiscovered),
    ...starvedIdleness(evidence, starved),
    ...pausedIdleness(evidence, paused),
    ...mixing(evidence, source, mixed),
    ...tightBound(evidence, source, own),
  ];
}

function pausedIdleness(evidence: Evidence, group: LateGroup): Suspicion[] {
  if (group.late === 0) return [];
  const pauseMs = highest("longestPauseMs", group.partitions);
  const forwarded = forwardsWhenIdle(evidence.run.info) ? " forwarded the latest event time," : "";
  const why = `${evidence.name(group.partitions)} went idle during a pause of up to ${about(pauseMs)},${forwarded} and woke behind a watermark that had moved on.`;
  return [
    {
      cause: "false-idleness",
      ...group.report(why),
      changes: [{ kind: "idleness", timeoutMs: roundUp(pauseMs * 1.1) }],
      otherwise: "Use no idle timeout, or have the producer send heartbeats.",
    },
  ];
}

function starvedIdleness(evidence: Evidence, group: LateGroup): Suspicion[] {
  if (group.late === 0) return [];
  const { partitions } = group;
  const waitMs = highest("longestPauseMs", partitions);
  const why =
    `${evidence.name(partitions)} had records waiting, and went idle while the source was busy with others` +
    `${whileCatchingUp(evidence, group)}. Only back pressure and alignment stop an idle clock, so the watermark moved on without ${partitions.length > 1 ? "them" : "it"}.`;
  const from = Math.min(...partitions.map((one) => one.idleBefore(group.from)?.from ?? Infinity), group.from);
  return [
    {
      cause: "false-idleness",
      aspect: "starved",
      ...group.report(why),
      from,
      changes: [{ kind: "idleness", timeoutMs: roundUp(waitMs * 1.1) }, { kind: "no-idleness" }],
      otherwise: "Use no idle timeout while the job reads a backlog.",
    },
  ];
}

function mixing(evidence: Evidence, source: SourceInfo, group: LateGroup): Suspicion[] {
  if (group.late === 0) return [];
  const inTurn =
    source.reading?.fetchSize !== undefined && evidence.unreadAt(group.from) > 0
      ? ` The job read a backlog${whileCatchingUp(evidence, group)}, a fetch of one partition at a time. That left records up to ${about(group.worstMs)} behind the watermark.`
      : "";
  const why = `Watermarks are assigned after the source, where partitions are mixed, so the partition furthest ahead sets them.${inTurn}`;
  return [{ cause: "watermark-after-source", ...group.report(why), ...remediesForMixing(source, group.worstMs) }];
}

/** Names the restart, if the group's first record was among those that it left to read. */
function whileCatchingUp(evidence: Evidence, { from, partitions }: LateGroup): string {
  const restart = restartBeforeRead(evidence.run.info, from);
  if (!restart || evidence.unreadAt(restart.at - 1) > partitions[0].source.partitions) return "";
  if (evidence.unreadAt(restart.resumedAt) === 0) return "";
  const arrivals = partitions.map((one) => evidence.records.arrivalTime[evidence.firstReadFrom(one, from) ?? NaN]);
  return arrivals.some((timeMs) => timeMs < restart.resumedAt)
    ? ` as it caught up after ${nameOfRestart(restart)}`
    : "";
}

function tightBound(evidence: Evidence, source: SourceInfo, group: LateGroup): Suspicion[] {
  // A record counts once, however often it was read.
  const late = group.late - group.repeats.late;
  const dropped = group.dropped - group.repeats.dropped;
  const total = evidence.of(source).reduce((sum, { rows }) => sum + rows.length, 0);
  const tooMany =
    source.generator === "adaptive"
      ? late > TOLERATED.adaptive * total
      : late > TOLERATED.late * total || dropped > TOLERATED.dropped * total;
  if (!tooMany) return [];
  const why = `Records are up to ${about(highest("worstOutOfOrderness", evidence.of(source)))} out of order, ${describeAllowance(source)}.`;
  return [
    {
      cause: "aggressive-strategy",
      ...group.report(why),
      changes: [fittingBound(evidence, source)],
      otherwise: group.isFiltered
        ? `Read them from \`${source.name}$late\`, or let them pass through.`
        : "Allow lateness, or send late records to a side output.",
    },
  ];
}

/** In SQL it is the connector that decides where watermarks are made, and not the user. */
function remediesForMixing(source: SourceInfo, worstMs: number): Pick<Suspicion, "changes" | "otherwise"> {
  const { strategy, generator, bound, partitions, parallelism } = source;
  if (generator !== "expression" && !describesSqlBound(strategy))
    return { changes: [{ kind: "in-source" }], otherwise: "Assign them in the source, per partition." };
  const changes: FixChange[] = [];
  if (bound !== null) changes.push({ kind: "bound", boundMs: roundUp(bound + worstMs + 1) });
  if (parallelism < partitions) changes.push({ kind: "parallelism", parallelism: partitions });
  return {
    changes,
    otherwise:
      "This table's connector makes none for each partition, so the bound has to cover how far apart they are.",
  };
}

function describeAllowance({ bound, strategy }: SourceInfo): string {
  if (bound === null) return "more than the strategy allows for";
  if (describesFixedDefault(strategy))
    return `and Confluent's SOURCE_WATERMARK() has allowed a fixed ${formatDuration(bound)} since March 2026`;
  return `and the bound is ${formatDuration(bound)}`;
}
