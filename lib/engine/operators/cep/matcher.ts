import type { Element } from "../../../plan/element.js";
import {
  MAX_HELD_MATCHES,
  MAX_PARTIAL_MATCHES,
  type Match,
  type MatchFunctions,
  type MatchNode,
} from "../../../plan/match-node.js";
import { compilePattern, type Position } from "./automaton.js";
import { MatchQueue } from "./match-queue.js";
import { isBefore, NO_ROW, type RowId } from "./row-id.js";
import { MatchedRows, SharedRows } from "./shared-rows.js";
import { resumeAt } from "./skip.js";

interface CompleteMatch {
  readonly start: RowId;
  readonly rows: MatchedRows;
}

interface PartialMatch extends CompleteMatch {
  readonly position: Position;
}

/** What one key has: Flink's NFAState. */
export interface Matches {
  readonly key: unknown;
  readonly rows: SharedRows;
  /** One of them is always the match that has no row yet, from which the others start. */
  partial: MatchQueue<PartialMatch>;
  /** These wait while a partial match that started earlier may still complete and skip over them. */
  readonly complete: MatchQueue<CompleteMatch>;
}

/** Flink's NFA. It is given each key's rows in order, with that key's matches. */
export class Matcher {
  private readonly first: Position;

  constructor(
    private readonly node: MatchNode,
    private readonly accepts: MatchFunctions["accepts"],
    private readonly emit: (match: Match) => void,
  ) {
    this.first = compilePattern(node.pattern);
  }

  create(key: unknown): Matches {
    const rows = new SharedRows();
    const partial = new MatchQueue<PartialMatch>();
    partial.add({ start: NO_ROW, rows: new MatchedRows(rows, [], 0, NaN), position: this.first });
    return { key, rows, partial, complete: new MatchQueue() };
  }

  /** Returns whether a partial match starts with this row. */
  process(matches: Matches, element: Element, timestamp: number): boolean {
    const { key, complete } = matches;
    const row = matches.rows.add(element, timestamp);
    const partial = new MatchQueue<PartialMatch>();
    const completed = new MatchQueue<CompleteMatch>();
    for (const match of matches.partial.items) {
      this.extend(match, row, partial, completed);
      if (match.start.number === NO_ROW.number) partial.add(match);
      if (partial.items.length > MAX_PARTIAL_MATCHES + 1) throw this.node.errorFor("too many partial matches", key);
    }
    matches.partial = partial;
    for (const match of completed.items) complete.add(match);
    this.emitComplete(matches, timestamp);
    if (complete.items.length > MAX_HELD_MATCHES) throw this.node.errorFor("too many held matches", key);
    return partial.items.some(({ start }) => start === row);
  }

  /** Gives up the partial matches that WITHIN rules out at this time. */
  advance(matches: Matches, timestamp: number): void {
    const { items } = matches.partial;
    const isOpen = (match: PartialMatch) => this.deadlineOf(match) === Infinity || this.deadlineOf(match) > timestamp;
    if (isOpen(items[0])) return;
    matches.partial = new MatchQueue();
    for (const match of items) if (isOpen(match)) matches.partial.add(match);
    this.emitComplete(matches, timestamp);
  }

  /** When WITHIN will have ended every partial match that is ahead of the first complete one. Else Infinity. */
  nextRelease({ partial, complete }: Matches): number {
    const waiting = complete.peek();
    if (!waiting) return Infinity;
    const ahead = partial.items.filter(({ start }) => isBefore(start, waiting.start));
    return Math.max(...ahead.map((match) => this.deadlineOf(match)));
  }

  private deadlineOf({ start }: PartialMatch): number {
    return start.timestamp + this.node.withinMs;
  }

  private extend(
    match: PartialMatch,
    row: RowId,
    partial: MatchQueue<PartialMatch>,
    completed: MatchQueue<CompleteMatch>,
  ): void {
    const start = match.start.number === NO_ROW.number ? row : match.start;
    let position: Position["proceed"] = match.position;
    while (position && position !== "end" && !this.yields(position, match, row)) {
      const { variable, afterTake } = position;
      const rows = match.rows.with(variable, row);
      if (this.accepts(variable, rows)) {
        if (afterTake !== "end") partial.add({ start, rows, position: afterTake });
        if (this.leadsToEnd(afterTake, match, row)) completed.add({ start, rows });
      }
      position = position.proceed;
    }
  }

  /** Flink tests the greedy variables on the way against the row that was just taken, not against the next. */
  private leadsToEnd(from: Position | "end", match: PartialMatch, row: RowId): boolean {
    let position = from;
    while (position !== "end") {
      if (!position.proceed || this.yields(position, match, row)) return false;
      position = position.proceed;
    }
    return true;
  }

  private yields({ yieldsTo }: Position, match: PartialMatch, row: RowId): boolean {
    return yieldsTo !== undefined && this.accepts(yieldsTo, match.rows.with(yieldsTo, row));
  }

  private emitComplete({ key, rows, partial, complete }: Matches, timestamp: number): void {
    for (let match = complete.peek(); match; match = complete.peek()) {
      if (isBefore(partial.items[0].start, match.start)) break;
      complete.removeFirst();
      const next = resumeAt(this.node, match.rows, key);
      partial.removeStartingBefore(next);
      complete.removeStartingBefore(next);
      this.emit(match.rows.at(timestamp));
    }
    rows.releaseBefore(Math.min(partial.lowestNumber(), complete.lowestNumber()));
  }
}
