import type { LogColumns, ReadSettings } from "../../plan/source.js";
import type { Batch } from "./batch.js";

/** Decides which record each subtask takes next, and when. */
export interface Reader {
  /** When the next record can be read, at `nowMs` or later. Infinity if none can. */
  nextTime(nowMs: number): number;
  /** Fills the batch anew, with records whose processing time is below `limitMs`. */
  read(nowMs: number, limitMs: number, batch: Batch): void;
  setPaused(partition: number, paused: boolean): void;
  /** A subtask that waits reads nothing, not even what it has fetched. */
  setWaiting(subtask: number, waiting: boolean): void;
  /** The position of the first record that is still to read, or the log's length. */
  firstUnread(): number;
  /** The partition has been read up to this position. */
  positionOf(partition: number): number;
  /** How long records have waited for this subtask, though it was not paused. */
  behindMs(subtask: number, nowMs: number): number;
  /** The log has forgotten its first `count` records, all of them read, so every position is that much lower. */
  shift(count: number): void;
}

/** How many of the log's records were visible before `timeMs`. */
export function visibleBefore(log: LogColumns, timeMs: number, from = 0): number {
  const { visibleTime } = log;
  // Callers mostly ask about a time just past `from`, so gallop before bisecting.
  let low = from;
  let step = 1;
  for (; low + step <= log.length && visibleTime[low + step - 1] < timeMs; step *= 2) low += step;
  for (let high = Math.min(low + step - 1, log.length); low < high;) {
    const middle = (low + high) >>> 1;
    if (visibleTime[middle] < timeMs) low = middle + 1;
    else high = middle;
  }
  return low;
}

/**
 * The position of the first record to read. From `latest`, a `read_committed` consumer starts at the last stable
 * offset, so it still gets the records of a transaction that is open when it starts.
 */
export function firstToRead(log: LogColumns, startup: ReadSettings["startup"], startMs: number): number {
  if (startup === "earliest") return 0;
  const skipped = (index: number): boolean =>
    startup === "latest"
      ? log.arrivalTime[index] < startMs && log.visibleTime[index] <= startMs
      : log.arrivalTime[index] < startup;
  let index = 0;
  while (index < log.length && skipped(index)) index++;
  return index;
}
