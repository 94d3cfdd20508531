import type { Element } from "../../../plan/element.js";
import type { Match, MatchAggregate, Variable } from "../../../plan/match-node.js";
import type { RowId } from "./row-id.js";

/** An aggregate of the rows from one row on, as far as it has been needed. */
interface Fold {
  accumulator: unknown;
  end: number;
}

interface HeldRow extends RowId {
  readonly element: Element;
  folds?: Map<MatchAggregate<never>, Fold>;
}

/** The rows that the open matches of one key have taken, numbered from its first: Flink's SharedBuffer. */
export class SharedRows {
  private readonly held: HeldRow[] = [];
  private first = 0;

  get size(): number {
    return this.held.length;
  }

  add(element: Element, timestamp: number): RowId {
    const row = { element, timestamp, number: this.first + this.held.length };
    this.held.push(row);
    return row;
  }

  at(row: number): HeldRow {
    return this.held[row - this.first];
  }

  elements(): Element[] {
    return this.held.map(({ element }) => element);
  }

  releaseBefore(row: number): void {
    const count = Math.min(row - this.first, this.held.length);
    if (count === 0) return;
    this.held.splice(0, count);
    this.first += count;
  }

  /** A match mostly asks for the rows that it asked for last time and one more, so that aggregate is carried on. */
  aggregate<Context>(start: number, end: number, aggregator: MatchAggregate<Context>, context: Context): unknown {
    if (start === end) return aggregator.result(aggregator.create());
    const first = this.at(start);
    first.folds ??= new Map();
    let fold = first.folds.get(aggregator);
    if (!fold || fold.end > end) {
      fold = { accumulator: aggregator.create(), end: start };
      first.folds.set(aggregator, fold);
    }
    for (; fold.end < end; fold.end++)
      fold.accumulator = aggregator.add(fold.accumulator, this.at(fold.end).element, context);
    return aggregator.result(fold.accumulator);
  }
}

/** A match's rows follow each other with no gap, and so do each variable's. So it is only a few row numbers. */
export class MatchedRows implements Match {
  constructor(
    private readonly rows: SharedRows,
    /** Where each variable starts, as far as the pattern has come. One that took no row starts where the next does. */
    private readonly starts: readonly number[],
    /** The row after the last. */
    private readonly end: number,
    readonly timestamp: number,
  ) {}

  /** These rows and the next, which is given to `variable`. */
  with(variable: number, { number, timestamp }: RowId): MatchedRows {
    const begun = variable + 1 - this.starts.length;
    const starts = begun > 0 ? this.starts.concat(new Array<number>(begun).fill(number)) : this.starts;
    return new MatchedRows(this.rows, starts, number + 1, timestamp);
  }

  at(timestamp: number): MatchedRows {
    return new MatchedRows(this.rows, this.starts, this.end, timestamp);
  }

  startOf(variable: Variable): number {
    return this.starts.at(variable === "all" ? 0 : variable) ?? this.end;
  }

  endOf(variable: Variable): number {
    return variable === "all" ? this.end : this.startOf(variable + 1);
  }

  row(variable: Variable, position: number): Element | undefined {
    return this.heldRow(variable, position)?.element;
  }

  idOf(variable: Variable, position: number): RowId | undefined {
    return this.heldRow(variable, position);
  }

  ids(): RowId[] {
    const start = this.startOf("all");
    return Array.from({ length: this.end - start }, (_, at) => this.rows.at(start + at));
  }

  aggregate<Context>(variable: Variable, aggregator: MatchAggregate<Context>, context: Context): unknown {
    return this.rows.aggregate(this.startOf(variable), this.endOf(variable), aggregator, context);
  }

  /** A negative position counts from the variable's last row. */
  private heldRow(variable: Variable, position: number): HeldRow | undefined {
    const start = this.startOf(variable);
    const end = this.endOf(variable);
    const row = position < 0 ? end + position : start + position;
    return row >= start && row < end ? this.rows.at(row) : undefined;
  }
}
