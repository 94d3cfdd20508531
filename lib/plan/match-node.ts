import type { Element, Row } from "./element.js";
import type { Clocks, Comparator, Place } from "./sql-nodes.js";

/** That one key has open at a time. Each row is tried against all of them, so the work grows with their square. */
export const MAX_PARTIAL_MATCHES = 2000;

/** That are complete, and that one key holds back behind an earlier partial match. */
export const MAX_HELD_MATCHES = 500_000;

/** How many rows one variable of a pattern takes. `max` may be Infinity. */
export interface Quantifier {
  readonly min: number;
  readonly max: number;
  readonly reluctant: boolean;
}

/** A variable by its place in the pattern, or all of them together. */
export type Variable = number | "all";

export type SkipStrategy =
  { readonly to: "next row" | "past last row" } | { readonly to: "first" | "last"; readonly variable: number };

/** The rows of a match. While a variable's condition is tested, the row in question is its last. */
export interface Match {
  /** MATCH_ROWTIME. */
  readonly timestamp: number;
  /** A negative position counts from the end, as in `Array.at`. */
  row(variable: Variable, position: number): Element | undefined;
  aggregate<Context>(variable: Variable, aggregate: MatchAggregate<Context>, context: Context): unknown;
}

/** `context` is whatever its arguments need besides a row. */
export interface MatchAggregate<Context> {
  create(): unknown;
  add(accumulator: unknown, element: Element, context: Context): unknown;
  result(accumulator: unknown): unknown;
}

/** DEFINE and MEASURES, ready to run. */
export interface MatchFunctions {
  readonly accepts: (variable: number, match: Match) => boolean;
  readonly measure: (match: Match) => Row;
}

/** Why a job cannot go on. */
export type MatchFault =
  "no row to skip to" | "skip to the first row" | "too many partial matches" | "too many held matches";

/** MATCH_RECOGNIZE. Its input elements own their rows and have a key. */
export interface MatchNode<Input = unknown> {
  readonly kind: "match";
  readonly inputs: readonly [Input];
  readonly place?: Place;
  /** Set if it takes rows as they arrive, and so waits for no watermark. */
  readonly processingTime?: boolean;
  /** Orders the rows of one time. */
  readonly thenBy?: Comparator;
  readonly pattern: readonly Quantifier[];
  /** Infinity without WITHIN. */
  readonly withinMs: number;
  readonly skip: SkipStrategy;
  readonly open: (clocks: Clocks) => MatchFunctions;
  readonly errorFor: (fault: MatchFault, key: unknown) => Error;
}
