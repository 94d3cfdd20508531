import { BatchLog } from "./batch-log.js";
import { recordsOf, type LogRecord } from "./batches.js";
import { OFFSET_OUT_OF_RANGE, type Cluster, type Fetched } from "./cluster.js";
import { Refusal } from "./failure.js";
import type { Start } from "./options.js";

/** How long a broker may hold a fetch. A record on one broker can wait this long for the answer of another. */
const WAIT_MS = 50;
const DISCOVERY_MS = 1000;

interface Partition {
  /** The offset to fetch next. */
  position: number;
  /** The end of the log when the capture began. */
  readonly end: number;
  /** The end of the log at the last fetch. */
  latest: number;
  /** Fetched and not yet taken, the next one last. */
  waiting: LogRecord[];
}

export type LogEvent =
  { event: "partitions"; count: number } | { event: "deleted"; partition: number; from: number; to: number };

/**
 * Reads all partitions in step, by timestamp. A capture that is cut short then covers the same period in each, where
 * reading them as they come would make the later ones look idle.
 */
export class TopicReader {
  readonly batchLog = new BatchLog();
  private discoveredAt = Date.now();
  /** Until then, when a record is seen says how fast we read, not when it arrived. */
  private caughtUp = false;
  private advanced = true;

  private constructor(
    private readonly cluster: Cluster,
    private readonly follow: boolean,
    private readonly onEvent: (event: LogEvent) => void,
    readonly partitions: Partition[],
  ) {}

  static async open(cluster: Cluster, from: Start, follow: boolean, onEvent: (event: LogEvent) => void) {
    await cluster.refresh();
    const ends = await cluster.offsets("latest");
    const starts = from === "latest" ? ends : await cluster.offsets(from);
    const partitions = ends.map((end, i) => ({
      position: starts[i] < 0 ? end : starts[i],
      end,
      latest: end,
      waiting: [],
    }));
    return new TopicReader(cluster, follow, onEvent, partitions);
  }

  get backlog(): number {
    return this.partitions.reduce((sum, p) => sum + Math.max(0, p.latest - p.position) + p.waiting.length, 0);
  }

  async discover(): Promise<void> {
    const count = await this.cluster.refresh();
    this.discoveredAt = Date.now();
    if (!this.follow || count <= this.partitions.length) return;
    while (this.partitions.length < count) this.partitions.push({ position: 0, end: 0, latest: 0, waiting: [] });
    this.onEvent({ event: "partitions", count });
  }

  async fetch(): Promise<void> {
    if (this.follow && Date.now() - this.discoveredAt > DISCOVERY_MS) await this.discover();
    const wanted = [...this.partitions.entries()].filter(
      ([, p]) => p.waiting.length === 0 && (this.follow || p.position < p.latest),
    );
    // A broker fills its answer in the order asked, so those that hold the others up go first.
    wanted.sort(([, a], [, b]) => Number(b.position < b.latest) - Number(a.position < a.latest));
    const positions = new Map(wanted.map(([index, { position }]) => [index, position]));
    const lost: number[] = [];
    const behind = this.backlog > 0;
    const waitMs = behind && this.advanced ? 0 : WAIT_MS;
    this.caughtUp ||= !behind;
    this.advanced = false;
    await this.cluster.fetch(positions, waitMs, (fetched) => {
      if (fetched.errorCode === OFFSET_OUT_OF_RANGE) lost.push(fetched.partitionIndex);
      else this.accept(fetched);
    });
    if (lost.length > 0) await this.skipDeleted(lost);
  }

  /** Takes records for as long as no partition could still have an earlier one. */
  *take(): Generator<LogRecord> {
    for (;;) {
      let earliest: LogRecord | undefined;
      for (const { waiting, position, latest } of this.partitions) {
        const head = waiting.at(-1);
        if (!head && position < latest) return;
        if (head && (!earliest || orderOf(head) < orderOf(earliest))) earliest = head;
      }
      if (!earliest) return;
      yield this.partitions[earliest.partition].waiting.pop()!;
    }
  }

  private accept(fetched: Fetched): void {
    const partition = this.partitions[fetched.partitionIndex];
    const { committed } = this.cluster;
    const seen = Date.now();
    const { records, batches, next } = recordsOf(fetched, partition.position, committed);
    this.advanced ||= next > partition.position;
    partition.position = next;
    if (this.follow) {
      partition.latest = Number(committed ? fetched.lastStableOffset : fetched.highWatermark);
      if (this.caughtUp) for (const record of records) record.seen = seen;
    }
    const isWanted = (offset: number) => this.follow || offset < partition.end;
    partition.waiting = records.filter(({ offset }) => isWanted(offset)).reverse();
    const wanted = batches.filter(({ firstOffset }) => isWanted(firstOffset));
    this.batchLog.add(fetched.partitionIndex, wanted);
  }

  private async skipDeleted(indexes: number[]): Promise<void> {
    const starts = await this.cluster.offsets("earliest");
    for (const index of indexes) {
      const partition = this.partitions[index];
      if (starts[index] <= partition.position) {
        throw new Refusal(
          `Partition ${index} no longer reaches offset ${partition.position}: ` +
            "the topic was truncated or created anew. Start a new capture.",
        );
      }
      this.onEvent({ event: "deleted", partition: index, from: partition.position, to: starts[index] });
      partition.position = starts[index];
    }
  }
}

function orderOf({ seen, timestamp }: LogRecord): number {
  return seen ?? timestamp ?? 0;
}
