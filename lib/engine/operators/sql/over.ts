import { RowElement, type Element, type Row } from "../../../plan/element.js";
import type { OverNode, RetractingAggregator } from "../../../plan/sql-nodes.js";
import type { Expiry } from "../expiry.js";
import { waitingFor, type Operator, type OperatorContext, type Pending } from "../operator.js";
import type { KeyedState } from "../state.js";
import type { TimerQueue } from "../timers.js";

interface Partition {
  readonly key: unknown;
  readonly waiting: Map<number, Element[]>;
  /** The rows of a bounded frame, from `oldest` on. */
  frame: Element[];
  oldest: number;
  accumulators: unknown[] | null;
  lastTimer: number;
  cleanupAt: number | null;
}

/**
 * Flink's RowTimeUnboundedPrecedingOverFunctionV2, RowTimeRowsBoundedPrecedingFunction and
 * RowTimeRangeBoundedPrecedingFunction. The first drops every late row. The bounded ones drop only a row at or
 * before the last timer of its own partition. On processing time, only a bounded RANGE waits, for its millisecond to end.
 */
export class OverOperator implements Operator {
  private readonly state: KeyedState<Partition>;
  private readonly timers: TimerQueue<Partition>;
  private readonly expiry: Expiry<Partition>;
  private readonly names: string[];
  private readonly aggregators: RetractingAggregator[];
  private readonly bounded: boolean;
  /** Such a frame cleans up after itself, and has no TTL. */
  private readonly spansTime: boolean;

  constructor(
    private readonly node: OverNode,
    private readonly context: OperatorContext,
  ) {
    this.names = Object.keys(node.aggregates);
    this.aggregators = Object.values(node.aggregates);
    this.bounded = node.preceding !== Infinity;
    this.spansTime = this.bounded && node.unit === "range";
    this.state = context.state.keyed<Partition>({
      name: "rows and accumulators",
      create: (key) => ({ key, waiting: new Map(), ...blank() }),
      *entries({ waiting, frame, oldest, accumulators }) {
        for (const rows of waiting.values()) yield* rows;
        yield* frame.slice(oldest);
        if (accumulators) yield accumulators;
      },
    });
    this.timers = context.timers.eventTime({
      name: "releases and cleanups",
      onTimer: (partition, time) => this.onTimer(partition, time),
    });
    const kind = node.processingTime && !this.bounded ? "expiry" : "idleCleanup";
    this.expiry = context.state[kind](this.spansTime ? 0 : node.ttlMs, (partition) => this.expire(partition));
  }

  onRecord(element: Element): void {
    const { timestamp } = element;
    const { preceding, processingTime } = this.node;
    const partition = this.state.of(element.key);
    this.expiry.refresh(partition);
    if (processingTime && !this.spansTime) return this.answerAtOnce(partition, element);
    if (timestamp <= (this.bounded ? partition.lastTimer : this.context.watermark)) return this.context.drop(element);
    this.state.resize(1);
    const peers = partition.waiting.get(timestamp);
    if (peers) peers.push(element);
    else {
      partition.waiting.set(timestamp, [element]);
      this.timers.add(timestamp, partition);
    }
    if (this.spansTime && (partition.cleanupAt ?? -Infinity) <= timestamp + preceding) {
      partition.cleanupAt = timestamp + Math.floor(preceding * 1.5) + 1;
      this.timers.add(partition.cleanupAt, partition);
    }
  }

  pending(): Pending[] {
    return this.state
      .values()
      .flatMap(({ key, waiting }) => Array.from(waiting, ([time, rows]) => waitingFor(key, time, rows.length)));
  }

  private answerAtOnce(partition: Partition, element: Element): void {
    const sizeBefore = frameSize(partition);
    this.release(partition, [element]);
    this.state.resize(frameSize(partition) - sizeBefore);
  }

  /** Rows that wait for the watermark keep their partition alive. */
  private expire(partition: Partition): void {
    if (partition.waiting.size > 0) this.expiry.refresh(partition);
    else this.state.clear(partition.key);
  }

  private onTimer(partition: Partition, time: number): void {
    const sizeBefore = frameSize(partition);
    let released = 0;
    if (time >= (partition.cleanupAt ?? Infinity)) Object.assign(partition, blank());
    else {
      const peers = partition.waiting.get(time) ?? [];
      partition.waiting.delete(time);
      partition.lastTimer = time;
      this.expiry.refresh(partition);
      released = peers.length;
      if (this.node.unit === "rows") for (const element of peers) this.release(partition, [element]);
      else if (peers.length > 0) this.release(partition, peers);
    }
    this.state.resize(frameSize(partition) - sizeBefore - released);
  }

  /** Moves the frame on to these rows, which all get the same values. */
  private release(partition: Partition, rows: readonly Element[]): void {
    const { aggregators } = this;
    const accumulators = (partition.accumulators ??= aggregators.map((aggregator) => aggregator.create()));
    while (this.isOldestOutside(partition, rows[0].timestamp)) {
      const leaving = partition.frame[partition.oldest++];
      aggregators.forEach((aggregator, i) => (accumulators[i] = aggregator.retract(accumulators[i], leaving)));
    }
    if (partition.oldest * 2 > partition.frame.length) {
      partition.frame = partition.frame.slice(partition.oldest);
      partition.oldest = 0;
    }
    for (const element of rows) {
      aggregators.forEach((aggregator, i) => (accumulators[i] = aggregator.add(accumulators[i], element)));
      if (this.bounded) partition.frame.push(element);
    }
    const values: Row = {};
    aggregators.forEach((aggregator, i) => (values[this.names[i]] = aggregator.result(accumulators[i])));
    for (const element of rows)
      this.context.emit(new RowElement({ ...element.row(), ...values }, element.timestamp, element.origin));
  }

  private isOldestOutside({ frame, oldest }: Partition, time: number): boolean {
    if (oldest === frame.length) return false;
    return (this.node.unit === "rows" ? frame.length - oldest : time - frame[oldest].timestamp) > this.node.preceding;
  }
}

/** The entries of state that the frame is: its rows, and its accumulators as one. */
function frameSize({ frame, oldest, accumulators }: Partition): number {
  return frame.length - oldest + (accumulators ? 1 : 0);
}

/** Flink starts the last timer at 0, so a bounded frame drops every row from before 1970. */
function blank(): Omit<Partition, "key" | "waiting"> {
  return { frame: [], oldest: 0, accumulators: null, lastTimer: 0, cleanupAt: null };
}
