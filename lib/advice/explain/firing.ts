// Why a window fired when it did.
import type { RestartInfo } from "../../plan/history.js";
import { endedAt } from "../../tables/ended.js";
import type { Run } from "../../tables/run.js";
import { firingDelayOf, firstWatermarkAt, wasDelayedBy } from "../../tables/waiting/firing-delay.js";
import { attemptsOf, overlapMs, restartBeforeFiring, stallsOf, type Attempt } from "../../tables/waiting/history.js";
import { sourceInfosOf, type JobGraph, type JobNode } from "../../tables/waiting/job-graph.js";
import { describeParts } from "../../tables/waiting/words.js";
import type { WaitRow } from "../../tables/windows.js";
import { formatCount, instant } from "../../text/words.js";
import { formatDuration } from "../../time/format.js";
import { findingsIn } from "./findings.js";
import { repeatedWindows, type Reason } from "./repeated-windows.js";
import { releasesOf } from "./watermark-changes.js";
import { keyText } from "./words.js";

const REASONS: Readonly<Record<Reason, string>> = {
  drained: "The drain fired it before all its records had come.",
  reopened: "A snapshot holds no watermark, so after the restart a straggler opened it anew.",
  redone: "The failover went back to a checkpoint from before its first firing.",
};

export function whyThen(graph: JobGraph, window: WaitRow): string[] {
  const { run } = graph;
  const firedAt = window.firedAt as number;
  const head = `fired at ${instant(firedAt)}, with ${formatCount(window.count, "record")}.`;
  if (run.info.restarts?.some(({ at, drain }) => drain && at === firedAt))
    return [head, "The job was stopped with drain then, which fires every window."];
  const [finished] = findingsIn(graph, false, ({ cause, from }) => cause === "finished-subtask" && from === firedAt);
  if (finished) return [head, "The final watermark of a finished subtask fired it, as all the others were idle."];
  if (firedAt === endedAt(run)) return [head, "The stream ended then."];
  if (run.info.restarts?.some(({ at, resumedAt }) => at === firedAt && resumedAt === at))
    return [head, "The job restarted at that instant."];
  const restart = restartBeforeFiring(run.info, firedAt);
  if (restart && wasDelayedBy(restart, graph, window)) return [head, ...describeResumption(graph, restart, window)];
  const delay = firingDelayOf(graph, window);
  if (!delay) return [head];
  const { split, arrivalMs, last } = delay;
  const sentences = [head, `The watermark held it for ${formatDuration(split.totalMs)}: ${describeParts(split)}.`];
  if (split.skewMs > 0 && last) sentences.push(`Partition ${last.partition} of \`${last.source}\` was the slowest.`);
  if (arrivalMs > 0)
    sentences.push(`Another ${formatDuration(arrivalMs)} passed before any record was read that was new enough.`);
  for (const source of sourceInfosOf(run, graph.node(window.operator))) {
    const stalledMs = overlapMs({ from: window.end, to: firedAt }, stallsOf(source));
    if (stalledMs > 0)
      sentences.push(
        `For ${formatDuration(stalledMs)} of all that, back pressure let \`${source.name}\` read nothing.`,
      );
  }
  return sentences;
}

function describeResumption(graph: JobGraph, restart: RestartInfo, window: WaitRow): string[] {
  const { at, resumedAt } = restart;
  const firedAt = window.firedAt as number;
  const operator = graph.node(window.operator);
  const head =
    resumedAt > at
      ? `The job was down from ${instant(at)} for ${formatDuration(resumedAt - at)}.`
      : `The job restarted at ${instant(at)}.`;
  const after = `${formatDuration(firedAt - resumedAt)} after it resumed`;
  if (firstWatermarkAt(graph.run, operator, restart) !== firedAt)
    return [head, `Its watermark reached the window's end ${after}.`];
  return [
    head,
    `Its first new watermark came ${after}, and fired the window.`,
    ...describeLast(graph.run, operator, restart, firedAt),
  ];
}

/** The partition that the first watermark after a restart waited for, if there was only one. */
function describeLast(run: Run, operator: JobNode, restart: RestartInfo, timeMs: number): string[] {
  const attempt = attemptsOf(run.info).find((one) => one.restart === restart) as Attempt;
  const last = sourceInfosOf(run, operator).flatMap((source) =>
    releasesOf(run, source, attempt).partitions.flatMap(({ atMs, isIdle }, partition) =>
      atMs === timeMs ? { source, partition, isIdle } : [],
    ),
  );
  if (last.length !== 1) return [];
  const [{ source, partition, isIdle }] = last;
  return [
    `That waited for partition ${partition} of \`${source.name}\` to ${isIdle ? "go idle" : "have a watermark"}.`,
  ];
}

/** `rows` are the operator's rows of `run.waits` that have the window's start. */
export function describeOtherFirings(run: Run, window: WaitRow, rows: readonly WaitRow[]): string[] {
  const isSame = ({ start, end, key }: Pick<WaitRow, "start" | "end" | "key">) =>
    start === window.start && end === window.end && keyText(key) === keyText(window.key);
  const others = run.info.restarts ? rows.filter((row) => row !== window && isSame(row)) : [];
  const { countBefore = null } = window;
  if (others.length === 0 && countBefore === null) return [];
  const sentences = others.map(({ firedAt, count }) => {
    const records = formatCount(count, "record");
    if (firedAt === null) return `Since a restart it is open again, with ${records}.`;
    const when = `at ${instant(firedAt)}, with ${records}`;
    return firedAt < (window.firedAt ?? Infinity)
      ? `Before a restart it had fired ${when}.`
      : `After a restart it fired again ${when}.`;
  });
  if (others.length === 0)
    sentences.push(`Before the savepoint it had fired with ${formatCount(countBefore ?? 0, "record")}.`);
  const repeated = repeatedWindows(run).find((one) => one.operator === window.operator && isSame(one));
  return repeated ? [...sentences, REASONS[repeated.reason]] : sentences;
}
