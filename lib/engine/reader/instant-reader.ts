import type { LogColumns } from "../../plan/source.js";
import type { Batch } from "./batch.js";
import { visibleBefore, type Reader } from "./reader.js";

/** Reads each record the moment it is visible, in log order. For sources with no speed limit and no alignment. */
export class InstantReader implements Reader {
  constructor(
    private readonly log: LogColumns,
    private next: number,
    private readonly startMs: number,
  ) {}

  nextTime(nowMs: number): number {
    return this.next < this.log.length ? Math.max(nowMs, this.startMs, this.log.visibleTime[this.next]) : Infinity;
  }

  read(nowMs: number, limitMs: number, batch: Batch): void {
    const length = Math.min(visibleBefore(this.log, limitMs, this.next) - this.next, batch.capacity);
    batch.setStretch(this.next, length, nowMs);
    this.next += length;
  }

  firstUnread(): number {
    return this.next;
  }

  positionOf(): number {
    return this.next;
  }

  behindMs(): number {
    return 0;
  }

  shift(count: number): void {
    this.next -= count;
  }

  setPaused(): void {
    throw new Error("InstantReader cannot pause: sources that pause use FetchingReader.");
  }

  setWaiting(): void {
    this.setPaused();
  }
}
