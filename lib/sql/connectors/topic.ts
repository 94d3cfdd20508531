import { Heap } from "../../engine/log/heap.js";
import type { Row, RowKind } from "../../plan/element.js";
import type { Feed, ReadSettings } from "../../plan/source.js";

/** A table's records in the order they became visible, each known by its position. */
export interface Topic {
  readonly partitions: number;
  /** Whether it is written by a running statement, and so is read at the platform's pace. */
  readonly continuous: boolean;
  /** When the next record that has been written becomes visible, or Infinity. */
  readonly nextVisibleMs: number;
  /** How many records it will ever have. */
  readonly total: number;
  /** How many records are visible at `timeMs`. The clock never goes back. */
  lengthAt(timeMs: number): number;
  envelope(position: number): Envelope;
  /** Reads a physical column. */
  column(name: string): (position: number) => unknown;
}

/** What Kafka keeps of a record besides its value. */
export interface Envelope {
  readonly partition: number;
  readonly offset: number;
  readonly timestamp: number;
  readonly arrivalMs: number;
  readonly visibleMs: number;
  readonly key?: unknown;
  readonly headers?: unknown;
  readonly kind?: RowKind;
  /** Values by metadata key, which a METADATA column reads first. A format's keys go without their `value.` prefix. */
  readonly metadata?: Row;
}

/** Rows that an exactly-once sink commits together. Only `StoredTopic.reschedule` changes it. */
export interface Transaction {
  /** When its rows become visible. Infinity once it is aborted. */
  commitMs: number;
  /** Whether a reader may ask for its rows before that, as in Kafka. */
  readonly showsUncommitted: boolean;
}

/** What recorded data tells of its topic, and how it asks to be read. */
export interface Recording extends Pick<Feed, "topic" | "replayed" | "recordBytes" | "createdMs"> {
  readonly read?: Partial<ReadSettings>;
}

/** A record to write. Without an offset, it gets the one after its partition's last. */
export type Message = Omit<Envelope, "offset"> & {
  readonly values: Row;
  readonly offset?: number;
  /** If it is part of one, that says when it is visible. */
  readonly transaction?: Transaction;
};

export function isAborted({ transaction }: Message): boolean {
  return transaction?.commitMs === Infinity;
}

/** A stored topic as readers of one isolation level see it. */
class View implements Topic {
  readonly total = Infinity;
  private readonly records: (Message & Envelope)[] = [];
  private readonly nextOffset = new Map<number, number>();
  /** The positions among the topic's messages of those that are not visible yet. */
  private readonly future = new Heap<number>((a, b) => (this.visibleMsOf(a) - this.visibleMsOf(b) || a - b) < 0);
  private queued = 0;

  constructor(
    private readonly topic: Pick<Topic, "partitions" | "continuous">,
    private readonly messages: readonly Message[],
    private readonly readsUncommitted: boolean,
  ) {}

  get partitions(): number {
    return this.topic.partitions;
  }

  get continuous(): boolean {
    return this.topic.continuous;
  }

  get nextVisibleMs(): number {
    for (; this.queued < this.messages.length; this.queued++) this.future.push(this.queued);
    const next = this.future.peek();
    return next === undefined ? Infinity : this.visibleMsOf(next);
  }

  lengthAt(timeMs: number): number {
    while (this.records.length < this.messages.length && this.nextVisibleMs <= timeMs) {
      const at = this.future.pop() as number;
      const message = this.messages[at];
      const offset = message.offset ?? this.nextOffset.get(message.partition) ?? 0;
      this.nextOffset.set(message.partition, offset + 1);
      this.records.push({ ...message, offset, visibleMs: this.visibleMsOf(at) });
    }
    return this.records.length;
  }

  envelope(position: number): Envelope {
    return this.records[position];
  }

  column(name: string): (position: number) => unknown {
    return (position) => {
      const { values } = this.records[position];
      return Object.hasOwn(values, name) ? values[name] : null;
    };
  }

  /** Puts the records to come in order again, after their times have changed. */
  reorder(): void {
    const waiting: number[] = [];
    for (let at = this.future.pop(); at !== undefined; at = this.future.pop()) waiting.push(at);
    for (const at of waiting) if (this.visibleMsOf(at) !== Infinity) this.future.push(at);
  }

  private visibleMsOf(at: number): number {
    const { transaction, arrivalMs, visibleMs } = this.messages[at];
    if (!transaction) return visibleMs;
    return transaction.showsUncommitted && this.readsUncommitted ? arrivalMs : transaction.commitMs;
  }
}

/** Stands in for Kafka, and for every other connector that stores rows. As a `Topic`, it has what is committed. */
export class StoredTopic implements Topic {
  readonly total = Infinity;
  continuous = false;
  /** Set once a query reads it, after which its partitions cannot change. */
  read = false;
  /** Set once a statement that takes rows back writes it. */
  updated = false;
  /** For a table that records the changes to a database, the database's rows by primary key. */
  readonly rowsByKey = new Map<unknown, Row>();
  recording?: Recording;
  private readonly messages: Message[] = [];
  private aborted = 0;
  private readonly committed = new View(this, this.messages, false);
  /** What a `read_uncommitted` consumer sees. */
  readonly uncommitted = new View(this, this.messages, true);

  constructor(
    readonly name: string,
    public partitions: number,
  ) {}

  /** How many records it has or will have, once every open transaction has committed. */
  get size(): number {
    return this.messages.length - this.aborted;
  }

  get nextVisibleMs(): number {
    return this.committed.nextVisibleMs;
  }

  write(message: Message): void {
    this.messages.push(message);
  }

  /** Every record that has been written and not aborted, in that order. */
  written(): Message[] {
    return this.messages.filter((message) => !isAborted(message));
  }

  /** Commits these at another time than was planned. At Infinity, it aborts them. */
  reschedule(transactions: readonly Transaction[], commitMs: number): void {
    if (transactions.length === 0) return;
    for (const transaction of transactions) transaction.commitMs = commitMs;
    if (commitMs === Infinity) this.aborted = this.messages.length - this.written().length;
    this.committed.reorder();
    this.uncommitted.reorder();
  }

  lengthAt(timeMs: number): number {
    return this.committed.lengthAt(timeMs);
  }

  envelope(position: number): Envelope {
    return this.committed.envelope(position);
  }

  column(name: string): (position: number) => unknown {
    return this.committed.column(name);
  }
}
