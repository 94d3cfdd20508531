import { numbers } from "../../tables/columns.js";
import { endedAt } from "../../tables/ended.js";
import type { Run } from "../../tables/run.js";
import { describeClockWindow } from "../../tables/waiting/clock.js";
import { firingDelayOf } from "../../tables/waiting/firing-delay.js";
import { holdOf, type Hold } from "../../tables/waiting/hold.js";
import { JobGraph, upstreamOf } from "../../tables/waiting/job-graph.js";
import * as say from "../../tables/waiting/words.js";
import type { WaitRow } from "../../tables/windows.js";
import { checkName } from "../../text/checks.js";
import { formatCount, instant } from "../../text/words.js";
import { formatDuration } from "../../time/format.js";
import { parseInstant, type Instant } from "../../time/instant.js";
import { show } from "../../time/show.js";
import { jsonText } from "../../text/json.js";
import type { Finding } from "./finding.js";
import { findingsIn } from "./findings.js";
import { MAKES_LATE } from "./record.js";

/** A row of `run.pending` or `run.windows` will do. */
export interface WindowId {
  readonly start: Instant;
  readonly end?: Instant;
  readonly key?: unknown;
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
  const bounds = `from ${instant(start)}${which.key == null ? "" : ` of key ${keyText(which.key)}`}`;
  const matches = rowsMatching<WaitRow>(graph.run.waits, which).filter(
    (row) => (operator ?? row.operator) === row.operator,
  );
  const owners = lastOwners(graph, matches);
  if (owners.length === 0) return `The window ${bounds} ${describeMissing(run, which)}`;

  const isOneOfSeveral = graph.nodes.filter(({ peakState }) => peakState).length > 1;
  const answers = owners.map((owner) => {
    const window = matches.find((row) => row.operator === owner) as WaitRow;
    const { name } = graph.node(owner);
    let subject = `The window ${bounds}`;
    if (isOneOfSeveral) subject = window.isWindow ? `The ${name} ${bounds}` : `In the ${name}, the window ${bounds}`;
    if (graph.node(owner).onClock) return `${subject} ${describeClockWindow(window)}`;
    const sentences = window.firedAt === null ? whyPending(graph, window) : whyThen(graph, window);
    return `${subject} ${sentences.join(" ")}`;
  });
  return answers.join("\n");
}

function keyText(key: unknown): string {
  if (typeof key === "string") return key;
  return typeof key === "object" ? jsonText(key) : show(key);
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

function whyThen(graph: JobGraph, window: WaitRow): string[] {
  const firedAt = window.firedAt as number;
  const head = `fired at ${instant(firedAt)}, with ${formatCount(window.count, "record")}.`;
  if (firedAt === endedAt(graph.run)) return [head, "The stream ended then."];
  const delay = firingDelayOf(graph, window);
  if (!delay) return [head];
  const { split, arrivalMs, last } = delay;
  const sentences = [head, `The watermark held it for ${formatDuration(split.totalMs)}: ${say.describeParts(split)}.`];
  if (split.skewMs > 0 && last) sentences.push(`Partition ${last.partition} of \`${last.source}\` was the slowest.`);
  if (arrivalMs > 0)
    sentences.push(`Another ${formatDuration(arrivalMs)} passed before any record was read that was new enough.`);
  return sentences;
}

function whyPending(graph: JobGraph, window: WaitRow): string[] {
  const hold = holdOf(graph, graph.node(window.operator), window.end - 1);
  const head = `holds ${formatCount(window.count, "record")}, and fires when the watermark reaches ${instant(window.end - 1)}.`;
  if (hold.isUnseen) return [head, say.describeUnseen()];
  const causes = findingsIn(graph, true).filter((finding) => keepsWaiting(finding, hold, graph.nowMs));
  const release = say.describeRelease(hold, graph.nowMs, "record");
  const reasons = [...causes.map(({ message }) => message), ...release];
  return [head, say.describeGap(hold), ...(reasons.length > 0 ? reasons : [notYet(hold)]), ...say.describeLag(hold)];
}

function keepsWaiting({ cause, operator, to }: Finding, hold: Hold, nowMs: number): boolean {
  if (to !== nowMs || (MAKES_LATE.includes(cause) && cause !== "timestamp-unit")) return false;
  return operator === null || upstreamOf(hold.operator).some(({ id }) => id === operator);
}

function notYet({ generator, origin }: Hold): string {
  const holder = generator ? `, and ${say.nameOfHolder(generator, origin)} is the furthest behind` : "";
  return `Nothing is stuck: event time has not got that far${holder}.`;
}
