import { isTimedKind } from "../../plan/kinds.js";
import type { SourceInfo } from "../../tables/run.js";
import { upstreamOf } from "../../tables/waiting/job-graph.js";
import { formatCount, instant, listed } from "../../text/words.js";
import type { Evidence } from "./evidence.js";
import type { FixChange, Suspicion } from "./finding.js";
import { highest } from "./partition-evidence.js";
import { changesOf, lastStopAt, parallelismAt } from "./watermark-changes.js";
import { roundUp } from "./words.js";

/** A subtask that holds no watermark back. */
interface Absent {
  readonly source: SourceInfo;
  readonly subtask: number;
  readonly isFinished: boolean;
  readonly sinceMs: number;
}

/** The final watermark of a finished subtask, which is the lowest that counts once all the others are idle. */
export function finishedSubtask(evidence: Evidence): Suspicion[] {
  const { run, hold, total } = evidence;
  const { watermark, processingTime, dropped } = evidence.records;
  let first = 0;
  while (first < total && watermark[first] !== Infinity) first++;
  if (first === total && hold.watermark !== Infinity) return [];
  const seenAt = first < total ? processingTime[first] : run.info.end;
  const absent = evidence.sources.flatMap((source) => absentSubtasks(evidence, source, seenAt));
  const finished = absent.filter(({ isFinished }) => isFinished);
  const idle = absent.filter(({ isFinished }) => !isFinished);
  const from = absent.reduce((last, { sinceMs }) => Math.max(last, sinceMs), -Infinity);
  // The end of the run finishes every subtask that is not idle, and nothing comes after it.
  if (finished.length === 0 || idle.length === 0 || (first === total && from === run.info.end)) return [];

  let late = 0;
  let lost = 0;
  let lastAt = from;
  for (let row = first; row < total; row++) {
    if (watermark[row] !== Infinity) continue;
    late++;
    lost += dropped[row];
    lastAt = processingTime[row];
  }
  if (lost === 0 && !upstreamOf(hold.operator).some(({ kind, onClock }) => isTimedKind(kind) && !onClock)) return [];
  // Only a restart takes the final watermark back.
  const to = run.info.restarts?.find(({ at }) => at > lastAt)?.at ?? run.info.end;
  const { source } = idle[0];
  const why =
    `At ${instant(from)}, ${describe(evidence, finished)} had finished, and ${describe(evidence, idle)} ` +
    `${idle.length > 1 ? "were" : "was"} idle. A finished subtask's watermark is the end of time, and with no other ` +
    "left to count, it became the job's.";
  return [
    {
      cause: "finished-subtask",
      ...evidence.scope(source, []),
      from,
      to,
      symptom: `${why} ${describeHarm(late, lost)}`,
      changes: remediesFor(evidence, source),
      goal: "completeness",
      otherwise: "Use no idle timeout in a job where some subtasks finish before others.",
    },
  ];
}

function describeHarm(late: number, lost: number): string {
  if (late === 0) return "Whatever comes now will be late.";
  const later = formatCount(late, "record");
  if (lost === late) return late > 1 ? `All ${later} that met it were dropped.` : "The record that met it was dropped.";
  return `${later} met it and came late${lost > 0 ? `, and ${formatCount(lost, "was", "were")} dropped` : ""}.`;
}

function remediesFor(evidence: Evidence, source: SourceInfo): FixChange[] {
  const pauseMs = highest("longestPauseMs", evidence.of(source));
  const hasSpare = parallelismAt(evidence.run, source, evidence.whole.to) > source.partitions;
  return [
    ...(hasSpare ? [{ kind: "parallelism", parallelism: source.partitions } as const] : []),
    { kind: "no-idleness" },
    { kind: "idleness", timeoutMs: roundUp(Math.max(1000, pauseMs * 1.1)) },
  ];
}

function absentSubtasks({ run }: Evidence, source: SourceInfo, timeMs: number): Absent[] {
  const absent = new Map<number, Absent>();
  for (const change of changesOf(run, source, lastStopAt(run, timeMs), timeMs + 1)) {
    const { subtask, partition, watermark, isIdle } = change;
    if (!Number.isNaN(partition)) continue;
    // A record that is read now may wake its subtask, or be its last, within the same millisecond.
    if (change.timeMs === timeMs && timeMs < run.info.end && !isIdle && absent.get(subtask)?.isFinished === false)
      continue;
    const isFinished = watermark === Infinity && !isIdle;
    if (!isFinished && !isIdle) absent.delete(subtask);
    else absent.set(subtask, { source, subtask, isFinished, sinceMs: change.timeMs });
  }
  return [...absent.values()].sort((a, b) => a.subtask - b.subtask);
}

/** "subtasks 2 and 3", with the source's name if there are several. */
function describe({ run, sources }: Evidence, all: readonly Absent[]): string {
  const parts = sources.flatMap((source) => {
    const subtasks = all.filter((one) => one.source === source).map(({ subtask }) => subtask);
    if (subtasks.length === 0) return [];
    const of = run.info.sources.length > 1 ? ` of ${source.name}` : "";
    return `subtask${subtasks.length > 1 ? "s" : ""} ${listed(subtasks, 8)}${of}`;
  });
  return listed(parts);
}
