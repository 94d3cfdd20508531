import type { ColumnTable } from "arquero";
import { numbers } from "../../tables/columns.js";
import type { Run } from "../../tables/run.js";
import { parseDuration } from "../../time/duration.js";
import { formatInstant } from "../../time/format.js";
import { parseInstant } from "../../time/instant.js";
import type { ChartOptions } from "./options.js";

export type Range = readonly [number, number];

/** The stretch of a run's processing time that a chart shows. Both ends are included. */
export interface View {
  readonly run: Run;
  readonly from: number;
  readonly to: number;
  readonly zoomed: boolean;
}

/** Where on a chart's x an instant goes. */
export type Place = (time: number) => number;

export function checkRun(chart: string, run: Run): void {
  if (run?.info && run.lag) return;
  throw new TypeError(`charts.${chart}: expected a run, the result of a stream's .run(). Call .run() first.`);
}

/** `origin` stands in for the run's start, where a chart begins before it. */
export function resolveView(chart: string, run: Run, options: ChartOptions, origin?: number): View {
  checkRun(chart, run);
  const [start, end] = [origin ?? run.info.start, run.info.end];
  const edge = (name: "from" | "to", fallback: number): number => {
    const value = options[name];
    if (value == null) return fallback;
    const where = `charts.${chart}: ${name}`;
    if (typeof value === "string" && !/^\s*\d{4}-\d\d/.test(value)) return start + parseDuration(value, where);
    if (typeof value === "number" && Math.abs(value) < Math.abs(value - start)) return start + value;
    return parseInstant(value, where);
  };
  const [from, to] = [edge("from", start), edge("to", end)];
  if (from > to) {
    throw new RangeError(
      `charts.${chart}: from (${formatInstant(from)}) is after to (${formatInstant(to)}). ` +
        `Choose a stretch of the run, which lasts from ${formatInstant(start)} to ${formatInstant(end)}.`,
    );
  }
  return { run, from, to, zoomed: from > start || to < end };
}

/** The view of a chart whose x is processing time, where Plot's `x.domain` zooms as `from` and `to` do. */
export function resolveTimeView(chart: string, run: Run, options: ChartOptions): View {
  const domain = userDomain(options.x);
  if (!domain) return resolveView(chart, run, options);
  return resolveView(chart, run, { from: new Date(domain[0]), to: new Date(domain[1]) });
}

export function userDomain(scale: ChartOptions["x"]): Range | undefined {
  const values = Array.from(scale?.domain ?? [], Number);
  return values.length > 1 ? [Math.min(...values), Math.max(...values)] : undefined;
}

/** A numeric column. One that the table lacks, as in a run observed from outside, reads as all `null`. */
export function column(table: ColumnTable, name: string): ArrayLike<number> {
  return table.column(name) ? numbers(table, name) : new Float64Array(table.numRows()).fill(NaN);
}

/** Reads any column by row, without copying it. */
export function cells(table: ColumnTable, name: string): (row: number) => unknown {
  const values = table.column(name);
  if (!values) return () => null;
  return table.isFiltered() || table.isOrdered() ? table.getter(name) : (row): unknown => values.at(row);
}

/** The first row in view and the row after the last, given times in order. */
export function rowsInView(times: ArrayLike<number>, { from, to }: View): Range {
  const firstWhere = (reached: (time: number) => boolean): number => {
    let [low, high] = [0, times.length];
    while (low < high) {
      const middle = (low + high) >>> 1;
      if (reached(times[middle])) high = middle;
      else low = middle + 1;
    }
    return low;
  };
  return [firstWhere((time) => time >= from), firstWhere((time) => time > to)];
}
