import { numbers } from "../../tables/columns.js";
import type { Run } from "../../tables/run.js";
import { describeClockWindow } from "../../tables/waiting/clock.js";
import { holdOf, type Hold } from "../../tables/waiting/hold.js";
import { JobGraph, upstreamOf } from "../../tables/waiting/job-graph.js";
import * as say from "../../tables/waiting/words.js";
import type { WaitRow } from "../../tables/windows.js";
import { checkName } from "../../text/checks.js";
import { formatCount, instant } from "../../text/words.js";
import { parseInstant, type Instant } from "../../time/instant.js";
import type { Goal, Suspicion } from "./finding.js";
import { findingsIn } from "./findings.js";
import { describeOtherFirings, whyThen } from "./firing.js";
import { boundsText, keyText } from "./words.js";

/** The goals of the findings that make something wait. */
const DELAYS: readonly Goal[] = ["progress", "catch-up", "shorter-stall"];

/** A row of `run.pending` or `run.windows` will do. */
export interface WindowId {
  readonly start: Instant;
  readonly end?: Instant;
  readonly key?: unknown;
  /** Which firing is meant, of a window that a restart fired again. By default, the first. */
  readonly firedAt?: number;
}

export interface ExplainWindowOptions {
  /** An id of `run.operators`, where several have such a window. By default, the last of them. */
  readonly operator?: string;
}

export function explainWindow(run: Run, which: WindowId, { operator }: ExplainWindowOptions): string {
  const graph = new JobGraph(run);
  const ids = graph.nodes.map(({ id }) => id);
  if (operator !== undefined) checkName("explain.window", "operator", operator, ids);
  const start = parseInstant(which?.start, "explain.window start");
  const bounds = boundsText({ start, key: which.key });
  const matches = rowsMatching<WaitRow>(graph.run.waits, which).filter(
    (row) => (operator ?? row.operator) === row.operator,
  );
  const owners = lastOwners(graph, matches);
  if (owners.length === 0) return `The window ${bounds} ${describeMissing(run, which)}`;

  const isOneOfSeveral = graph.nodes.filter(({ peakState }) => peakState).length > 1;
  const answers = owners.map((owner) => {
    const own = matches.filter((row) => row.operator === owner);
    const window = chosenOf(own, which);
    const { name } = graph.node(owner);
    let subject = `The window ${bounds}`;
    if (isOneOfSeveral) subject = window.isWindow ? `The ${name} ${bounds}` : `In the ${name}, the window ${bounds}`;
    if (graph.node(owner).onClock) return `${subject} ${describeClockWindow(window)}`;
    const sentences = window.firedAt === null ? whyPending(graph, window) : whyThen(graph, window);
    sentences.push(...describeOtherFirings(run, window, own));
    return `${subject} ${sentences.join(" ")}`;
  });
  return answers.join("\n");
}

/** Each key has a window of its own, and a restart can fire that more than once. */
function chosenOf(rows: readonly WaitRow[], { firedAt }: WindowId): WaitRow {
  return rows.find((row) => row.firedAt === firedAt) ?? rows[0];
}

function rowsMatching<Row>(table: Run["windows"], which: WindowId): Row[] {
  const start = parseInstant(which.start, "explain.window start");
  const end = which.end === undefined ? undefined : parseInstant(which.end, "explain.window end");
  const starts = numbers(table, "start");
  const ends = numbers(table, "end");
  const keyOf = table.getter("key");
  const rows: Row[] = [];
  for (let row = 0; row < starts.length; row++) {
    if (starts[row] !== start || (end ?? ends[row]) !== ends[row]) continue;
    if (which.key === undefined || keyText(keyOf(row)) === keyText(which.key)) rows.push(table.object(row) as Row);
  }
  return rows;
}

/** The operators that have the window, without those that only feed another of them. */
function lastOwners(graph: JobGraph, matches: readonly WaitRow[]): string[] {
  const owners = [...new Set(matches.map(({ operator }) => graph.node(operator)))];
  const feeders = new Set(owners.flatMap((owner) => upstreamOf(owner).slice(1)));
  return owners.filter((owner) => !feeders.has(owner)).map(({ id }) => id);
}

/** A window that only late records opened has never waited. */
function describeMissing(run: Run, which: WindowId): string {
  const [late] = rowsMatching<{ firedAt: number; count: number; firing: string }>(run.windows, which);
  if (late?.firing === "late") {
    const why = "The watermark had passed its end before its first record came.";
    return `fired at ${instant(late.firedAt)}, with ${formatCount(late.count, "record")}. ${why}`;
  }
  return (
    "does not exist: Flink opens a window with its first record, and no record was counted in this one. run.pending " +
    "lists those that wait, and run.dropped the records that came too late."
  );
}

function whyPending(graph: JobGraph, window: WaitRow): string[] {
  const hold = holdOf(graph, graph.node(window.operator), window.end - 1);
  const head = `holds ${formatCount(window.count, "record")}, and fires when the watermark reaches ${instant(window.end - 1)}.`;
  if (hold.isUnseen) return [head, say.describeUnseen()];
  if (hold.restart && hold.isDown) return [head, say.describeDown(hold.restart, graph.nowMs)];
  const causes = findingsIn(graph, true, (suspicion) => keepsWaiting(suspicion, hold, graph.nowMs));
  const release = say.describeRelease(hold, graph.nowMs, "record");
  const reasons = [...causes.map(({ message }) => message), ...release];
  if (reasons.length === 0) reasons.push(...notYet(hold, graph.nowMs));
  return [head, say.describeGap(hold), ...reasons, ...say.describeLag(hold)];
}

function keepsWaiting({ cause, operator, to, goal }: Suspicion, hold: Hold, nowMs: number): boolean {
  if (to !== nowMs || (!DELAYS.includes(goal) && cause !== "timestamp-unit")) return false;
  return operator === null || upstreamOf(hold.operator).some(({ id }) => id === operator);
}

function notYet(hold: Hold, nowMs: number): string[] {
  const { generator, origin, restart } = hold;
  const isHeldUp = say.describePressure(hold, nowMs).length > 0 || (restart && origin.outputWatermark === null);
  if (isHeldUp) return say.describeHold(hold, nowMs, "record");
  const holder = generator ? `, and ${say.nameOfHolder(generator, origin)} is the furthest behind` : "";
  return [`Nothing is stuck: event time has not got that far${holder}.`];
}
