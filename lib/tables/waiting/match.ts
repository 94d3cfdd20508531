import { formatCount } from "../../text/words.js";
import { upstreamOf, type JobNode } from "./job-graph.js";
import { capitalized, nameOf } from "./words.js";

/** Of a pattern on the way to `end` that has seen rows and given none, so that the watermark is not all it lacks. */
export function describeUnmatched(end: JobNode): string[] {
  const silent = upstreamOf(end).find((node) => node.kind === "match" && node.recordsOut === 0 && triedBy(node) > 0);
  if (!silent) return [];
  const name = capitalized(nameOf(silent));
  // Only a complete match waits with no rows of its own.
  if (silent.pending.some(({ count }) => count === 0))
    return [`${name} holds a complete match back until an earlier partial match fails, or WITHIN ends it.`];
  return [
    `${name} has tried ${formatCount(triedBy(silent), "row")} against its pattern, and has given no match.`,
    "Either none fits, or a match waits for the row that ends a greedy variable, or for an earlier partial match to fail.",
  ];
}

function triedBy({ recordsIn, dropped, pending }: JobNode): number {
  const waiting = pending.reduce((sum, { count }) => sum + count, 0);
  return (recordsIn ?? 0) - (dropped ?? 0) - waiting;
}
