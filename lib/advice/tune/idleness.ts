import { slotNumbers, slotsOf } from "../explain/slots.js";
import { applyChange } from "../../plan/edits.js";
import type { Plan } from "../../plan/plan.js";
import { runPlan, type PlanOptions } from "../../stream/run.js";
import { numbers } from "../../tables/columns.js";
import type { Run } from "../../tables/run.js";
import type { BackfillVerdict } from "../backfill/verdict.js";
import { lossOf, type Loss } from "./point.js";

/** An idle timeout that no gap in the sample would have set off. The shares are from a run with it and the bound. */
export interface IdlenessAdvice extends Loss {
  /** Twice the longest gap, rounded up to a second. */
  readonly timeout: number;
  /** The longest silence after which a partition had another record. */
  readonly longestGap: number;
  /** Where that gap was. */
  readonly source: string;
  readonly partition: number;
  /** What a backfill does with this timeout, where a partition also waits for its fetch. `null` if it failed. */
  readonly backfill: BackfillVerdict | null;
}

export function adviseIdleness(
  plan: Plan,
  run: Run,
  options: PlanOptions,
  onBackfill: (plan: Plan) => BackfillVerdict | null,
): IdlenessAdvice | null {
  const gap = longestGap(run);
  if (!gap) return null;
  const timeout = Math.ceil((2 * gap.longestGap) / 1000) * 1000;
  const idling = applyChange(plan, { kind: "idleness", timeoutMs: timeout }, options.platform);
  return { timeout, ...gap, ...lossOf(runPlan(idling, options)), backfill: onBackfill(idling) };
}

/** Both clocks count: a backlog hides the producer's gaps from the reader, and commits and fetches add others. */
function longestGap(run: Run): Pick<IdlenessAdvice, "longestGap" | "source" | "partition"> | null {
  const slots = slotsOf(run.info.sources);
  const slotOf = slotNumbers(run.info.sources, run.records);
  let longest = 0;
  let where = 0;
  for (const clock of ["arrivalTime", "processingTime"]) {
    const times = numbers(run.records, clock);
    const last = new Float64Array(slots.length).fill(clock === "processingTime" ? run.info.start : NaN);
    for (let row = 0; row < times.length; row++) {
      const gap =
        times[row] -
        last[slotOf[row]] -
        (clock === "processingTime" ? downBetween(run, last[slotOf[row]], times[row]) : 0);
      if (gap > longest) {
        longest = gap;
        where = slotOf[row];
      }
      last[slotOf[row]] = times[row];
    }
  }
  const { source, partition } = slots[where];
  return longest > 0 ? { longestGap: longest, source: source.name, partition } : null;
}

/** No idle timer runs while the job is down. */
function downBetween({ info }: Run, fromMs: number, toMs: number): number {
  let downMs = 0;
  for (const { at, resumedAt } of info.restarts ?? []) if (at >= fromMs && resumedAt <= toMs) downMs += resumedAt - at;
  return downMs;
}
