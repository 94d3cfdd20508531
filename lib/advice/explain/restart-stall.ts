// A restart forgets the watermarks and the idle timers, so a quiet partition holds the job up afresh.
import { endedAt } from "../../tables/ended.js";
import type { SourceInfo } from "../../tables/run.js";
import { attemptsOf, firstRowFrom, nameOfRestart, type Attempt } from "../../tables/waiting/history.js";
import { about, formatCount, listed } from "../../text/words.js";
import type { Evidence } from "./evidence.js";
import type { Suspicion } from "./finding.js";
import { idleTimeoutAt, isBeyondChance, LEAST_STALL_MS } from "./long-silence.js";
import type { PartitionEvidence } from "./partition-evidence.js";
import { idleTimeouts } from "./silence.js";
import { parallelismAt, releasesOf, type Release } from "./watermark-changes.js";

interface Stall {
  readonly attempt: Attempt;
  readonly source: SourceInfo;
  readonly release: Release;
  readonly to: number;
  /** Whether it lasts to the end of the run. */
  readonly isOpen: boolean;
  /** Those that held it to its end. Subtasks are named only if no partition did. */
  readonly partitions: readonly PartitionEvidence[];
  readonly subtasks: readonly number[];
}

export function restartStall(evidence: Evidence): Suspicion[] {
  const stalls = attemptsOf(evidence.run.info).flatMap((attempt) => stallsIn(evidence, attempt));
  if (stalls.length === 0) return [];
  const lengthOf = ({ attempt, to }: Stall) => to - attempt.from;
  const stall = stalls.reduce((a, b) => (lengthOf(b) >= lengthOf(a) ? b : a));
  const { attempt, source } = stall;
  // The quiet partitions of several sources need one fix for them all.
  const together = stalls.filter((one) => one.attempt === attempt);
  const partitions = together.flatMap((one) => one.partitions);
  const others = new Set(stalls.map((one) => one.attempt)).size - 1;
  const again = others > 0 ? ` The job also stalled after ${formatCount(others, "other restart")}.` : "";
  const waiting = stall.isOpen ? evidence.waiting : "";
  const head = `After ${nameOfRestart(attempt.restart)}, the job ${stall.isOpen ? "has run" : "ran"} for ${about(lengthOf(stall))} with no new watermark${waiting.replace(" and", ", and")}.`;
  const holders = together.map((one) => describeHolders(evidence, one));
  const hasTimeout = source.idleTimeout !== undefined;
  return [
    {
      cause: "restart",
      aspect: "stall",
      ...evidence.scope(together.length > 1 ? null : source, partitions),
      from: stalls[0].attempt.restart.at,
      to: stalls[stalls.length - 1].to,
      symptom: `${head} A restart forgets watermarks and idleness. ${holders.join(" ")}${again}`,
      changes: idleTimeouts(evidence, partitions),
      goal: "shorter-stall",
      otherwise: "Have the producer write to every partition, if only a heartbeat, and run no more subtasks than that.",
      accountsFor: hasTimeout ? ["idle-partition", "idle-subtask", "no-data"] : [],
    },
  ];
}

function describeHolders(evidence: Evidence, stall: Stall): string {
  const { source, release, partitions, subtasks } = stall;
  const isPlural = partitions.length + subtasks.length > 1;
  const of = evidence.run.info.sources.length > 1 ? ` of ${source.name}` : "";
  const who =
    partitions.length > 0 ? evidence.name(partitions) : `Subtask${isPlural ? "s" : ""} ${listed(subtasks, 8)}${of}`;
  const they = isPlural ? "they" : "it";
  const lack =
    areSpare(evidence, stall) && !source.afterSource ? "had no partition" : `${isPlural ? "were" : "was"} quiet`;
  const quiet = `${who} ${lack}`;
  if (release.isIdle) return `${quiet}, and had to wait out the whole idle timeout.`;
  if (stall.to === endedAt(evidence.run)) return `${quiet} until the stream ended.`;
  if (release.atMs !== Infinity) return `${quiet}, and the stall ended when ${they} had a record.`;
  if (!stall.isOpen) return `${quiet} until the next restart.`;
  if (source.idleTimeout !== undefined) return `${quiet}, and the idle timeout, which began anew, has yet to run out.`;
  return `${quiet}, and with no idle timeout the job waits for ever, unless ${they} ${isPlural ? "get" : "gets"} a record.`;
}

function stallsIn(evidence: Evidence, attempt: Attempt): Stall[] {
  const sources = evidence.sources.filter(({ generator }) => generator !== "none");
  const releases = sources.map((source) => releasesOf(evidence.run, source, attempt));
  const endMs = releases.flatMap(({ subtasks }) => subtasks).reduce((last, { atMs }) => Math.max(last, atMs), 0);
  const to = Math.min(endMs, attempt.to);
  const isOpen = endMs === Infinity && attempt.stopsAt === Infinity;
  // If nothing had a watermark to offer, nothing was held up.
  const isReady = ({ atMs, isIdle }: Release) => !isIdle && atMs <= to - LEAST_STALL_MS;
  if (!releases.some(({ partitions, subtasks }) => partitions.some(isReady) || subtasks.some(isReady))) return [];

  return sources.flatMap((source, index): Stall | [] => {
    const own = releases[index];
    const last = own.subtasks.flatMap(({ atMs }, subtask) => (atMs === endMs ? subtask : []));
    if (last.length === 0) return [];
    const holders = evidence
      .of(source)
      .filter((one) => !source.afterSource && one.discoveredAt <= attempt.from)
      .filter((one) => own.partitions[one.partition].atMs >= endMs);
    if (holders.length === 0) {
      const release = own.subtasks[last[0]];
      const stall = { attempt, source, release, to, isOpen, partitions: [], subtasks: last };
      return areQuietSubtasks(evidence, stall) ? stall : [];
    }
    const release = own.partitions[holders[0].partition];
    const stall = { attempt, source, release, to, isOpen, partitions: [], subtasks: [] };
    const partitions = holders.filter(
      (one) => own.partitions[one.partition].isIdle === release.isIdle && isQuietPartition(evidence, stall, one),
    );
    return partitions.length > 0 ? { ...stall, partitions } : [];
  });
}

/** Whether it had nothing to read, and would have been idle, or was silent for longer than chance explains. */
function isQuietPartition(evidence: Evidence, stall: Stall, one: PartitionEvidence): boolean {
  const { attempt, source, to } = stall;
  const { arrivalTime, processingTime } = evidence.records;
  const next = evidence.firstReadFrom(one, attempt.from);
  const wasIdle = one.idleBefore(attempt.restart.at)?.to === attempt.restart.at;
  if (next === undefined && !wasIdle && !hasCaughtUp(evidence, stall)) return false;
  const quietUntil = next === undefined ? to : Math.min(to, arrivalTime[next]);
  const last = evidence.lastReadBefore(one, attempt.from);
  if (source.idleTimeout !== undefined) {
    const silentSince = last === undefined ? evidence.whole.from : processingTime[last];
    const idleFrom = wasIdle ? attempt.from : Math.max(attempt.from, silentSince + idleTimeoutAt(evidence, source, to));
    return quietUntil - idleFrom >= LEAST_STALL_MS;
  }
  if (attempt.restart.watermark === null || quietUntil - attempt.from < LEAST_STALL_MS) return false;
  return isBeyondChance(evidence, attempt.from, quietUntil);
}

/** A spare subtask with no idle timeout is at fault with or without a restart. */
function areQuietSubtasks(evidence: Evidence, stall: Stall): boolean {
  const { attempt, source, release, to } = stall;
  if (source.idleTimeout === undefined) {
    if (attempt.restart.watermark === null || (areSpare(evidence, stall) && stall.isOpen)) return false;
  } else {
    const isRescaled = attempt.restart.parallelism !== undefined;
    const idleFrom = isRescaled ? attempt.from : Math.max(attempt.from, evidence.whole.from + source.idleTimeout);
    if (to - idleFrom < LEAST_STALL_MS) return false;
  }
  return release.isIdle || hasCaughtUp(evidence, stall);
}

function areSpare({ run }: Evidence, { attempt, source, subtasks }: Stall): boolean {
  return subtasks.length > 0 && subtasks.length <= parallelismAt(run, source, attempt.from) - source.partitions;
}

function hasCaughtUp({ lag }: Evidence, { attempt, to }: Stall): boolean {
  for (let row = firstRowFrom(lag.processingTime, attempt.from + 1); lag.processingTime[row] <= to; row++)
    if (lag.consumerLag[row] === 0) return true;
  return false;
}
