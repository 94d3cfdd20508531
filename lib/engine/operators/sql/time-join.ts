import { RowElement, type Element, type Row } from "../../../plan/element.js";
import type { TimeJoinNode } from "../../../plan/join-nodes.js";
import { ByTime } from "../by-time.js";
import type { Operator, OperatorContext, Pending } from "../operator.js";
import type { KeyedState } from "../state.js";
import type { TimerQueue } from "../timers.js";

interface Cached {
  readonly element: Element;
  matched: boolean;
}

interface Cache {
  readonly side: number;
  readonly rows: ByTime<Cached[]>;
  /** A cache has one timer, set by the row that found it without one. */
  timer: number | null;
}

/** One key's, by side. */
type Caches = readonly Cache[];

/**
 * Flink's TimeIntervalJoin. Unlike the DataStream join, it lets a late row meet whatever is still cached, and it emits
 * an outer row when that row leaves the cache. On processing time, a row's time is when it comes.
 */
export class TimeJoinOperator implements Operator {
  private readonly state: KeyedState<{ readonly key: unknown; readonly caches: Caches }>;
  private readonly timers: TimerQueue<Caches>;
  /** By side: how far after a row its partners may be. */
  private readonly reach: readonly number[];
  /** By side: the time up to which rows were last found expired, under any key. Flink does not save it. */
  private readonly expired = [0, 0];
  private readonly matches: (pair: Row) => boolean;

  constructor(
    private readonly node: TimeJoinNode,
    private readonly context: OperatorContext,
  ) {
    this.reach = [-node.lowerMs, node.upperMs];
    this.matches = node.condition(context);
    this.state = context.state.keyed({
      name: "caches",
      create: (key) => ({ key, caches: [0, 1].map((side): Cache => ({ side, rows: new ByTime(), timer: null })) }),
      entries: ({ caches }) => caches.flatMap(({ rows }) => rows.values.flat()).map(({ element }) => element),
    });
    const cleanups = { name: "cleanups", onTimer: (caches: Caches, time: number) => this.onTimer(caches, time) };
    this.timers = node.processingTime ? context.timers.processingTime(cleanups) : context.timers.eventTime(cleanups);
  }

  onRecord(element: Element, side: number): void {
    const { processingTime } = this.node;
    const timestamp = processingTime ? this.context.nowMs : element.timestamp;
    const { caches } = this.state.of(element.key);
    const own = caches[side];
    const other = caches[1 - side];
    const earliest = timestamp - this.reach[other.side];
    const latest = timestamp + this.reach[side];
    let matched = false;
    if (this.expired[other.side] < latest) {
      const { times, values } = other.rows;
      for (let at = other.rows.after(earliest - 1); times[at] <= latest; at++) {
        for (const partner of values[at]) {
          const pair = { ...element.row(), ...partner.element.row() };
          if (!this.matches(pair)) continue;
          matched = true;
          partner.matched = true;
          this.context.emit(new RowElement(pair, Math.max(timestamp, times[at])));
        }
      }
      this.expire(other);
    }
    if (this.operatorTime() < latest) {
      this.state.resize(1);
      const sameTime = own.rows.get(timestamp);
      if (sameTime) sameTime.push({ element, matched });
      else own.rows.set(timestamp, [{ element, matched }]);
      if (own.timer === null) this.cleanUpAfter(caches, side, timestamp);
    } else if (!matched && this.node.outer[side]) this.context.emit(element);
    else if (!matched && !processingTime && timestamp <= this.context.watermark) this.context.drop(element);
  }

  /** The outer rows that have no partner yet. */
  pending(): Pending[] {
    return this.state.values().flatMap(({ key, caches }) =>
      caches
        .filter(({ side }) => this.node.outer[side])
        .flatMap(({ side, rows, timer }) =>
          rows.times.flatMap((start, at) => {
            const count = rows.values[at].filter(({ matched }) => !matched).length;
            const releasedAt = Math.max(start + this.reach[side] + 1, timer ?? -Infinity);
            return count > 0 ? { key, start, end: releasedAt + 1, count } : [];
          }),
        ),
    );
  }

  private operatorTime(): number {
    return this.node.processingTime ? this.context.nowMs : Math.max(0, this.context.watermark);
  }

  private cleanUpAfter(caches: Caches, side: number, rowTime: number): void {
    const time = rowTime + this.reach[side] + (this.node.cleanUpDelayMs ?? 0) + 1;
    caches[side].timer = time;
    this.timers.add(time, caches);
  }

  /** Two timers of one key and time are one in Flink, and TimeIntervalJoin.onTimer takes the right cache first. */
  private onTimer(caches: Caches, time: number): void {
    if (caches[1].timer === time) this.cleanUp(caches, 1);
    if (caches[0].timer === time) this.cleanUp(caches, 0);
  }

  private cleanUp(caches: Caches, side: number): void {
    const cache = caches[side];
    const { rows } = cache;
    this.expire(cache);
    cache.timer = null;
    if (rows.times[0] > 0) this.cleanUpAfter(caches, side, rows.times[0]);
    else this.removeFirst(cache, rows.times.length);
  }

  private expire(cache: Cache): void {
    const { side, rows } = cache;
    this.expired[side] = this.operatorTime() - this.reach[side] - 1;
    const gone = this.removeFirst(cache, rows.after(this.expired[side]));
    if (this.node.outer[side]) for (const { element, matched } of gone) if (!matched) this.context.emit(element);
  }

  /** Takes the rows of the earliest `times` out of a cache. */
  private removeFirst({ rows }: Cache, times: number): Cached[] {
    const gone: Cached[] = [];
    if (times === 0) return gone;
    for (const sameTime of rows.remove(0, times)) for (const cached of sameTime) gone.push(cached);
    this.state.resize(-gone.length);
    return gone;
  }
}
