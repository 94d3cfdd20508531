import { numbers } from "../../tables/columns.js";
import { tune } from "../tune/tune.js";
import type { Target } from "./options.js";
import type { Subject } from "./subject.js";

/** Whether a target was met. */
export interface Verdict extends Target {
  readonly count: number;
  /** `null` if no record was read under a watermark: nothing could be late, which is no proof of the setting. */
  readonly fraction: number | null;
  readonly met: boolean;
  /** The smallest bound that meets the target. `null` if none does, if a run was analyzed, and where `fraction` is. */
  readonly smallestBound: number | null;
  readonly warnings: readonly string[];
}

export function judge({ measure, max }: Target, { run, job }: Subject): Verdict {
  const count = run[measure].numRows();
  const records = run.records.numRows();
  const watermarked = records > 0 && !Number.isNaN(numbers(run.records, "watermark")[records - 1]);
  const fraction = watermarked ? count / records : null;
  const target = measure === "late" ? { maxLate: max } : { maxDropped: max };
  const tuning = job && watermarked ? tune(job, target, { platform: run.info.platform }) : undefined;
  const reached = tuning?.[measure === "late" ? "lateFraction" : "droppedFraction"] ?? Infinity;
  return {
    measure,
    max,
    count,
    fraction,
    met: fraction !== null && fraction <= max,
    smallestBound: tuning && reached <= max ? tuning.bound : null,
    warnings: tuning?.warnings ?? [],
  };
}
