import type { ColumnTable } from "arquero";
import type { Firing } from "../engine/operator-task.js";
import type { Pending, WindowResult } from "../engine/operators/operator.js";
import { DeferredColumn, VirtualColumn } from "./columns.js";
import { tableOf, type Column } from "./table.js";

/** What one operator holds for one key until its watermark reaches `end - 1`, or a window that it has fired on time. */
export interface WaitRow {
  readonly operator: string;
  readonly key: unknown;
  readonly start: number;
  readonly end: number;
  readonly count: number;
  /** False for rows and timers. */
  readonly isWindow: boolean;
  /** `null` while it waits. Those rows come first. */
  readonly firedAt: number | null;
  /** For a window that fired again, its count before the restart. A run that an earlier release saved lacks the column. */
  readonly countBefore?: number | null;
}

/** Rows of `run.waits` that are one operator's, and either all wait or have all fired. */
export interface Waits {
  readonly operator: string;
  readonly isWindow: boolean;
  readonly rows: readonly Pending[];
  /** By row. */
  readonly firings?: readonly Pick<Firing, "firedAt" | "countBefore">[];
}

/** There may be millions of fired windows, so no row is copied. */
export function waitsTable(groups: readonly Waits[]): ColumnTable {
  const length = groups.reduce((sum, { rows }) => sum + rows.length, 0);
  const groupOf = new Int32Array(length);
  const firstRows: number[] = [];
  let next = 0;
  groups.forEach(({ rows }, group) => {
    firstRows.push(next);
    groupOf.fill(group, next, next + rows.length);
    next += rows.length;
  });
  const reader =
    <Value>(read: (group: Waits, at: number) => Value) =>
    (row: number) =>
      read(groups[groupOf[row]], row - firstRows[groupOf[row]]);
  const numeric = (name: "start" | "end" | "count") => {
    const read = reader(({ rows }, at) => rows[at][name]);
    return new DeferredColumn(length, () => new Float64Array(length).map((_, row) => read(row)), read);
  };
  const any = (read: (group: Waits, at: number) => unknown) => new VirtualColumn(length, reader(read));
  return tableOf([
    ["operator", any(({ operator }) => operator)],
    ["key", any(({ rows }, at) => rows[at].key ?? null)],
    ["start", numeric("start")],
    ["end", numeric("end")],
    ["count", numeric("count")],
    ["isWindow", any(({ isWindow }) => isWindow)],
    ["firedAt", any(({ firings }, at) => firings?.[at].firedAt ?? null)],
    ["countBefore", any(({ firings }, at) => firings?.[at].countBefore ?? null)],
  ]);
}

/** How many rows of `run.waits` still wait. */
export function countWaiting(waits: ColumnTable): number {
  const firedAt = waits.getter("firedAt");
  const rows = waits.numRows();
  let count = 0;
  while (count < rows && firedAt(count) === null) count++;
  return count;
}

export function windowsTable(firings: readonly Firing[], aggregates: readonly string[]): ColumnTable {
  const results = firings.map(({ result }) => result);
  return resultsTable(results, aggregates, [
    ["firedAt", new Float64Array(firings.map(({ firedAt }) => firedAt))],
    ["firing", firings.map(({ timing }) => timing)],
  ]);
}

export function resultsTable(
  results: readonly WindowResult[],
  aggregates: readonly string[],
  timing: readonly [string, Column][] = [],
): ColumnTable {
  const numeric = (name: "start" | "end" | "count") =>
    [name, new Float64Array(results.map((row) => row[name]))] as const;
  const any = (name: string) => [name, results.map((row) => row[name] ?? null)] as const;
  return tableOf([any("key"), numeric("start"), numeric("end"), ...timing, numeric("count"), ...aggregates.map(any)]);
}
