import { numbers } from "../../tables/columns.js";
import type { Run } from "../../tables/run.js";
import { peakStateBytes, readingTime } from "../rerun.js";

/** What a drift saves and costs, against the same job with no alignment. */
export interface Trade {
  readonly maxDrift: number;
  /** The sum of the operators' `peakStateBytes`. */
  readonly stateBytes: number;
  readonly stateBytesWithout: number;
  /** How long the job takes, from its start, to get to the same point with this drift and with none. */
  readonly catchUp: number;
  readonly catchUpWithout: number;
}

/** `null` if alignment stops the job for good. */
export function tradeOf(maxDrift: number, aligned: Run, free: Run): Trade | null {
  const times = catchUpOf(aligned, free);
  return times && { maxDrift, stateBytes: peakStateBytes(aligned), stateBytesWithout: peakStateBytes(free), ...times };
}

/**
 * The time to the last record. If alignment leaves records unread, it is the time to the highest watermark that both
 * runs reach, as the records beyond that give no result in either.
 */
function catchUpOf(aligned: Run, free: Run): Pick<Trade, "catchUp" | "catchUpWithout"> | null {
  if (aligned.records.numRows() >= free.records.numRows())
    return { catchUp: readingTime(aligned), catchUpWithout: readingTime(free) };
  const goal = Math.min(highestWatermark(aligned), highestWatermark(free));
  if (goal === -Infinity || endsHeldBySilence(free)) return null;
  return { catchUp: timeToReach(aligned, goal), catchUpWithout: timeToReach(free, goal) };
}

function highestWatermark({ lag }: Run): number {
  const watermarks = Float64Array.from(numbers(lag, "watermark"));
  return watermarks.reduce((highest, value) => (value > highest ? value : highest), -Infinity);
}

function timeToReach({ lag, info }: Run, goal: number): number {
  const row = Float64Array.from(numbers(lag, "watermark")).findIndex((watermark) => watermark >= goal);
  return numbers(lag, "processingTime")[row] - info.start;
}

/** Whether the partition that holds the watermark at the end has had no record in the last tenth of the topic. */
function endsHeldBySilence({ records, lag }: Run): boolean {
  const last = lag.numRows() - 1;
  if ((lag.get("consumerLag", last) as number) > 0) return false;
  const heldBy: unknown = lag.get("heldBy", last);
  const heldBySource: unknown = lag.get("heldBySource", last);
  const arrivalTime = numbers(records, "arrivalTime");
  const partition = numbers(records, "partition");
  const source = records.getter("source");
  let firstMs = Infinity;
  let lastMs = -Infinity;
  let lastOfHolderMs = -Infinity;
  for (let row = 0; row < arrivalTime.length; row++) {
    firstMs = Math.min(firstMs, arrivalTime[row]);
    lastMs = Math.max(lastMs, arrivalTime[row]);
    if (partition[row] === heldBy && source(row) === heldBySource) lastOfHolderMs = arrivalTime[row];
  }
  return lastMs - lastOfHolderMs > (lastMs - firstMs) / 10;
}
