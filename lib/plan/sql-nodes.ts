import type { Bounds, Element, Selector } from "./element.js";

/** Where an operator stands in a SQL statement, in the user's own words. */
export interface Place {
  /** The tables, views or aliases that it reads. A join has one for each side. */
  readonly reads: readonly string[];
  /** The view, WITH table or alias of the query that it is part of. */
  readonly within?: string;
}

/** A name for a value that the planner computes for an operator. No SQL identifier can have it, so none collides. */
export function unnamedColumn(label: string | number): string {
  return `\0${label}`;
}

export function isUnnamed(column: string): boolean {
  return column.startsWith(unnamedColumn(""));
}

/** The clock and the watermark of the operator instance that runs a piece of code. */
export interface Clocks {
  readonly nowMs: number;
  readonly watermark: number;
  /** When the job last came back, if this is not its first start. */
  readonly resumedAtMs?: number;
}

/** Flink's AggregateFunction. */
export interface Aggregator<Accumulator = unknown> {
  /** Set for the fluent API's folds, which can be written as SQL. */
  readonly fold?: { readonly name: "sum" | "min" | "max" | "mean"; readonly of: Selector };
  /** Set if the accumulator is a list of every row that was added, so that each row counts as state. */
  readonly keepsRows?: true;
  /** SQL's function and the type of its result. Two with the same can read each other's accumulators. */
  readonly signature?: string;
  /** Among the calls of its query. Its state goes by this, so that a restored query may name it otherwise. */
  readonly position?: number;
  create(): Accumulator;
  /** `side` is the input that the element came from, in a window with two. `arrival` numbers a key's rows, in a session. */
  add(accumulator: Accumulator, element: Element, side?: number, arrival?: number): Accumulator;
  retract?(accumulator: Accumulator, element: Element): Accumulator;
  merge(a: Accumulator, b: Accumulator): Accumulator;
  result(accumulator: Accumulator): unknown;
}

/** Named aggregates, in the order in which their accumulators are kept. */
export function inStateOrder<One extends Aggregator>(aggregates: Readonly<Record<string, One>>): [string, One][] {
  return Object.entries(aggregates).sort(([, a], [, b]) => (a.position ?? 0) - (b.position ?? 0));
}

export interface RetractingAggregator extends Aggregator {
  retract(accumulator: unknown, element: Element): unknown;
  /** Set if it keeps the values that it has seen. In Flink each of those has a TTL of its own. */
  readonly seen?: {
    /** The value that a row adds, or null. Equal values have equal keys. */
    of(element: Element): { readonly key: unknown; readonly value: unknown } | null;
    forget(accumulator: unknown, value: unknown): void;
    /** Whether a value is written each time that it comes, and not only the first. */
    readonly isCounted: boolean;
  };
}

/** Flink's shift time zone: windows over TIMESTAMP_LTZ are cut on a wall clock. */
export interface ZoneShift {
  toWall(epochMs: number): number;
  toEpoch(wallMs: number): number;
  /** The watermark at which a timer set for a wall-clock time runs. */
  toTimer(wallMs: number): number;
}

/** How long a window waits to send a change, before its end and after it. Zero is at once, and none is never. */
export interface EmitStrategy {
  readonly earlyMs?: number;
  readonly lateMs?: number;
  /** Of the rows it emits. */
  readonly identity: Identity;
}

/** What SQL does with the rows of a window that does not aggregate them. */
export type RowUse = "join" | "rank" | "table function";

export type Comparator = (a: Element, b: Element) => number;

/** Equal rows give equal values. */
export type Identity = (element: Element) => unknown;

/** Flink SQL's Calc: it projects and filters, within its input's subtask. */
export interface CalcNode<Input> {
  readonly kind: "calc";
  readonly inputs: readonly [Input];
  /** Whether it has a WHERE or a HAVING. */
  readonly filters: boolean;
  /** Set if Flink has an operator of its own for it, such as a "lookup join". It is then merged with no other Calc. */
  readonly step?: { readonly name: string; readonly place: Place };
  /** Set if it is a window table function. */
  readonly assignsWindows?: boolean;
  /** Set if it does that in event time. */
  readonly readsRowtime?: boolean;
  /** Set on a `step` that discards each row at or behind its subtask's watermark, as Confluent's sources can. */
  readonly dropsLate?: true;
  /** Set if it lets rows through that these functions, which Tidemark cannot run, might hold back. */
  readonly standIns?: readonly string[];
  /** The ids of the columns, if it makes new rows. */
  readonly columns?: readonly string[];
  /** The types of the key that it works out for an aggregate. */
  readonly keyTypes?: readonly string[];
  readonly open: (clocks: Clocks, emit: (element: Element) => void) => (element: Element) => void;
}

/** An operator of Flink SQL that the DataStream API lacks. Its input elements own their rows and have a key. */
export interface Keyed<Input> {
  readonly inputs: readonly Input[];
  readonly place?: Place;
  /** Set if it follows the clock, and so waits for no watermark. */
  readonly processingTime?: boolean;
  /** How long it keeps state that is not written again. Zero, or none, is for ever. */
  readonly ttlMs?: number;
  /** Set if it takes its input in mini-batches. */
  readonly bundle?: Bundling;
}

/** When an operator hands on the rows that it has gathered. Any watermark does it too. */
export interface Bundling {
  readonly size: number;
  /** Set if a local aggregate gathers the rows first, so that each of its keys then counts as one. */
  readonly twoPhase: boolean;
  /** Set if only the row that wins a key's batch is looked at. */
  readonly compacts: boolean;
  /** Of the watermarks that reach it. */
  readonly intervalMs: number;
  /** Set if those are marks of the clock. */
  readonly onClock: boolean;
}

/** Flink's MiniBatchAssigner. It lets one watermark through for each interval, or makes its own from the clock. */
export interface MiniBatchNode<Input> {
  readonly kind: "mini-batch";
  readonly inputs: readonly [Input];
  readonly intervalMs: number;
  readonly processingTime: boolean;
}

export interface OverNode<Input = unknown> extends Keyed<Input> {
  readonly kind: "over";
  readonly unit: "rows" | "range";
  /** Rows or milliseconds. Infinity is unbounded. */
  readonly preceding: number;
  readonly aggregates: Readonly<Record<string, RetractingAggregator>>;
}

/** An unbounded OVER that is ordered by a column that is no time attribute. It answers at once, and corrects itself. */
export interface ValueOverNode<Input = unknown> extends Keyed<Input> {
  readonly kind: "value-over";
  readonly unit: "rows" | "range";
  readonly aggregates: Readonly<Record<string, Aggregator>>;
  readonly compare: Comparator;
  /** Of the rows it takes. */
  readonly identity: Identity;
  /** Of the aggregates' values. */
  readonly resultIdentity: Identity;
}

export interface GroupNode<Input = unknown> extends Keyed<Input> {
  readonly kind: "group";
  readonly aggregates: Readonly<Record<string, RetractingAggregator>>;
  /** Of the rows it emits. */
  readonly identity: Identity;
}

export interface DeduplicateNode<Input = unknown> extends Keyed<Input> {
  readonly kind: "deduplicate";
  readonly keep: "first" | "last";
  /** "event-time" corrects itself as rows come. "watermark" holds the first row back until it is final. */
  readonly by: "arrival" | "event-time" | "watermark";
  /** Set if a row that equals the one it would replace changes nothing. */
  readonly identity?: Identity;
}

export interface TopNode<Input = unknown> extends Keyed<Input> {
  readonly kind: "top";
  /** The last place that it emits. */
  readonly limit: number;
  /** The column that holds a lower limit. Each key keeps that of its first row. */
  readonly limitColumn?: string;
  /** How many places it leaves out at the top. */
  readonly offset?: number;
  readonly compare: Comparator;
  /** Set if the input takes rows back. */
  readonly identity?: Identity;
  /** The column for the row number, if anything reads it. */
  readonly rank?: string;
  /** Whether a row that displaces another is an update of it, rather than a delete and an insert. */
  readonly updatesInPlace: boolean;
  /** Set if it ranks by an event-time attribute. */
  readonly readsRowtime?: boolean;
}

export interface NormalizeNode<Input = unknown> extends Keyed<Input> {
  readonly kind: "normalize";
  /** A WHERE that Flink has moved into it, so that it keeps only the rows that pass. */
  readonly condition?: (clocks: Clocks) => (element: Element) => boolean;
  readonly identity: Identity;
}

/** Windows that the rows bring with them. A row's timestamp is the time at which its window fires. */
export interface AttachedWindowNode<Input = unknown> extends Keyed<Input> {
  readonly kind: "attached-window";
  readonly aggregates: Readonly<Record<string, Aggregator>>;
  readonly shift?: ZoneShift;
  /** Set if it computes nothing, and hands its rows on when it fires. */
  readonly holdsRowsFor?: RowUse;
  /** Set if its input takes rows back. */
  readonly retracts?: boolean;
  /** False if a record in this window is sure to be in a later one too. */
  readonly mayBeLast: (window: Bounds) => boolean;
}
