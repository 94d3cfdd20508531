import { grow } from "../log/grow.js";
import type { LogColumns } from "../../plan/source.js";
import type { Batch } from "../reader/batch.js";

/** Where each record of a trace came from, and when it was read. */
export interface Reads {
  readonly source: Uint8Array;
  /** The position in that source's log. */
  readonly index: Int32Array;
  readonly processingTime: Float64Array;
}

/** What happened to each record, in processing order. The rest of `run.records` is in the logs. */
export class RecordTrace {
  length = 0;
  /** NaN before the first watermark. */
  watermark = new Float64Array(0);
  dropped = new Uint8Array(0);
  /**
   * Null while the records are the first source's log from its start, each read the moment it was visible. That is
   * the common case, and then the log says it all.
   */
  reads: Reads | null = null;
  /** `late` is counted only if the rows are not kept. */
  readonly totals = { late: 0, dropped: 0 };
  /** A job that starts from another's savepoint numbers its records after that one's. */
  private firstOrigin = 0;

  constructor(
    readonly kept: boolean,
    private readonly firstLog: LogColumns,
  ) {}

  /** The `origin` of the next record. */
  get nextOrigin(): number {
    return this.firstOrigin + this.length;
  }

  continueFrom(nextOrigin: number): void {
    this.firstOrigin = nextOrigin - this.length;
  }

  /** Whether an element of this `origin` is one of these records. */
  has(origin: number): boolean {
    return origin >= this.firstOrigin;
  }

  reserve(capacity: number): void {
    this.watermark = grow(this.watermark, capacity);
    this.dropped = grow(this.dropped, capacity);
    this.reads &&= {
      source: grow(this.reads.source, capacity),
      index: grow(this.reads.index, capacity),
      processingTime: grow(this.reads.processingTime, capacity),
    };
  }

  /** `met` is the watermark that each record met, or the one that all did. */
  add(source: number, batch: Batch, met: Float64Array | number): void {
    const from = this.length;
    const to = (this.length += batch.length);
    if (!this.kept) return this.countLate(batch, met);
    if (typeof met === "number") this.watermark.fill(stored(met), from, to);
    else for (let row = from; row < to; row++) this.watermark[row] = stored(met[row - from]);
    if (!this.reads && source === 0 && batch.isPromptFrom(from)) return;

    const reads = (this.reads ??= this.spellOut(from));
    if (source > 0) reads.source.fill(source, from, to);
    for (let row = from; row < to; row++) {
      reads.index[row] = batch.indexAt(row - from);
      reads.processingTime[row] = batch.timeAt(row - from);
    }
  }

  drop(origin: number): void {
    if (this.kept && this.has(origin)) this.dropped[origin - this.firstOrigin] = 1;
    this.totals.dropped++;
  }

  /** A copy, because an operator may yet drop a record that it holds. Memory that is never written costs nothing. */
  droppedSoFar(): Uint8Array {
    return this.totals.dropped === 0 ? new Uint8Array(this.length) : this.dropped.slice(0, this.length);
  }

  sourceAt(row: number): number {
    return this.reads ? this.reads.source[row] : 0;
  }

  indexAt(row: number): number {
    return this.reads ? this.reads.index[row] : row;
  }

  processingTimeAt(row: number): number {
    return this.reads ? this.reads.processingTime[row] : this.firstLog.visibleTime[row];
  }

  private spellOut(length: number): Reads {
    const capacity = this.watermark.length;
    const [index, processingTime] = [new Int32Array(capacity), new Float64Array(capacity)];
    for (let row = 0; row < length; row++) index[row] = row;
    processingTime.set(this.firstLog.visibleTime.subarray(0, length));
    return { source: new Uint8Array(capacity), index, processingTime };
  }

  private countLate(batch: Batch, met: Float64Array | number): void {
    const { eventTime } = batch.log;
    let late = 0;
    for (let i = 0; i < batch.length; i++)
      late += Number(eventTime[batch.indexAt(i)] <= (typeof met === "number" ? met : met[i]));
    this.totals.late += late;
  }
}

/** A watermark as traces store it. */
export function stored(watermark: number): number {
  return watermark === -Infinity ? NaN : watermark;
}
