import { applyChange } from "../../plan/edits.js";
import type { Plan } from "../../plan/plan.js";
import { runPlan, type PlanOptions } from "../../stream/run.js";
import { percent } from "../../text/words.js";
import { formatDuration } from "../../time/format.js";
import { lastStep } from "./histogram.js";
import type { Needs } from "./needs.js";
import { lossOf, type Loss } from "./point.js";

export const SEARCHED =
  "What this plan drops depends on its other records, so the bound was found by bisection over whole runs. It meets " +
  "the target and one millisecond less does not, but a smaller one might. The frontier has late records only.";

/** A bound, and what a run with it lost. */
export interface Attempt extends Loss {
  readonly bound: number;
}

export function tryBound(plan: Plan, bound: number, options: PlanOptions): Attempt {
  return { bound, ...lossOf(runPlan(applyChange(plan, { kind: "bound", boundMs: bound }, options.platform), options)) };
}

/** A bound that is enough while one millisecond less is not, between one that `misses` and one that `meets`. */
export function bisect(
  plan: Plan,
  range: { readonly misses: number; readonly meets: Attempt },
  isEnough: (loss: Loss) => boolean,
  options: PlanOptions,
): Attempt {
  let { misses, meets } = range;
  while (meets.bound - misses > 1) {
    const middle = tryBound(plan, Math.floor((misses + meets.bound) / 2), options);
    if (isEnough(middle)) meets = middle;
    else misses = middle.bound;
  }
  return meets;
}

/** A bound whose run drops at most `share`, while the run with one millisecond less drops more. */
export function searchBound(plan: Plan, { run, late }: Needs, share: number, options: PlanOptions): Attempt {
  const withNone = lossOf(run);
  if (withNone.droppedFraction <= share) return { bound: 0, ...withNone };
  const meets = tryBound(plan, Math.max(1, lastStep({ values: late })), options);
  if (meets.droppedFraction > share) {
    throw new RangeError(
      `tune: no bound meets maxDropped ${percent(share)}. With ${formatDuration(meets.bound)} no record is late, and the ` +
        `plan still drops ${percent(meets.droppedFraction)}. Look at run.dropped for the operator that does, or give maxLate.`,
    );
  }
  return bisect(plan, { misses: 0, meets }, ({ droppedFraction }) => droppedFraction <= share, options);
}
