import type { Plan } from "../../plan/plan.js";
import { numbers } from "../../tables/columns.js";
import type { Run } from "../../tables/run.js";
import { missedBy, smallestBound } from "../tune/histogram.js";
import { shortfallsOf } from "../tune/needs.js";
import type { Measure } from "../tune/target.js";
import type { Reading } from "./readings.js";
import type { SetUp } from "./set-up.js";

/** What one backfill lost. */
export interface Attempt {
  readonly reading: Reading;
  readonly lost: number;
  /** How much longer a bound would have kept that within the limit. */
  readonly shortByMs: number;
}

/** Holds the backfills of a job, and of edits of it, to the most records that they may lose. */
export class Judge {
  constructor(
    readonly prepared: SetUp,
    readonly readings: readonly Reading[],
    readonly measure: Measure,
    readonly limit: number,
  ) {}

  attempt(plan: Plan, reading: Reading): Attempt {
    const values = lossesOf(plan, this.measure, (probed) => this.prepared.trials.backfill(probed, reading));
    const lost = missedBy({ values }, 0);
    if (lost <= this.limit) return { reading, lost, shortByMs: 0 };
    // No bound saves a record that comes after the final watermark.
    return { reading, lost, shortByMs: values.includes(Infinity) ? Infinity : smallestBound({ values }, this.limit) };
  }

  /** The most that the plan loses in any reading, or `null` if that is too much. `first` is likeliest to show it. */
  mostLost(plan: Plan, first: Reading): number | null {
    let most = 0;
    for (const reading of new Set([first, ...this.readings])) {
      most = Math.max(most, this.attempt(plan, reading).lost);
      if (most > this.limit) return null;
    }
    return most;
  }
}

/** For each record, 0 if it is not lost, or else by how much a longer bound would save it. */
export function lossesOf(plan: Plan, measure: Measure, runOf: (plan: Plan) => Run): Float64Array {
  const { run, late, dropped } = shortfallsOf(plan, runOf);
  if (measure === "late") return late;
  if (dropped) return dropped;
  // A record that is not late is not dropped, so that bound is enough here too.
  const isDropped = numbers(run.records, "dropped");
  return late.map((ms, row) => (isDropped[row] === 1 ? Math.max(1, ms) : 0));
}
