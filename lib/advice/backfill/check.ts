import type { Execution } from "../../engine/execute.js";
import type { Plan } from "../../plan/plan.js";
import { once } from "../../tables/kept.js";
import type { BackfillRun } from "./figures.js";
import { rangesOf, type Backfill } from "./predict.js";
import { isExposed, setUp } from "./set-up.js";
import { verdictOf, type BackfillVerdict, type Standard } from "./verdict.js";

/** Whether a backfill is safe, and what it does. JSON can hold it. */
export interface BackfillCheck extends BackfillVerdict, Backfill<readonly BackfillRun[]> {}

/** A check takes ten runs or more, so of a larger sample it reads only the start. */
export const MAX_RECORDS_CHECKED = 500_000;
/** Where no partition can overtake another, the share that is lost does not grow with the topic, and fewer tell as much. */
const MAX_RECORDS_SHELTERED = 100_000;

export interface Checked {
  /** The verdict's runs stop short of a window where they can, so they cost less than those of the ranges. */
  readonly verdict: BackfillVerdict | null;
  readonly withRanges: () => BackfillCheck | null;
  /** Why there is no verdict. */
  readonly failure: string | null;
}

export const NOT_TRIED: Checked = { verdict: null, withRanges: () => null, failure: null };

/** A user's function may fail on what only a backfill lets it see. That must not cost the advice on live reading. */
export function checkBackfill(plan: Plan, execution: Execution, standard: Standard, mostRecords?: number): Checked {
  try {
    const usual = isExposed(plan, execution.platform) ? MAX_RECORDS_CHECKED : MAX_RECORDS_SHELTERED;
    const prepared = setUp(plan, execution, {}, mostRecords ?? usual);
    const verdict = verdictOf(prepared, standard);
    return { verdict, withRanges: once(() => ({ ...verdict, ...rangesOf(prepared) })), failure: null };
  } catch (error) {
    if (!(error instanceof Error)) throw error;
    return { ...NOT_TRIED, failure: `Whether a backfill is safe is not known, as it failed: ${error.message}` };
  }
}
