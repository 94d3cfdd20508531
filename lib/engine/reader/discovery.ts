import type { Feed, ReadSettings } from "../../plan/source.js";
import { Phase, type Ticker, type Timers } from "../ticker.js";

/** A partition that was added to the topic while the job ran. */
export interface AddedPartition {
  readonly partition: number;
  readonly createdAt: number;
  /** When the job began to read it, or `null` if it has not. */
  readonly at: number | null;
}

/** The partition discovery of KafkaSourceEnumerator. A partition that it finds is read from its start. */
export class Discovery {
  /** The partitions that the job does not know of. */
  readonly unknown = new Set<number>();
  /** By partition. Infinity until its first record is in the log. */
  private readonly createdMs: number[];
  private readonly foundAtMs = new Map<number, number>();
  private readonly ticker: Ticker;
  private scanned = 0;
  /** By partition, the records that were visible while it was unknown, up to position `counted` of the log. */
  private readonly missed: Float64Array;
  private counted = 0;

  constructor(
    private readonly feed: Feed,
    { initialPartitions, discoveryIntervalMs, bounded }: ReadSettings,
    private readonly timers: Timers,
    private readonly onFound: (partition: number) => void,
  ) {
    this.createdMs = Array.from({ length: feed.partitions }, (_, partition) =>
      partition < initialPartitions ? (feed.createdMs?.[partition] ?? -Infinity) : Infinity,
    );
    this.missed = new Float64Array(feed.partitions);
    for (const [partition, timeMs] of this.createdMs.entries())
      if (timeMs > timers.startMs) this.unknown.add(partition);
    // KafkaSourceBuilder turns discovery off for a bounded source.
    this.ticker = timers.add(Phase.discover, bounded ? 0 : discoveryIntervalMs, () => this.discover());
    this.scan();
    for (const partition of this.unknown)
      if (this.createdMs[partition] <= timers.startMs) this.unknown.delete(partition);
  }

  /** Takes in whatever was appended to the log, and sets the timer for the next partition to find. */
  lookAhead(): void {
    this.scan();
    for (const partition of this.unknown) this.ticker.wakeAt(this.createdMs[partition]);
  }

  /** How many of the log's first `visible` records are in partitions that it does not know of. */
  hiddenAmong(visible: number): number {
    if (this.unknown.size === 0) return 0;
    for (; this.counted < visible; this.counted++) this.missed[this.feed.log.partition[this.counted]]++;
    let hidden = 0;
    for (const partition of this.unknown) hidden += this.missed[partition];
    return hidden;
  }

  /** `earlier` is what this gave before the job last started. */
  added(earlier: readonly AddedPartition[]): AddedPartition[] {
    const { startMs, nowMs } = this.timers;
    return this.createdMs.flatMap((createdAt, partition) => {
      const before = earlier.find((one) => one.partition === partition);
      const wasMissed = before !== undefined || this.unknown.has(partition) || this.foundAtMs.has(partition);
      if (!wasMissed || createdAt > nowMs) return [];
      const at = this.unknown.has(partition) ? null : (this.foundAtMs.get(partition) ?? startMs);
      return { partition, createdAt, at: before?.at ?? at };
    });
  }

  private scan(): void {
    const { log } = this.feed;
    for (; this.unknown.size > 0 && this.scanned < log.length; this.scanned++) {
      const partition = log.partition[this.scanned];
      this.createdMs[partition] = Math.min(this.createdMs[partition], log.arrivalTime[this.scanned]);
    }
  }

  private discover(): void {
    for (const partition of this.unknown) {
      if (this.createdMs[partition] > this.timers.nowMs) continue;
      this.unknown.delete(partition);
      this.foundAtMs.set(partition, this.timers.nowMs);
      this.onFound(partition);
    }
    this.lookAhead();
  }
}
