import { numbers } from "../../tables/columns.js";
import type { BackfillCheck } from "../backfill/check.js";
import { isBackfill } from "../backfill/set-up.js";
import { tuningOf } from "../tune/tune.js";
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

/** A job that is replayed as a backfill has to meet the target at every pace, and not only at the one that was run. */
export function judge({ measure, max }: Target, subject: Subject, backfill: BackfillCheck | null): Verdict {
  const { run, job, backfillJob } = subject;
  const atEveryPace = job !== undefined && isBackfill(job.plan);
  const others = atEveryPace && backfill ? backfill.runs.map((one) => one[measure]) : [];
  const count = Math.max(run[measure].numRows(), ...others);
  const records = run.records.numRows();
  // A short backfill is over before its first watermark, and is then judged by a model of a longer one.
  const watermarks = numbers(atEveryPace ? run.lag : run.records, "watermark");
  const watermarked = records > 0 && !Number.isNaN(watermarks[watermarks.length - 1]);
  const failsBeyond = atEveryPace && backfill?.measure === measure && !backfill.safe;
  const fraction = watermarked || count > 0 ? count / records : null;
  const target = measure === "late" ? { maxLate: max } : { maxDropped: max };
  const options = { platform: run.info.platform };
  const tuning = job && watermarked ? tuningOf(job, target, options, backfillJob?.plan ?? null) : undefined;
  const reached = tuning?.[measure === "late" ? "lateFraction" : "droppedFraction"] ?? Infinity;
  const holds = reached <= max && (!atEveryPace || tuning?.backfill?.safe === true);
  return {
    measure,
    max,
    count,
    fraction,
    met: fraction !== null && fraction <= max && !failsBeyond,
    smallestBound: tuning && holds ? tuning.bound : null,
    warnings: tuning?.warnings ?? [],
  };
}
