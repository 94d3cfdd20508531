import { numbers } from "./columns.js";
import type { Run, RunInfo } from "./run.js";

/** How many records a run read, and how many were late and dropped, whether or not it kept them. */
export function totalsOf(run: Run): NonNullable<RunInfo["totals"]> {
  if (run.info.totals) return run.info.totals;
  const [late, dropped] = ["late", "dropped"].map((name) => countTrue(numbers(run.records, name)));
  return { records: run.records.numRows(), late, dropped };
}

function countTrue(flags: ArrayLike<number>): number {
  let count = 0;
  for (let row = 0; row < flags.length; row++) count += Number(flags[row] === 1);
  return count;
}

/** The rows of `run.windows` that are neither early nor late firings. */
export function firedOnTime({ windows }: Run): number {
  const firing = windows.getter("firing");
  let fired = 0;
  for (let row = 0, rows = windows.numRows(); row < rows; row++) if (firing(row) === "on-time") fired++;
  return fired;
}
