import type { Position, Range } from "../connectors/connector.js";
import type { Envelope, Topic } from "../connectors/topic.js";
import { isRetraction } from "../../plan/element.js";
import { keyOf } from "../expressions/values.js";

/** What a scan found when it started. */
export interface Backlog {
  /** How many records were there. */
  readonly length: number;
  /** How many a source that ends at `latest` reads. */
  readonly end: number;
  /** Set if the records to come were dumped from the past, so that a startup time or offset may lie among them. */
  readonly replayed: boolean;
}

/** Picks the records between where a scan starts and where it ends. It is asked about each in turn. */
export class RangeFilter {
  /** No record before this position is read, and none from `end` on. */
  readonly first: number;
  readonly end: number;
  private readonly started = new Set<number>();
  private readonly stopped = new Set<number>();
  /** The partitions that have yet to reach the offsets at which they end. */
  private readonly open?: Set<number>;

  constructor(
    private readonly range: Range,
    private readonly backlog: Backlog,
    topic: Topic,
  ) {
    const { start, end } = range;
    const stops = offsetsOf(end);
    this.first = start === "latest" ? backlog.length : 0;
    this.end = end === undefined || stops ? topic.total : backlog.end;
    if (stops) this.open = new Set([...stops.keys()].filter((at) => at < topic.partitions && stops.get(at) !== 0));
    const starts = offsetsOf(start);
    if (starts && !backlog.replayed) this.resetOutOfRange(starts, topic);
  }

  /** Whether every partition has reached its last offset. */
  get exhausted(): boolean {
    return this.open?.size === 0;
  }

  /** Whether this one has, though others may go on. */
  hasStopped(partition: number): boolean {
    const stop = offsetsOf(this.range.end)?.get(partition);
    return stop !== undefined && !this.open?.has(partition);
  }

  admits(position: number, envelope: Envelope): boolean {
    const { start, end } = this.range;
    const { partition, offset } = envelope;
    const stop = offsetsOf(end)?.get(partition);
    if (stop !== undefined && offset >= stop - 1) this.open?.delete(partition);
    if (typeof end === "object" && isAtOrAfter(envelope, end)) this.stopped.add(partition);
    if (typeof start !== "object") return !this.stopped.has(partition);
    // TimestampOffsetsInitializer: a partition that has no record so late starts at its end.
    const isNew = position >= this.backlog.length && !this.backlog.replayed;
    if (isNew || isAtOrAfter(envelope, start)) this.started.add(partition);
    return this.started.has(partition) && !this.stopped.has(partition);
  }

  /** A consumer that is told to start past a partition's end goes back to its earliest offset. */
  private resetOutOfRange(starts: ReadonlyMap<number, number>, topic: Topic): void {
    const ends = new Map<number, number>();
    for (let position = 0; position < this.backlog.length; position++) {
      const { partition, offset } = topic.envelope(position);
      ends.set(partition, offset + 1);
    }
    for (const [partition, offset] of starts) if (offset > (ends.get(partition) ?? 0)) this.started.add(partition);
  }
}

function offsetsOf(position: Position | undefined): ReadonlyMap<number, number> | undefined {
  return typeof position === "object" && "offsets" in position ? position.offsets : undefined;
}

function isAtOrAfter({ partition, offset, timestamp }: Envelope, position: Position & object): boolean {
  return "offsets" in position ? offset >= (position.offsets.get(partition) ?? 0) : timestamp >= position.timestampMs;
}

/** Among the first `length` records, the positions of those that a later one replaced or took back, and of deletions. */
export function supersededAmong(topic: Topic, length: number, primaryKey: readonly string[]): Set<number> {
  const columns = primaryKey.map((name) => topic.column(name));
  const current = new Map<unknown, number>();
  const superseded = new Set<number>();
  for (let position = 0; position < length; position++) {
    const key = keyOf(columns.map((read) => read(position)));
    const earlier = current.get(key);
    if (earlier !== undefined) superseded.add(earlier);
    if (isRetraction(topic.envelope(position))) superseded.add(position);
    current.set(key, position);
  }
  return superseded;
}
