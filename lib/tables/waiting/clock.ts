import { formatCount, instant } from "../../text/words.js";
import type { WaitRow } from "../windows.js";
import { firstUpstream, holdsBatch, type JobNode } from "./job-graph.js";
import { nameOf } from "./words.js";

/** Something that the clock will release, with no watermark. */
export interface ClockWait {
  readonly operator: JobNode;
  readonly first: WaitRow;
}

/** Of the last operators that hold anything back, at or before these nodes, the wait for the clock that ends first. */
export function clockWaitBefore(ends: readonly JobNode[]): ClockWait | undefined {
  const holding = firstUpstream(ends, ({ pending, due }) => pending.length + due.length > 0);
  const waits = holding.flatMap((operator) => operator.due.map((first) => ({ operator, first })));
  return waits.reduce<ClockWait | undefined>((a, b) => (a && a.first.end <= b.first.end ? a : b), undefined);
}

export function describeClockWait({ operator, first }: ClockWait): string {
  const head = `Waiting for the clock to reach ${instant(first.end)}`;
  if (holdsBatch(operator))
    return `${head}, which ends a mini-batch of ${formatCount(first.count, "row")} in ${nameOf(operator)}.`;
  return `${head}, in ${nameOf(operator)}. Event time plays no part in that.`;
}

/** The rest of a sentence about a window of an operator that follows the clock. */
export function describeClockWindow({ count, end, firedAt }: WaitRow): string {
  const records = formatCount(count, "record");
  const why = "It is on processing time, so no watermark holds it back, and no record is late for it.";
  if (firedAt !== null) return `fired at ${instant(firedAt)}, with ${records}. ${why}`;
  return `holds ${records}, and fires when the clock reaches ${instant(end)}. ${why}`;
}
