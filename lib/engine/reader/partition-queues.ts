import type { LogColumns } from "../../plan/source.js";
import { grow } from "../log/grow.js";

export const NONE = -1;

/** Each partition's unread records, as a linked list through the log. */
export class PartitionQueues {
  readonly head: Int32Array;
  readonly paused: Uint8Array;
  private readonly tail: Int32Array;
  /** The last record that has been fetched, if that is still to read. */
  private readonly fetched: Int32Array;
  private following = new Int32Array(0);
  private linked: number;

  /** `starts` has each partition's first position to read. */
  constructor(
    private readonly log: LogColumns,
    private starts: readonly number[],
    private readonly onRefill: (partition: number) => void,
  ) {
    const partitions = starts.length;
    this.linked = starts.reduce((first, start) => Math.min(first, start));
    this.head = new Int32Array(partitions).fill(NONE);
    this.tail = new Int32Array(partitions);
    this.fetched = new Int32Array(partitions).fill(NONE);
    this.paused = new Uint8Array(partitions);
  }

  /** Takes in whatever was appended to the log since the last call. */
  catchUp(): void {
    this.following = grow(this.following, this.log.length);
    for (; this.linked < this.log.length; this.linked++) {
      const index = this.linked;
      const partition = this.log.partition[index];
      this.following[index] = NONE;
      if (index < this.starts[partition]) continue;
      if (this.head[partition] === NONE) {
        this.head[partition] = index;
        this.onRefill(partition);
      } else this.following[this.tail[partition]] = index;
      this.tail[partition] = index;
    }
  }

  firstUnread(): number {
    return this.head.reduce((first, index) => (index === NONE ? first : Math.min(first, index)), this.linked);
  }

  positionOf(partition: number): number {
    this.catchUp();
    return this.head[partition] === NONE ? this.linked : this.head[partition];
  }

  shift(count: number): void {
    this.starts = this.starts.map((start) => start - count);
    const { following, head, tail, fetched } = this;
    const shifted = (index: number): number => (index === NONE ? NONE : index - count);
    this.linked -= count;
    for (let index = 0; index < this.linked; index++) following[index] = shifted(following[index + count]);
    for (let partition = 0; partition < head.length; partition++) {
      head[partition] = shifted(head[partition]);
      fetched[partition] = shifted(fetched[partition]);
      tail[partition] -= count;
    }
  }

  pop(partition: number): number {
    const index = this.head[partition];
    this.head[partition] = this.following[index];
    if (this.fetched[partition] === index) this.fetched[partition] = NONE;
    return index;
  }

  canFetch(partition: number, timeMs: number): boolean {
    const index = this.nextToFetch(partition);
    return index !== NONE && this.paused[partition] === 0 && this.log.visibleTime[index] <= timeMs;
  }

  fetch(partition: number): void {
    this.fetched[partition] = this.nextToFetch(partition);
  }

  private nextToFetch(partition: number): number {
    const last = this.fetched[partition];
    return last === NONE ? this.head[partition] : this.following[last];
  }
}
