import { execute, type Execution } from "../engine/execute.js";
import type { Plan } from "../plan/plan.js";
import { numbers } from "../tables/columns.js";
import type { Run } from "../tables/run.js";
import { snapshot } from "../tables/snapshot.js";

/** Runs a plan for its figures. Of the tables that grow with a run, it keeps only the records. */
export function rerun(plan: Plan, execution: Execution): Run {
  const lean: Execution = { ...execution, keep: ["records"] };
  return snapshot(execute(plan, lean), lean);
}

/** The sum of the operators' peaks. */
export function peakStateBytes({ operators }: Run): number {
  return Array.from(numbers(operators, "peakStateBytes")).reduce((sum, bytes) => sum + (bytes || 0), 0);
}

/** The highest finite value of a column of `run.lag`, or 0. */
export function peakOf({ lag }: Run, column: "eventTimeLag" | "skew"): number {
  const values = numbers(lag, column);
  let peak = 0;
  for (let row = 0; row < values.length; row++) if (values[row] > peak && values[row] < Infinity) peak = values[row];
  return peak;
}

/** From the job's start to the last record that it read. */
export function readingTime({ records, info }: Run): number {
  const count = records.numRows();
  return count === 0 ? 0 : numbers(records, "processingTime")[count - 1] - info.start;
}
