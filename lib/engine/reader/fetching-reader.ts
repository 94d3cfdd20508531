import type { LogColumns } from "../../plan/source.js";
import { inFetchOrder } from "./assignment.js";
import type { Batch } from "./batch.js";
import { throughputOf, type Pace } from "./pace.js";
import { NONE, PartitionQueues } from "./partition-queues.js";
import type { Reader } from "./reader.js";
import type { Stalls } from "./stalls.js";
import { SubtaskReader } from "./subtask-reader.js";

export interface Fetching {
  readonly startMs: number;
  /** By partition, the first position to read. */
  readonly starts: readonly number[];
  /** By partition, the subtask that reads it. */
  readonly owners: readonly number[];
  readonly topic: string | null;
  readonly pace: Pace;
  readonly stalls: Stalls;
  /** Whether a batch ends with a partition's last record, so that the partition can finish there. */
  readonly bounded: boolean;
}

/** Reads partition by partition, at a limited speed, and leaves paused partitions alone. */
export class FetchingReader implements Reader {
  private readonly queues: PartitionQueues;
  /** By their index, those that have partitions. */
  private readonly byIndex = new Map<number, SubtaskReader>();
  private readonly subtasks: SubtaskReader[];
  private readonly byPartition: SubtaskReader[];

  constructor(
    private readonly log: LogColumns,
    private readonly settings: Fetching,
  ) {
    const { startMs, starts, owners, topic, pace, stalls } = settings;
    this.queues = new PartitionQueues(log, starts, (partition) => this.byPartition[partition].offer(partition));
    const owned = new Map<number, number[]>(owners.map((index) => [index, []]));
    owners.forEach((index, partition) => owned.get(index)?.push(partition));
    for (const [index, partitions] of owned) {
      const own = { ...pace, throughput: throughputOf(pace, index) };
      this.byIndex.set(
        index,
        new SubtaskReader(log, this.queues, inFetchOrder(partitions, topic), own, stalls, startMs),
      );
    }
    this.byPartition = owners.map((index) => this.byIndex.get(index) as SubtaskReader);
    this.subtasks = [...this.byIndex.values()];
  }

  nextTime(nowMs: number): number {
    this.queues.catchUp();
    return this.earliest(nowMs).nextTime(nowMs);
  }

  read(nowMs: number, limitMs: number, batch: Batch): void {
    const { bounded } = this.settings;
    batch.startList();
    let timeMs = nowMs;
    while (batch.length < batch.capacity) {
      const subtask = this.earliest(timeMs);
      timeMs = subtask.nextTime(timeMs);
      if (timeMs >= limitMs) return;
      const index = subtask.take(timeMs);
      batch.push(index, timeMs);
      if (bounded && this.queues.head[this.log.partition[index]] === NONE) return;
    }
  }

  firstUnread(): number {
    return this.queues.firstUnread();
  }

  positionOf(partition: number): number {
    return this.queues.positionOf(partition);
  }

  behindMs(subtask: number, nowMs: number): number {
    return this.byIndex.get(subtask)?.behindMs(nowMs) ?? 0;
  }

  shift(count: number): void {
    this.queues.shift(count);
    for (const subtask of this.subtasks) subtask.offerAnew();
  }

  setPaused(partition: number, paused: boolean): void {
    this.queues.paused[partition] = Number(paused);
    if (!paused) this.byPartition[partition].offer(partition);
  }

  setWaiting(subtask: number, waiting: boolean): void {
    const reader = this.byIndex.get(subtask);
    if (reader) reader.waiting = waiting;
  }

  /** The subtask that reads next. Among those that read at the same instant, the one with the oldest record. */
  private earliest(nowMs: number): SubtaskReader {
    let best = this.subtasks[0];
    for (let i = 1; i < this.subtasks.length; i++) {
      const other = this.subtasks[i];
      const ahead = best.nextTime(nowMs) - other.nextTime(nowMs);
      if (ahead > 0 || (ahead === 0 && other.oldest() < best.oldest())) best = other;
    }
    return best;
  }
}
