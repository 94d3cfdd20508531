import { formatCount, instant } from "../../text/words.js";
import { formatDuration } from "../../time/format.js";
import type { Run, RunInfo } from "../run.js";
import { clockWaitBefore, describeClockWait } from "./clock.js";
import { describeSpent, spentByDrain } from "./drain.js";
import { restoreOf } from "./history.js";
import { holdsBefore, type Hold } from "./hold.js";
import { holdsBatch, JobGraph, sourcesOf, upstreamOf, type JobNode } from "./job-graph.js";
import { describeUnmatched } from "./match.js";
import { capitalized, describeDown, describeGap, describeHold, hasNoTimer, nameOf } from "./words.js";

/** Of the branches of a UNION ALL. */
const MAX_HOLDS = 3;
/** Of a statement set. */
const MAX_INSERTS = 10;

/** How the user moves the clock by a duration. */
type Advance = (duration: string) => string;

/** What a SQL job waits for: its query, or each of its INSERTs that has written no row. */
export function whyNoResult(run: Run, advance: Advance = (duration) => `session.advance("${duration}")`): string {
  const graph = new JobGraph(run);
  const { ends } = graph;
  if (ends.length === 1) return whySilent(graph, ends[0], advance).join(" ");
  const silent = ends.filter(({ recordsOut }) => recordsOut === 0);
  const lines = silent
    .slice(0, MAX_INSERTS)
    .map((end) => `${capitalized(end.name)}: ${whySilent(graph, end, advance).join(" ")}`);
  const more = silent.length - lines.length;
  if (more > 0) lines.push(`${formatCount(more, "more INSERT has", "more INSERTs have")} written no row.`);
  return lines.join("\n");
}

function whySilent(graph: JobGraph, end: JobNode, advance: Advance): string[] {
  const restart = graph.run.info.restarts?.at(-1);
  if (restart && graph.nowMs < restart.resumedAt) return [describeDown(restart, graph.nowMs)];
  const sources = sourcesOf(end);
  const unread = sources.filter(({ recordsOut }) => recordsOut === 0).map((source) => whyUnread(source, graph));
  if (unread.length === sources.length) return unread;
  const clockWait = clockWaitBefore([end]);
  if (clockWait) {
    const waitMs = Math.max(1, clockWait.first.end - graph.nowMs);
    return [describeClockWait(clockWait), `Try ${advance(formatDuration(waitMs))}.`];
  }
  const holds = holdsBefore(graph, [end]).slice(0, MAX_HOLDS);
  if (holds.length === 0) return [...whereRowsEnd(end, graph.run.info), ...unread];

  const sentences = [...describeUnmatched(end), ...holds.flatMap((hold) => describeWait(graph, hold))];
  const releasedAt = Math.min(...holds.map((hold) => hold.releasedAt));
  if (releasedAt !== Infinity) sentences.push(`Try ${advance(formatDuration(releasedAt - graph.nowMs))}.`);
  else if (graph.nowMs === graph.run.info.start && !holds.some(({ origin }) => hasNoTimer(origin)))
    sentences.push(`The clock has not moved since the query started: try ${advance("1s")}.`);
  return sentences;
}

function describeWait(graph: JobGraph, hold: Hold): string[] {
  if (holdsBatch(hold.operator)) {
    const head = `Waiting for the next watermark, which ends a mini-batch in ${nameOf(hold.operator)}.`;
    return [head, ...describeHold(hold, graph.nowMs, "row")];
  }
  const head = `Waiting for the watermark to reach ${instant(hold.neededMs)}, in ${nameOf(hold.operator)}.`;
  return [head, describeGap(hold), ...describeHold(hold, graph.nowMs, "row")];
}

/** For a job in which nothing waits for a watermark. */
function whereRowsEnd(end: JobNode, info: RunInfo): string[] {
  const nodes = upstreamOf(end);
  const read = sourcesOf(end).reduce((sum, { recordsOut }) => sum + (recordsOut ?? 0), 0);
  const dropped = nodes.reduce((sum, node) => sum + (node.dropped ?? 0), 0);
  const lost = dropped > 0 ? `, ${formatCount(dropped)} of them too late to count,` : "";
  const sentence = `Waiting for more rows: ${formatCount(read, "was", "were")} read${lost} and none has led to a result.`;
  const unmatched = describeUnmatched(end);
  if (unmatched.length > 0) return [sentence, ...unmatched];
  const spent = spentByDrain(end, info);
  if (spent) return [sentence, `${describeSpent(spent)}, so every row is too late for it.`];
  const last = nodes.find(({ recordsIn, recordsOut }) => recordsIn !== 0 && recordsOut === 0);
  return last ? [sentence, `None has come out of ${nameOf(last)}.`] : [sentence];
}

function whyUnread(source: JobNode, { nowMs, run }: JobGraph): string {
  const head = `Waiting for rows in ${nameOf(source)}`;
  const { nextReadAt = null, skipped = 0, endless = false, unread = 0, undiscovered = 0 } = source.reader ?? {};
  if (unread > 0) return `${head}: it has ${formatCount(unread, "row")} that the job has yet to read.`;
  if (undiscovered > 0)
    return `${head}: its ${formatCount(undiscovered, "row is in a partition", "rows are in partitions")} that the job has not discovered.`;
  if (nextReadAt !== null)
    return `${head}: the next become visible in ${formatDuration(nextReadAt - nowMs)}, once they are written and committed.`;
  if (restoreOf(run.info)) return `${head}: none has come since the savepoint that the job started from.`;
  if (skipped > 0)
    return `${head}: its ${formatCount(skipped, "row is", "rows are all")} before where the query starts reading.`;
  return endless ? `${head}, which has had none yet.` : `${head}, which is empty.`;
}
