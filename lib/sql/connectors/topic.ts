import { Heap } from "../../engine/log/heap.js";
import type { Row, RowKind } from "../../plan/element.js";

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

/** A record to write. Without an offset, it gets the one after its partition's last. */
export type Message = Omit<Envelope, "offset"> & {
  readonly values: Row;
  readonly offset?: number;
  /** Set if it is part of a transaction that commits at `visibleMs`, and so can be read uncommitted from its arrival. */
  readonly transactional?: boolean;
};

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

  private visibleMsOf(at: number): number {
    const { transactional, arrivalMs, visibleMs } = this.messages[at];
    return transactional && this.readsUncommitted ? arrivalMs : visibleMs;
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
  private readonly messages: Message[] = [];
  private readonly committed = new View(this, this.messages, false);
  /** What a `read_uncommitted` consumer sees. */
  readonly uncommitted: Topic = new View(this, this.messages, true);

  constructor(
    readonly name: string,
    public partitions: number,
  ) {}

  get size(): number {
    return this.messages.length;
  }

  get nextVisibleMs(): number {
    return this.committed.nextVisibleMs;
  }

  write(message: Message): void {
    this.messages.push(message);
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
