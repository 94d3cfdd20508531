import { RowElement, type Element } from "../../../plan/element.js";
import type { MatchNode } from "../../../plan/match-node.js";
import { Heap } from "../../log/heap.js";
import { Matcher, type Matches } from "../cep/matcher.js";
import { waitingFor, type Operator, type OperatorContext, type Pending } from "../operator.js";
import type { KeyedState } from "../state.js";
import type { TimerQueue } from "../timers.js";

/** The time of a match that only the final watermark releases. Flink gives it one that no TIMESTAMP can hold. */
const LAST_TIMESTAMP = Date.parse("9999-12-31T23:59:59.999Z");

interface Partition {
  readonly key: unknown;
  /** The rows that the pattern has not seen yet, by their time. */
  readonly waiting: Map<number, Element[]>;
  readonly times: Heap<number>;
  readonly matches: Matches;
}

/** Flink's CepOperator. In event time it drops every late row, and sorts the others before the pattern sees them. */
export class MatchOperator implements Operator {
  private readonly matcher: Matcher;
  private readonly state: KeyedState<Partition>;
  private readonly timers: TimerQueue<Partition>;

  constructor(
    private readonly node: MatchNode,
    private readonly context: OperatorContext,
  ) {
    const { accepts, measure } = node.open(context);
    this.matcher = new Matcher(node, accepts, (match) => context.emit(new RowElement(measure(match), match.timestamp)));
    this.state = context.state.keyed<Partition>({
      name: "waiting rows and rows of open matches",
      create: (key) => ({
        key,
        waiting: new Map(),
        times: new Heap((a, b) => a < b),
        matches: this.matcher.create(key),
      }),
      *entries({ waiting, matches }) {
        for (const rows of waiting.values()) yield* rows;
        yield* matches.rows.elements();
      },
    });
    this.timers = context.timers[node.processingTime ? "processingTime" : "eventTime"]({
      name: "releases and timeouts",
      onTimer: (partition: Partition) => this.catchUp(partition),
    });
  }

  onRecord(element: Element): void {
    const { processingTime, thenBy } = this.node;
    if (!processingTime && element.timestamp <= this.context.watermark) return this.context.drop(element);
    const time = processingTime ? this.now() : element.timestamp;
    const partition = this.state.of(element.key);
    this.state.resize(1);
    if (processingTime && !thenBy) return this.match(partition, time, [element]);
    const peers = partition.waiting.get(time);
    if (peers) peers.push(element);
    else {
      partition.waiting.set(time, [element]);
      partition.times.push(time);
      this.setTimer(time, partition);
    }
  }

  /** A complete match that waits for WITHIN to end an earlier one is a timer, with no rows. */
  pending(): Pending[] {
    if (this.node.processingTime) return [];
    return this.state.values().flatMap(({ key, waiting, matches }) => {
      const rows = Array.from(waiting, ([time, peers]) => waitingFor(key, time, peers.length));
      const release = this.matcher.nextRelease(matches);
      return release === Infinity ? rows : [...rows, waitingFor(key, release, 0)];
    });
  }

  private now(): number {
    if (this.node.processingTime) return Math.floor(this.context.nowMs);
    return this.context.watermark === Infinity ? LAST_TIMESTAMP : this.context.watermark;
  }

  private setTimer(time: number, partition: Partition): void {
    this.timers.add(this.node.processingTime ? time + 1 : time, partition);
  }

  /** As in Flink, the first timer of a key deals with all its rows that are due, ahead of any other key's. */
  private catchUp(partition: Partition): void {
    const { waiting, times } = partition;
    const due = this.node.processingTime ? Infinity : this.context.watermark;
    for (let time = times.peek(); time !== undefined && time <= due; time = times.peek()) {
      const rows = waiting.get(time) ?? [];
      times.pop();
      waiting.delete(time);
      if (this.node.thenBy) rows.sort(this.node.thenBy);
      this.match(partition, time, rows);
    }
    this.match(partition, this.now(), []);
  }

  /** Moves the pattern on to `time`, and gives it the rows of that time. */
  private match(partition: Partition, time: number, rows: readonly Element[]): void {
    const { matches } = partition;
    const { withinMs } = this.node;
    const sizeBefore = matches.rows.size + rows.length;
    this.matcher.advance(matches, time);
    for (const row of rows) {
      const hasStarted = this.matcher.process(matches, row, time);
      if (hasStarted && withinMs !== Infinity) this.setTimer(time + withinMs, partition);
    }
    this.state.resize(matches.rows.size - sizeBefore);
  }
}
