import type { Expression } from "../syntax/ast.js";
import { columnsIn, type CallExpression } from "./expression-tree.js";
import type { Planning } from "./planning.js";
import type { Relation } from "./relation.js";
import type { Columns, Term } from "./scope.js";
import type { WindowFunction } from "./window-function.js";
import { boundsAmong, type WindowBounds } from "./windowing.js";

/** What an aggregate reads, besides its keys. */
export interface Aggregated {
  readonly input: Relation;
  readonly columns: Columns;
  /** Set if `input` is a window table function. */
  readonly windowFunction?: WindowFunction;
  readonly where?: Expression;
  readonly calls: readonly CallExpression[];
}

interface Key {
  readonly expression: Expression;
  readonly term: Term;
}

/**
 * The window that these keys group by. Where Flink's WindowUtil.isValidWindowAggregate says that they do not, the
 * window's bounds are keys like any other, and the result updates.
 */
export function windowGroupedBy(
  planning: Planning,
  aggregated: Aggregated,
  keys: readonly Key[],
): WindowBounds | undefined {
  const bounds = boundsAmong(keys.map(({ term }) => term.field));
  const obstacle = bounds && obstacleTo(bounds, aggregated, keys);
  if (!obstacle) return bounds;
  planning.catalog.note(`Flink runs this GROUP BY as a plain one, whose results update, because ${obstacle}.`);
  return undefined;
}

function obstacleTo({ windowing }: WindowBounds, aggregated: Aggregated, keys: readonly Key[]): string | undefined {
  const { input, windowFunction } = aggregated;
  if (windowing.spec.kind === "session" && windowFunction && !hasSameKeys(windowFunction, keys))
    return "its keys are not those of the SESSION's PARTITION BY";
  if (!windowing.processingTime) return undefined;
  if (readsWindow(aggregated, [])) return "it reads the columns of a processing-time window before it aggregates";
  for (let node = input.plan; node.kind === "calc"; node = node.inputs[0]) if (node.assignsWindows) return undefined;
  return "another operator stands between it and its processing-time window";
}

/** The window table function, if the aggregate can assign its windows: nothing before it reads them. */
export function mergeable(aggregated: Aggregated, keys: readonly Key[]): WindowFunction | undefined {
  const { windowFunction, where } = aggregated;
  if (!windowFunction || readsWindow(aggregated, keys)) return undefined;
  // Rows that WHERE rejects still hold a session open.
  return windowFunction.windowing.spec.kind === "session" && where ? undefined : windowFunction;
}

function readsWindow({ columns, where, calls }: Aggregated, keys: readonly Key[]): boolean {
  const early = columnsIn([...(where ? [where] : []), ...calls, ...keys.map(({ expression }) => expression)]);
  return early.some((column) => columns.fieldOf(column)?.window);
}

function hasSameKeys({ partitionBy }: WindowFunction, keys: readonly Key[]): boolean {
  const ids = (terms: readonly Term[]) => JSON.stringify(terms.map(({ field }) => field?.id).sort());
  return ids(partitionBy) === ids(keys.map(({ term }) => term).filter(({ field }) => !field?.window));
}
