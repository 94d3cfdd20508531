import { isRetraction, type Element } from "../../plan/element.js";
import type { Aggregator, WindowNode } from "../../plan/plan.js";
import { inStateOrder } from "../../plan/sql-nodes.js";
import type { Pending, WindowResult } from "./operator.js";

/** What one key has in one window. */
export interface Pane {
  count: number;
  readonly accumulators: unknown[];
}

const NONE: unknown[] = [];

/** The count and a window's named aggregates, kept together. */
export class Aggregation {
  readonly names: string[];
  private readonly aggregators: Aggregator[];
  /** Spread into each result, so that an aggregate named __proto__ is an ordinary field. */
  private readonly template: Record<string, unknown>;
  /** The aggregator that keeps every row, or -1. With one, a pane's state is its rows, and else it is one entry. */
  private readonly keeper: number;
  /** Whether a retraction takes a row out. A window that keeps its rows keeps the retractions too. */
  private readonly retracts: boolean;

  constructor({ aggregates, retracts }: Pick<WindowNode, "aggregates" | "retracts">) {
    const ordered = inStateOrder(aggregates);
    this.names = ordered.map(([name]) => name);
    this.aggregators = ordered.map(([, aggregator]) => aggregator);
    this.template = Object.fromEntries(Object.keys(aggregates).map((name) => [name, null]));
    this.keeper = this.aggregators.findIndex(({ keepsRows }) => keepsRows);
    this.retracts = retracts === true && !this.keepsRows;
  }

  get countsOnly(): boolean {
    return this.names.length === 0 && !this.retracts;
  }

  get keepsRows(): boolean {
    return this.keeper >= 0;
  }

  /** How many entries of state a pane is. */
  sizeOf(pane: Pane): number {
    return this.keepsRows ? pane.count : 1;
  }

  entriesOf(pane: Pane): readonly unknown[] {
    return this.keepsRows ? (pane.accumulators[this.keeper] as unknown[]) : [pane];
  }

  create(): Pane {
    return {
      count: 0,
      accumulators: this.countsOnly ? NONE : this.aggregators.map((aggregator) => aggregator.create()),
    };
  }

  add(pane: Pane, element: Element, side?: number, arrival?: number): void {
    const { aggregators } = this;
    if (this.retracts && isRetraction(element)) return this.retract(pane, element);
    pane.count++;
    for (let i = 0; i < aggregators.length; i++)
      pane.accumulators[i] = aggregators[i].add(pane.accumulators[i], element, side, arrival);
  }

  /** Adds what `other` holds to `pane`. */
  merge(pane: Pane, other: Pane): void {
    pane.count += other.count;
    this.aggregators.forEach((aggregator, i) => {
      pane.accumulators[i] = aggregator.merge(pane.accumulators[i], other.accumulators[i]);
    });
  }

  /** Nothing, if all its rows have been taken back. */
  pending(key: unknown, start: number, end: number, pane: Pane): Pending[] {
    if (pane.count === 0) return [];
    return [{ key, start, end, count: pane.count, result: () => this.result(key, start, end, pane) }];
  }

  result(key: unknown, start: number, end: number, pane: Pane): WindowResult {
    if (this.countsOnly) return { key, start, end, count: pane.count };
    const result: Record<string, unknown> & WindowResult = { key, start, end, count: pane.count, ...this.template };
    for (let i = 0; i < this.names.length; i++)
      result[this.names[i]] = this.aggregators[i].result(pane.accumulators[i]);
    return result;
  }

  private retract(pane: Pane, element: Element): void {
    pane.count--;
    this.aggregators.forEach((aggregator, i) => {
      pane.accumulators[i] = aggregator.retract?.(pane.accumulators[i], element);
    });
  }
}
