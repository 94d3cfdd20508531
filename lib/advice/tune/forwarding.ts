// Under Confluent's rules of 2026, a partition that goes idle forwards its latest event time, whatever the bound. So a
// bound no longer lowers every watermark alike, and one run does not tell what each bound does.
import { isStateful } from "../../plan/kinds.js";
import { nodesOf, type Plan } from "../../plan/plan.js";
import type { PlanOptions } from "../../stream/run.js";
import { percent } from "../../text/words.js";
import { chooseBound, type BoundChoice } from "./choice.js";
import { lastStep } from "./histogram.js";
import type { Needs } from "./needs.js";
import type { Loss } from "./point.js";
import { bisect, tryBound } from "./search.js";
import type { Goal } from "./target.js";

const FORWARDED =
  "A partition went idle and forwarded its latest event time, which no bound holds back. The shares are from a run " +
  "with this bound, and the frontier may show fewer misses than a run has.";

/** Chooses a bound by whole runs. If none meets the goal, it is the smallest that does as well as any. */
export function allowForForwarding(plan: Plan, needs: Needs, goal: Goal, options: PlanOptions): BoundChoice {
  const late = { values: needs.late };
  const isSearched = goal.measure === "dropped" && !needs.dropped && nodesOf(plan).some(isStateful);
  const estimate = chooseBound(
    isSearched ? { ...goal, measure: "late" } : goal,
    late,
    needs.dropped && { values: needs.dropped },
  );
  const warnings = [FORWARDED, ...estimate.warnings];
  let chosen = tryBound(plan, isSearched ? 0 : estimate.bound, options);

  if (goal.measure !== "delay") {
    const missed = (loss: Loss) => (goal.measure === "late" ? loss.lateFraction : loss.droppedFraction);
    const widest = missed(chosen) > goal.share ? tryBound(plan, lastStep(late) + 1, options) : chosen;
    const reachable = Math.max(goal.share, missed(widest));
    if (missed(chosen) > reachable)
      chosen = bisect(plan, { misses: chosen.bound, meets: widest }, (loss) => missed(loss) <= reachable, options);
    if (reachable > goal.share) {
      const remedy =
        widest.lateFraction > 0
          ? "Lengthen the idle timeout, or switch idleness off."
          : "Look at run.dropped for the operator that drops them.";
      warnings.unshift(
        `No bound meets the target: ${percent(missed(chosen))} of the records are ${goal.measure} with this one, and ` +
          `no fewer with a larger. ${remedy}`,
      );
    }
  }
  const droppedFraction = needs.dropped || isSearched ? chosen.droppedFraction : null;
  return { ...chosen, droppedFraction, records: estimate.records, warnings };
}
