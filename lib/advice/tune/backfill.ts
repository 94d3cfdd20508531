import type { Execution } from "../../engine/execute.js";
import { usesEventTime } from "../../plan/kinds.js";
import { nodesOf, type Plan } from "../../plan/plan.js";
import { percent } from "../../text/words.js";
import { isBackfill } from "../backfill/set-up.js";
import { checkBackfill, type Checked } from "../backfill/check.js";
import type { Goal } from "./target.js";

/** `maxDelay` sets no share, so a backfill is then held to live reading. */
export function backfillOf(plan: Plan, execution: Execution, goal: Goal, isStrict: boolean): Checked {
  if (goal.measure !== "delay") return checkBackfill(plan, execution, { ...goal, isStrict });
  return checkBackfill(plan, execution, { measure: nodesOf(plan).some(usesEventTime) ? "dropped" : "late" });
}

export function backfillWarnings(plan: Plan, goal: Goal, { verdict, failure }: Checked): string[] {
  if (!verdict) return failure ? [failure] : [];
  const { safe, message, measure, liveFraction } = verdict;
  const warnings = safe ? [] : [message];
  if (isBackfill(plan) && goal.measure !== "delay" && liveFraction > goal.share) {
    warnings.push(
      `The bound was chosen on a backfill. Once the job has caught up and reads live, ${percent(liveFraction, 2)} of ` +
        `the records are ${measure}. Tune it without the backlog too, and take the longer bound.`,
    );
  }
  return warnings;
}
