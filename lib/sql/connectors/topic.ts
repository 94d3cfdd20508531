import { Heap } from "../../engine/log/heap.js";
import type { Row, RowKind } from "../../plan/element.js";

/** A table's records in the order they became visible, each known by its position. */
export interface Topic {
  readonly partitions: number;
  /** Whether it is written by a running statement, and so is read at the platform's pace. */
  readonly continuous: boolean;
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
export type Message = Omit<Envelope, "offset"> & { readonly values: Row; readonly offset?: number };

interface Written {
  readonly message: Message;
  readonly order: number;
}

/** Stands in for Kafka, and for every other connector that stores rows. */
export class StoredTopic implements Topic {
  readonly total = Infinity;
  continuous = false;
  /** Set once a query reads it, after which its partitions cannot change. */
  read = false;
  private readonly records: (Message & Envelope)[] = [];
  private readonly nextOffset: number[] = [];
  private readonly future = new Heap<Written>(
    (a, b) => (a.message.visibleMs - b.message.visibleMs || a.order - b.order) < 0,
  );
  size = 0;

  constructor(
    readonly name: string,
    public partitions: number,
  ) {}

  /** When the next record that has been written becomes visible, or Infinity. */
  get nextVisibleMs(): number {
    return this.future.peek()?.message.visibleMs ?? Infinity;
  }

  write(message: Message): void {
    this.future.push({ message, order: this.size });
    this.size++;
  }

  lengthAt(timeMs: number): number {
    while (this.size > this.records.length && this.nextVisibleMs <= timeMs) {
      const { message } = this.future.pop() as Written;
      const offset = message.offset ?? this.nextOffset.at(message.partition) ?? 0;
      this.nextOffset[message.partition] = offset + 1;
      this.records.push(Object.assign(message, { offset }));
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
}
