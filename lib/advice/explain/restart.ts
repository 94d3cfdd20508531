// What a restart does to results. `restart-stall.ts` has what it does to the watermark.
import { verticesOf } from "../../plan/graph.js";
import type { RestartInfo } from "../../plan/history.js";
import { isChainedKind, isTimedKind } from "../../plan/kinds.js";
import { numbers } from "../../tables/columns.js";
import { describeSpent, spentByDrain } from "../../tables/waiting/drain.js";
import { firstRowFrom, nameOfRestart } from "../../tables/waiting/history.js";
import { upstreamOf } from "../../tables/waiting/job-graph.js";
import { capitalized, nameOf } from "../../tables/waiting/words.js";
import { formatCount, instant } from "../../text/words.js";
import type { Evidence } from "./evidence.js";
import type { FixChange, Suspicion } from "./finding.js";
import { hasFired, isOverwritten, type Reason, type RepeatedWindow } from "./repeated-windows.js";
import { boundsText, roundUp } from "./words.js";

const NO_DRAIN = "Drain only a job that will not be resumed.";
const KEEP_FIRST = "Have the sink keep each window's first result.";
const DUPLICATES = "An append-only sink has them twice, unless it commits only with checkpoints.";

export function restartHarm(evidence: Evidence, repeated: readonly RepeatedWindow[]): Suspicion[] {
  const byOperator = upstreamOf(evidence.hold.operator).flatMap(({ id }) => {
    const own = repeated.filter(({ operator }) => operator === id);
    const having = (reason: Reason) => own.filter((one) => one.reason === reason && hasFired(one));
    return [
      ...drainedWindows(evidence, having("drained")),
      ...reopenedWindows(evidence, having("reopened")),
      ...openAgain(
        evidence,
        own.filter((one) => isOverwritten(one) && !hasFired(one)),
      ),
      ...redoneWindows(evidence, having("redone")),
    ];
  });
  const isRedone = repeated.some((one) => one.reason === "redone" && hasFired(one));
  return [...droppedAfterDrain(evidence), ...byOperator, ...(isRedone ? [] : redoneRows(evidence))];
}

function droppedAfterDrain(evidence: Evidence): Suspicion[] {
  const { run, hold, total } = evidence;
  const restart = run.info.restarts?.find(({ drain }) => drain);
  if (!restart) return [];
  const { processingTime, watermark, late, dropped } = evidence.records;
  const first = firstRowFrom(processingTime, restart.resumedAt);
  let lost = 0;
  for (let row = first; row < total; row++)
    if (dropped[row] === 1 && (late[row] === 0 || watermark[row] === Infinity)) lost++;
  const spent = spentByDrain(hold.operator, run.info);
  if (lost === 0 && !spent) return [];
  const read = formatCount(total - first, "record");
  const share = lost === total - first && lost > 1 ? `all ${read}` : `${formatCount(lost)} of the ${read}`;
  const harm = lost > 0 ? `${share} read since ${lost > 1 ? "were" : "was"} dropped` : "it will drop all that comes";
  const why = spent
    ? describeSpent(spent)
    : "The job was drained before its savepoint, and the final watermark closed what later records belong to";
  return [
    {
      ...base(evidence, "drain"),
      operator: spent?.id ?? null,
      from: restart.at,
      symptom: `${why}. It resumed at ${instant(restart.resumedAt)}, and ${harm}.`,
      changes: [{ kind: "no-drain" }],
      goal: "completeness",
      otherwise: `Start from a savepoint that was taken without drain, or with no state. ${NO_DRAIN}`,
      accountsFor: ["finished-subtask"],
    },
  ];
}

function drainedWindows(evidence: Evidence, windows: readonly RepeatedWindow[]): Suspicion[] {
  if (windows.length === 0) return [];
  const why = `${capitalized(nameOfRestarts(windows))} drained the job, which fires every open window at once.`;
  const harm = `${countOf(evidence, windows)} had more records to come, and fired a second time with only those.`;
  return [
    {
      ...about(evidence, windows),
      symptom: `${why} ${harm} ${exampleOf(windows)}${inUpsertSink(evidence, windows)}`,
      changes: [{ kind: "no-drain" }],
      otherwise: NO_DRAIN,
    },
  ];
}

function reopenedWindows(evidence: Evidence, windows: readonly RepeatedWindow[]): Suspicion[] {
  if (windows.length === 0) return [];
  const harm = `After ${nameOfRestarts(windows)}, ${countOf(evidence, windows)} fired a second time.`;
  const why =
    "A snapshot holds no watermark, so until the new one had caught up, a straggler could open a closed window " +
    "anew, without the records that it had had.";
  const { origin } = evidence.run;
  const node = origin && verticesOf(origin.plan).find(({ id }) => id === windows[0].operator)?.node;
  const isGroupWindow = node?.kind === "window" && node.isGroupWindow && node.window.kind !== "session";
  return [
    {
      ...about(evidence, windows),
      symptom: `${harm} ${why} ${exampleOf(windows)}${inUpsertSink(evidence, windows)}`,
      changes: [latenessFor(windows)],
      otherwise: isGroupWindow
        ? "Aggregate over a window table function, which keeps its watermark in the snapshot."
        : KEEP_FIRST,
    },
  ];
}

function openAgain(evidence: Evidence, windows: readonly RepeatedWindow[]): Suspicion[] {
  if (windows.length === 0) return [];
  const [window] = windows;
  const { reason, restart, earlier, later } = window;
  const isDrained = reason === "drained";
  const why = isDrained ? "which drained the job" : "which forgot the watermark";
  const symptom =
    `After ${nameOfRestart(restart)}, ${why}, ${countOf(evidence, windows)} that had fired ${windows.length > 1 ? "are" : "is"} open again, ` +
    `and will fire a second time without the earlier records. The window ${boundsText(window)} fired with ` +
    `${formatCount(earlier.count, "record")}, and now holds ${formatCount(later.count)}.`;
  return [
    {
      ...about(evidence, windows),
      aspect: "open again",
      to: evidence.whole.to,
      symptom,
      changes: [isDrained ? { kind: "no-drain" } : latenessFor(windows)],
      otherwise: isDrained ? NO_DRAIN : KEEP_FIRST,
    },
  ];
}

/** The allowed lateness with which these windows would still have been in the snapshot. */
function latenessFor(windows: readonly RepeatedWindow[]): FixChange {
  const ageMs = windows.reduce((most, { restart, end }) => Math.max(most, (restart.watermark ?? end) - end + 2), 1);
  return { kind: "lateness", latenessMs: roundUp(ageMs) };
}

function redoneWindows(evidence: Evidence, windows: readonly RepeatedWindow[]): Suspicion[] {
  if (windows.length === 0) return [];
  const changed = windows.filter(({ earlier, later }) => earlier.count !== later.count);
  const counts =
    changed.length === 0
      ? "with the same count as before"
      : `${formatCount(changed.length)} of them with another count, as the watermark cut off other records`;
  const failovers = [...new Set(windows.map(({ restart }) => restart))];
  const harm = `${describeRewind(evidence, failovers)}, and ${countOf(evidence, windows)} fired a second time, ${counts}.`;
  const upsert = changed.length === 0 ? "ends up with the counts that it had" : "ends up with the later counts";
  const sinks = feedsSink(evidence, windows) ? ` An upsert sink ${upsert}. ${DUPLICATES}` : "";
  const symptom = `${harm} ${exampleOf(changed.length > 0 ? changed : windows)}${sinks}`;
  return [{ ...about(evidence, windows), symptom, changes: [], otherwise: "" }];
}

/** A failover takes back no row that has left the job. */
function redoneRows(evidence: Evidence): Suspicion[] {
  const { info, output } = evidence.run;
  const rewinds = info.restarts?.filter(({ stateAt, at }) => stateAt < at) ?? [];
  if (rewinds.length === 0) return [];
  const times = numbers(output, "processingTime");
  const failovers = rewinds.filter(({ stateAt, at }) => times[firstRowFrom(times, stateAt + 1)] < at);
  if (failovers.length === 0) return [];
  const symptom =
    `${describeRewind(evidence, failovers)}. The job had emitted rows in the time that it went back over. ` +
    "An append-only sink keeps those beside the ones that replace them, unless it commits only with checkpoints.";
  const to = Math.min(info.end, failovers[failovers.length - 1].resumedAt);
  return [{ ...base(evidence, "redone"), from: failovers[0].at, to, symptom, changes: [], otherwise: "" }];
}

function describeRewind({ run }: Evidence, failovers: readonly RestartInfo[]): string {
  const [first] = failovers;
  const readAgain = failovers.reduce((sum, failover) => sum + failover.readAgain, 0);
  const records = `${formatCount(readAgain, "record")} had to be read again`;
  if (failovers.length > 1)
    return `${failovers.length} failovers from ${instant(first.at)} on went back to earlier state, so ${records}`;
  const state =
    first.stateAt === run.info.start
      ? "the job's start, as no checkpoint had completed"
      : `its state of ${instant(first.stateAt)}`;
  return `${capitalized(nameOfRestart(first))} went back to ${state}, so ${records}`;
}

function base(evidence: Evidence, aspect: string) {
  return { cause: "restart", aspect, ...evidence.scope(null, []), goal: "no-overwrite", isTimeless: true } as const;
}

function about(evidence: Evidence, windows: readonly RepeatedWindow[]) {
  const [{ reason, operator, restart }] = windows;
  return { ...base(evidence, reason), operator, from: restart.at, to: windows[windows.length - 1].later.firedAt };
}

function nameOfRestarts(windows: readonly RepeatedWindow[]): string {
  const { size } = new Set(windows.map(({ restart }) => restart));
  const [{ restart }] = windows;
  return size === 1 ? nameOfRestart(restart) : `${size} restarts from ${instant(restart.at)} on`;
}

function countOf({ graph }: Evidence, windows: readonly RepeatedWindow[]): string {
  const isOneOfSeveral = graph.nodes.filter(({ kind }) => isTimedKind(kind)).length > 1;
  const of = isOneOfSeveral ? ` of ${nameOf(graph.node(windows[0].operator))}` : "";
  return formatCount(windows.length, "window") + of;
}

/** The one that lost most. */
function exampleOf(windows: readonly RepeatedWindow[]): string {
  const loss = ({ earlier, later }: RepeatedWindow) => earlier.count - later.count;
  const window = windows.reduce((a, b) => (loss(b) > loss(a) ? b : a));
  const { earlier, later } = window;
  return `The window ${boundsText(window)} fired with ${formatCount(earlier.count, "record")}, and then with ${formatCount(later.count)}.`;
}

function inUpsertSink(evidence: Evidence, windows: readonly RepeatedWindow[]): string {
  if (!feedsSink(evidence, windows)) return "";
  const held = windows.reduce((sum, { lastCount }) => sum + lastCount, 0);
  const had = windows.reduce((sum, { earlier }) => sum + earlier.count, 0);
  const these = windows.length > 1 ? "these windows" : "this window";
  return ` An upsert sink keeps the last result, so it ends up counting ${formatCount(held, "record")} in ${these}, where it had ${formatCount(had)}.`;
}

/** Whether the windows' results leave the job with no other state on the way. */
function feedsSink({ graph }: Evidence, [{ operator }]: readonly RepeatedWindow[]): boolean {
  const window = graph.node(operator);
  return !graph.nodes.some((node) => node !== window && !isChainedKind(node.kind) && upstreamOf(node).includes(window));
}
