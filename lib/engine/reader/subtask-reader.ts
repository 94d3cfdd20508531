import type { LogColumns } from "../../plan/source.js";
import { Heap } from "../log/heap.js";
import type { Pace } from "./pace.js";
import { NONE, type PartitionQueues } from "./partition-queues.js";
import type { Stalls } from "./stalls.js";

/** One subtask's Kafka consumer. It takes a fetch of each of its partitions in turn. */
export class SubtaskReader {
  /** Set while the whole subtask waits for alignment. */
  waiting = false;
  /** The partition of each record that has been fetched and not read. No pause holds these back. */
  private readonly fetched: number[] = [];
  /** One entry per readable partition, at or before its head. Stale entries are put right when they surface. */
  private readonly heads = new Heap<number>((a, b) => a < b);
  private readonly offered: Uint8Array;
  private busySinceMs: number;
  private readSinceBusy = 0;
  private lastReadMs: number;
  private waitedMs = 0;
  private turn = -1;
  private leftInFetch = 0;

  constructor(
    private readonly log: LogColumns,
    private readonly queues: PartitionQueues,
    private readonly partitions: readonly number[],
    private readonly pace: Pace,
    private readonly stalls: Stalls,
    private freeAtMs: number,
  ) {
    this.busySinceMs = freeAtMs;
    this.lastReadMs = freeAtMs;
    this.offered = new Uint8Array(queues.head.length);
  }

  offer(partition: number): void {
    if (this.offered[partition] === 1 || this.queues.head[partition] === NONE) return;
    this.offered[partition] = 1;
    this.heads.push(this.queues.head[partition]);
  }

  offerAnew(): void {
    while (this.heads.peek() !== undefined) this.heads.pop();
    for (const partition of this.partitions) {
      this.offered[partition] = 0;
      this.offer(partition);
    }
  }

  /** The position of the oldest record this subtask may read, or Infinity. */
  oldest(): number {
    const { heads, queues } = this;
    if (this.waiting) return Infinity;
    if (this.fetched.length > 0) return queues.head[this.fetched[0]];
    for (let index = heads.peek(); index !== undefined; index = heads.peek()) {
      const partition = this.log.partition[index];
      if (queues.head[partition] === index && queues.paused[partition] === 0) return index;
      heads.pop();
      this.offered[partition] = 0;
      if (queues.paused[partition] === 0) this.offer(partition);
    }
    return Infinity;
  }

  nextTime(nowMs: number): number {
    const time = Math.max(nowMs, this.freeAtMs);
    if (!this.waiting && this.isFetching(time)) return this.stalls.freeAt(time);
    const index = this.oldest();
    return index === Infinity ? Infinity : this.stalls.freeAt(Math.max(time, this.log.visibleTime[index]));
  }

  /** How long it has had records waiting for it. */
  behindMs(nowMs: number): number {
    const index = this.oldest();
    if (index === Infinity) return this.waitedMs;
    const waitingMs = Math.min(nowMs, this.freeAtMs) - Math.max(this.lastReadMs, this.log.visibleTime[index]);
    return this.waitedMs + Math.max(0, waitingMs);
  }

  take(timeMs: number): number {
    if (timeMs > this.lastReadMs) this.waitedMs = this.behindMs(timeMs);
    this.lastReadMs = timeMs;
    if (timeMs > this.freeAtMs) {
      this.busySinceMs = timeMs;
      this.readSinceBusy = 0;
    }
    const { throughput, fetchSizes, readAhead = 0 } = this.pace;
    this.freeAtMs = this.busySinceMs + Math.floor((++this.readSinceBusy * 1000) / throughput);
    if (fetchSizes === null) return this.queues.pop(this.log.partition[this.oldest()]);

    while (this.fetched.length <= readAhead && this.turnToFetch(fetchSizes, timeMs)) this.fetchRecord(timeMs);
    return this.queues.pop(this.fetched.shift() as number);
  }

  /** Goes on with the current fetch, or starts one of the next partition that has records. */
  private turnToFetch(fetchSizes: readonly number[], timeMs: number): boolean {
    if (this.isFetching(timeMs)) return true;
    const { partitions } = this;
    for (let step = 1; step <= partitions.length; step++) {
      const turn = (this.turn + step) % partitions.length;
      if (!this.queues.canFetch(partitions[turn], timeMs)) continue;
      this.turn = turn;
      this.leftInFetch = fetchSizes[partitions[turn]];
      return true;
    }
    return false;
  }

  private fetchRecord(timeMs: number): void {
    const partition = this.partitions[this.turn];
    this.queues.fetch(partition);
    this.fetched.push(partition);
    // A fetch ends when it is full, or when the partition has nothing more to give.
    this.leftInFetch = this.queues.canFetch(partition, timeMs) ? this.leftInFetch - 1 : 0;
  }

  private isFetching(timeMs: number): boolean {
    return this.leftInFetch > 0 && this.queues.canFetch(this.partitions[this.turn], timeMs);
  }
}
