import type { Element } from "../../../plan/element.js";
import {
  MAX_HELD_MATCHES,
  MAX_PARTIAL_MATCHES,
  type Match,
  type MatchFunctions,
  type MatchNode,
} from "../../../plan/match-node.js";
import type { Position } from "./automaton.js";
import { MatchQueue } from "./match-queue.js";
import { MatchedRows, SharedRows } from "./shared-rows.js";

interface CompleteMatch {
  /** The number of its first row. */
  readonly start: number;
  readonly rows: MatchedRows;
}

interface PartialMatch extends CompleteMatch {
  readonly position: Position;
}

/** What the matchers of all keys have in common. */
export interface Rules {
  readonly node: MatchNode;
  readonly first: Position;
  readonly accepts: MatchFunctions["accepts"];
  readonly emit: (match: Match) => void;
}

/** Flink's NFA and its state, for one key. It is given that key's rows in order. */
export class Matcher {
  readonly rows = new SharedRows();
  /** One of them is always the match that has no row yet, from which the others start. */
  private partial = new MatchQueue<PartialMatch>();
  /** These wait while a partial match that started earlier may still complete and skip over them. */
  private readonly complete = new MatchQueue<CompleteMatch>();

  constructor(
    private readonly rules: Rules,
    private readonly key: unknown,
  ) {
    this.partial.add({ start: Infinity, rows: new MatchedRows(this.rows, [], 0, NaN), position: rules.first });
  }

  /** Returns whether a partial match starts with this row. */
  process(element: Element, timestamp: number): boolean {
    const row = this.rows.add(element, timestamp);
    const before = this.partial.items;
    const completed = new MatchQueue<CompleteMatch>();
    this.partial = new MatchQueue();
    for (const match of before) {
      this.extend(match, row, timestamp, completed);
      if (match.start === Infinity) this.partial.add(match);
      if (this.partial.items.length > MAX_PARTIAL_MATCHES + 1)
        throw this.rules.node.errorFor("too many partial matches", this.key);
    }
    for (const match of completed.items) this.complete.add(match);
    this.emitComplete(timestamp);
    if (this.complete.items.length > MAX_HELD_MATCHES)
      throw this.rules.node.errorFor("too many held matches", this.key);
    return this.partial.items.some(({ start }) => start === row);
  }

  /** Gives up the partial matches that WITHIN rules out at this time. */
  advance(timestamp: number): void {
    const { items } = this.partial;
    const isOpen = (match: PartialMatch) => this.deadlineOf(match) === Infinity || this.deadlineOf(match) > timestamp;
    if (isOpen(items[0])) return;
    this.partial = new MatchQueue();
    for (const match of items) if (isOpen(match)) this.partial.add(match);
    this.emitComplete(timestamp);
  }

  /** When WITHIN will have ended every partial match that is ahead of the first complete one. Else Infinity. */
  nextRelease(): number {
    const waiting = this.complete.peek();
    if (!waiting) return Infinity;
    const ahead = this.partial.items.filter(({ start }) => start < waiting.start);
    return Math.max(...ahead.map((match) => this.deadlineOf(match)));
  }

  private deadlineOf({ start }: PartialMatch): number {
    return start === Infinity ? Infinity : this.rows.at(start).timestamp + this.rules.node.withinMs;
  }

  private extend(match: PartialMatch, row: number, timestamp: number, completed: MatchQueue<CompleteMatch>): void {
    const start = Math.min(match.start, row);
    let position: Position["proceed"] = match.position;
    while (position && position !== "end" && !this.yields(position, match, row, timestamp)) {
      const { variable, afterTake } = position;
      const rows = match.rows.with(variable, row, timestamp);
      if (this.rules.accepts(variable, rows)) {
        if (afterTake !== "end") this.partial.add({ start, rows, position: afterTake });
        if (this.leadsToEnd(afterTake, match, row, timestamp)) completed.add({ start, rows });
      }
      position = position.proceed;
    }
  }

  /** Flink tests the greedy variables on the way against the row that was just taken, not against the next. */
  private leadsToEnd(from: Position | "end", match: PartialMatch, row: number, timestamp: number): boolean {
    let position = from;
    while (position !== "end") {
      if (!position.proceed || this.yields(position, match, row, timestamp)) return false;
      position = position.proceed;
    }
    return true;
  }

  private yields({ yieldsTo }: Position, match: PartialMatch, row: number, timestamp: number): boolean {
    return yieldsTo !== undefined && this.rules.accepts(yieldsTo, match.rows.with(yieldsTo, row, timestamp));
  }

  private emitComplete(timestamp: number): void {
    const { partial, complete } = this;
    const firstOpen = () => partial.items[0].start;
    for (let match = complete.peek(); match && match.start <= firstOpen(); match = complete.peek()) {
      complete.removeFirst();
      const resumeAt = this.resumeAt(match);
      partial.removeStartingBefore(resumeAt);
      complete.removeStartingBefore(resumeAt);
      this.rules.emit(match.rows.at(timestamp));
    }
    this.rows.releaseBefore(firstOpen());
  }

  /** The first row with which another match may start: Flink's AfterMatchSkipStrategy. */
  private resumeAt({ start, rows }: CompleteMatch): number {
    const { skip, errorFor } = this.rules.node;
    if (!("variable" in skip)) return skip.to === "next row" ? start + 1 : rows.endOf("all");
    const first = rows.startOf(skip.variable);
    const last = rows.endOf(skip.variable) - 1;
    if (last < first) throw errorFor("no row to skip to", this.key);
    const row = skip.to === "first" ? first : last;
    if (row === start) throw errorFor("skip to the first row", this.key);
    return row;
  }
}
