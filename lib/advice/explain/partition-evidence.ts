import { numbers } from "../../tables/columns.js";
import type { Run, SourceInfo } from "../../tables/run.js";
import { restartBeforeRead, type Span } from "../../tables/waiting/history.js";
import type { Branch } from "./branches.js";
import { slotsOf } from "./slots.js";

/** One partition's part in a run. A highest value is -Infinity while it has no record. */
export class PartitionEvidence {
  /** Its rows of the branch's records, without those that a failover read again. */
  rows = new Int32Array(0);
  highestEventTime = -Infinity;
  worstOutOfOrderness = -Infinity;
  /** The most that an event time was ahead of its arrival. */
  furthestAheadMs = -Infinity;
  /** The most that one record raised the highest event time. */
  longestLeapMs = 0;
  /** The longest wait for one of its records, in processing time. A restart begins the wait anew. */
  longestPauseMs = 0;
  /** The same in arrival time, and the rows of `run.records` on either side of it. */
  readonly longestGap = { ms: -Infinity, first: 0, last: 0 };
  /** When it was idle. A span that has not ended goes to Infinity. */
  readonly idle: { readonly from: number; to: number }[] = [];
  /** Whether it has been read to the end of a bounded source. */
  isFinished = false;
  /** When the job began to read it: -Infinity if it was there from the start, and Infinity if it has not. */
  readonly discoveredAt: number;

  constructor(
    readonly source: SourceInfo,
    readonly partition: number,
  ) {
    const added = source.reading?.discovered?.find((one) => one.partition === partition);
    this.discoveredAt = added ? (added.at ?? Infinity) : -Infinity;
  }

  get idleAtEnd(): boolean {
    return this.idle.at(-1)?.to === Infinity;
  }

  /** Whether its subtask still has it. */
  get isOpen(): boolean {
    return !this.isFinished && this.discoveredAt !== Infinity;
  }

  /** The last time that it went idle, up to `timeMs`. */
  idleBefore(timeMs: number): Span | undefined {
    return this.idle.findLast(({ from }) => from <= timeMs);
  }
}

/** In the order of `slotsOf`. `slotOf` is `slotNumbers` of the records, and `isRepeat` is `repeatsOf` them. */
export function partitionsOf(
  run: Run,
  { sources, records }: Branch,
  slotOf: ArrayLike<number>,
  isRepeat: Uint8Array,
): PartitionEvidence[] {
  const all = slotsOf(sources).map(({ source, partition }) => new PartitionEvidence(source, partition));
  const sizes = new Int32Array(all.length);
  for (let row = 0; row < slotOf.length; row++) sizes[slotOf[row]] += 1 - isRepeat[row];
  all.forEach((one, slot) => (one.rows = new Int32Array(sizes[slot])));
  readRecords(records, run.info, all, slotOf, isRepeat);
  readStates(run, all);
  return all;
}

/** 1 for each record that had been read before. */
export function repeatsOf({ info }: Run, records: Run["records"], slotOf: ArrayLike<number>): Uint8Array {
  const isRepeat = new Uint8Array(slotOf.length);
  if (!info.restarts?.some(({ readAgain }) => readAgain > 0)) return isRepeat;
  const offsetOf = records.getter("offset");
  const highestOffsets: number[] = [];
  for (let row = 0; row < slotOf.length; row++) {
    const offset = offsetOf(row) as number;
    if (offset <= highestOffsets[slotOf[row]]) isRepeat[row] = 1;
    else highestOffsets[slotOf[row]] = offset;
  }
  return isRepeat;
}

/** All in one pass: going through a partition's own rows would fetch every column from memory once for each. */
function readRecords(
  records: Run["records"],
  info: Run["info"],
  all: readonly PartitionEvidence[],
  slotOf: ArrayLike<number>,
  isRepeat: Uint8Array,
): void {
  const names = ["eventTime", "arrivalTime", "processingTime", "outOfOrderness"];
  const [eventTime, arrivalTime, processingTime, outOfOrderness] = names.map((name) => numbers(records, name));
  const seen = new Int32Array(all.length);
  const waitingSince = Float64Array.from(all, ({ discoveredAt }) => Math.max(info.start, discoveredAt));
  for (let row = 0; row < slotOf.length; row++) {
    const slot = slotOf[row];
    const one = all[slot];
    const readAt = processingTime[row];
    if (readAt - waitingSince[slot] > one.longestPauseMs) {
      const resumedAt = restartBeforeRead(info, readAt)?.resumedAt ?? -Infinity;
      one.longestPauseMs = Math.max(one.longestPauseMs, readAt - Math.max(waitingSince[slot], resumedAt));
    }
    waitingSince[slot] = readAt;
    if (isRepeat[row] === 1) continue;
    const count = seen[slot]++;
    one.rows[count] = row;
    const previous = count > 0 ? one.rows[count - 1] : 0;
    const time = eventTime[row];
    if (count > 0 && time - one.highestEventTime > one.longestLeapMs) one.longestLeapMs = time - one.highestEventTime;
    if (time > one.highestEventTime) one.highestEventTime = time;
    if (outOfOrderness[row] > one.worstOutOfOrderness) one.worstOutOfOrderness = outOfOrderness[row];
    if (time - arrivalTime[row] > one.furthestAheadMs) one.furthestAheadMs = time - arrivalTime[row];
    // A partition that was added was not silent before that.
    if (count === 0 && one.discoveredAt !== -Infinity) continue;
    const ms = arrivalTime[row] - arrivalTime[previous];
    if (ms > one.longestGap.ms) Object.assign(one.longestGap, { ms, first: previous, last: row });
  }
}

function readStates({ watermarks, info }: Run, all: readonly PartitionEvidence[]): void {
  const bySource = new Map(info.sources.map((source) => [source.name, all.filter((one) => one.source === source)]));
  const [time, source, partition, state] = ["processingTime", "source", "partition", "state"].map((name) =>
    watermarks.getter(name),
  );
  const values = numbers(watermarks, "watermark");
  let idleOrFinished = 0;
  for (let row = 0; row < values.length; row++) {
    const isIdle = state(row) === "idle";
    const isFinished = values[row] === Infinity;
    if (!isIdle && !isFinished && idleOrFinished === 0) continue;
    const one = bySource.get(source(row) as string)?.[partition(row) as number];
    if (!one) continue;
    idleOrFinished += Number(isIdle || isFinished) - Number(one.idleAtEnd || one.isFinished);
    one.isFinished = isFinished;
    if (isIdle === one.idleAtEnd) continue;
    if (isIdle) one.idle.push({ from: time(row) as number, to: Infinity });
    else one.idle[one.idle.length - 1].to = time(row) as number;
  }
}

/** The highest value of a measure in these partitions, or -Infinity. */
export function highest(
  measure: "highestEventTime" | "worstOutOfOrderness" | "longestPauseMs",
  partitions: readonly PartitionEvidence[],
): number {
  return partitions.reduce((most, one) => Math.max(most, one[measure]), -Infinity);
}
