import type { LogColumns } from "../../plan/source.js";
import { Heap } from "../log/heap.js";
import type { Pace } from "./pace.js";
import { NONE, type PartitionQueues } from "./partition-queues.js";
import type { Stalls } from "./stalls.js";

/** One subtask's Kafka consumer. It takes a fetch of each of its partitions in turn. */
export class SubtaskReader {
  readonly partitions: number[] = [];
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
    if (this.isFetching(time)) return this.stalls.freeAt(time);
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
    const { throughput, fetchSizes } = this.pace;
    this.freeAtMs = this.busySinceMs + Math.floor((++this.readSinceBusy * 1000) / throughput);
    if (fetchSizes === null) return this.queues.pop(this.log.partition[this.oldest()]);

    if (!this.isFetching(timeMs)) {
      do this.turn = (this.turn + 1) % this.partitions.length;
      while (!this.queues.hasVisible(this.partitions[this.turn], timeMs));
      this.leftInFetch = fetchSizes[this.partitions[this.turn]];
    }
    const partition = this.partitions[this.turn];
    const index = this.queues.pop(partition);
    // A fetch ends when it is full, or when the partition has nothing more to give.
    this.leftInFetch = this.queues.hasVisible(partition, timeMs) ? this.leftInFetch - 1 : 0;
    return index;
  }

  private isFetching(timeMs: number): boolean {
    return this.leftInFetch > 0 && this.queues.hasVisible(this.partitions[this.turn], timeMs);
  }
}
