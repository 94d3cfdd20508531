// The findings for windows that a restart fired a second time.
import { verticesOf } from "../../plan/graph.js";
import { isChainedKind, isTimedKind } from "../../plan/kinds.js";
import { nameOfRestart } from "../../tables/waiting/history.js";
import { upstreamOf } from "../../tables/waiting/job-graph.js";
import { capitalized, nameOf } from "../../tables/waiting/words.js";
import { formatCount, instant } from "../../text/words.js";
import type { Evidence } from "./evidence.js";
import type { FixChange, Suspicion } from "./finding.js";
import { hasFired, isOverwritten, type Reason, type RepeatedWindow } from "./repeated-windows.js";
import { describeRewind, NO_DRAIN, restartSuspicion } from "./restart.js";
import { boundsText, roundUp } from "./words.js";

const DUPLICATES = "An append-only sink has them twice, unless it commits only with checkpoints.";

export function refiredWindows(evidence: Evidence, repeated: readonly RepeatedWindow[]): Suspicion[] {
  return upstreamOf(evidence.hold.operator).flatMap(({ id }) => {
    const own = repeated.filter(({ operator }) => operator === id);
    const having = (reason: Reason) => own.filter((one) => one.reason === reason && hasFired(one));
    const waiting = own.filter((one) => isOverwritten(one) && !hasFired(one));
    return [
      ...drainedWindows(evidence, having("drained")),
      ...reopenedWindows(evidence, having("reopened")),
      ...openAgain(evidence, waiting),
      ...redoneWindows(evidence, having("redone")),
    ];
  });
}

function drainedWindows(evidence: Evidence, windows: readonly RepeatedWindow[]): Suspicion[] {
  if (windows.length === 0) return [];
  const why = `${capitalized(nameOfRestarts(windows))} drained the job, which fires every open window at once.`;
  const harm = `${countOf(evidence, windows)} had more records to come, and fired a second time with only those.`;
  return [
    {
      ...suspicionOf(evidence, windows),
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
  // After a drain, a window table function has no watermark either.
  const hasOtherForm = isGroupWindow && !windows.some(({ restart }) => restart.drain);
  return [
    {
      ...suspicionOf(evidence, windows),
      symptom: `${harm} ${why} ${exampleOf(windows)}${inUpsertSink(evidence, windows)}`,
      changes: [latenessFor(windows)],
      otherwise: hasOtherForm
        ? "Aggregate over a window table function, which keeps its watermark in the snapshot."
        : keepFirst(evidence, windows),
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
      ...suspicionOf(evidence, windows),
      aspect: "open again",
      to: evidence.whole.to,
      symptom,
      changes: [isDrained ? { kind: "no-drain" } : latenessFor(windows)],
      otherwise: isDrained ? NO_DRAIN : keepFirst(evidence, windows),
    },
  ];
}

function keepFirst(evidence: Evidence, windows: readonly RepeatedWindow[]): string {
  return feedsSink(evidence, windows)
    ? "Have the sink keep each window's first result."
    : "The operators after it get both results.";
}

/** The allowed lateness with which these windows would still have been in the snapshot. */
function latenessFor(windows: readonly RepeatedWindow[]): FixChange {
  const ageMs = windows.reduce((most, { restart, end }) => Math.max(most, (restart.watermark ?? end) - end + 2), 1);
  return { kind: "lateness", latenessMs: roundUp(ageMs) };
}

function redoneWindows(evidence: Evidence, windows: readonly RepeatedWindow[]): Suspicion[] {
  if (windows.length === 0) return [];
  const changed = windows.filter(({ earlier, later }) => earlier.count !== later.count);
  const some = changed.length < windows.length ? `${formatCount(changed.length)} of them ` : "";
  const counts = changed.length === 0 ? "with the same count as before" : `${some}with another count than before`;
  const failovers = [...new Set(windows.map(({ restart }) => restart))];
  const harm = `${describeRewind(evidence, failovers)}, and ${countOf(evidence, windows)} fired a second time, ${counts}.`;
  const upsert = changed.length === 0 ? "ends up with the counts that it had" : "ends up with the later counts";
  const sinks = feedsSink(evidence, windows) ? ` An upsert sink ${upsert}. ${DUPLICATES}` : "";
  const symptom = `${harm} ${exampleOf(changed.length > 0 ? changed : windows)}${sinks}`;
  return [{ ...suspicionOf(evidence, windows), symptom, changes: [], otherwise: "" }];
}

function suspicionOf(evidence: Evidence, windows: readonly RepeatedWindow[]) {
  const [{ reason, operator, restart }] = windows;
  return {
    ...restartSuspicion(evidence, reason),
    operator,
    from: restart.at,
    to: windows[windows.length - 1].later.firedAt,
  };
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
  return ` An upsert sink keeps the last result, so it ends up counting ${formatCount(held, "record")} in ${these}, and loses the ${formatCount(had)} that it had.`;
}

/** Whether the windows' results leave the job with no other state on the way. */
function feedsSink({ graph }: Evidence, [{ operator }]: readonly RepeatedWindow[]): boolean {
  const window = graph.node(operator);
  return !graph.nodes.some((node) => node !== window && !isChainedKind(node.kind) && upstreamOf(node).includes(window));
}
