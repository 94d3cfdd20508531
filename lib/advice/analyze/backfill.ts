import { toExecution, type RunOptions } from "../../stream/run.js";
import type { Stream } from "../../stream/stream.js";
import { checkBackfill, MAX_RECORDS_CHECKED, type BackfillCheck, type Checked } from "../backfill/check.js";
import type { Standard } from "../backfill/verdict.js";
import type { Spelling } from "../../text/spelling.js";
import type { AnalysisSettings } from "./options.js";
import type { Subject } from "./subject.js";

export interface Backfilled {
  readonly backfill: BackfillCheck | null;
  /** Why there is none. */
  readonly backfillNotTried: string | null;
}

function describeEmission({ setting, notation }: Spelling): string {
  const onEvent = notation === "code" ? setting("emission", "on-event") : setting("emitOnEvent", true);
  return (
    "The backfill, and the live reading that it is compared with, emit the watermark every 200ms, as Flink does. " +
    `If your job does emit on every event, give both ${setting("backfill", true)} and ${onEvent}.`
  );
}

export function backfillOfJob(
  job: Stream<unknown, unknown>,
  options: RunOptions,
  standard: Standard,
  mostRecords?: number,
): Checked {
  const execution = { ...toExecution(options), onProgress: job.environment.onProgress };
  return checkBackfill(job.plan, execution, standard, mostRecords);
}

export function backfilled({ backfillJob, job, run }: Subject, settings: AnalysisSettings): Backfilled {
  const { replay, onBackfill, targets, spelling } = settings;
  const none = (backfillNotTried: string): Backfilled => ({ backfill: null, backfillNotTried });
  if (!job) return none("No backfill was tried. It needs the topic's records: analyze a capture.");
  if (!backfillJob) return none("No backfill was tried, as was asked.");
  const isStrict = replay.read?.backlog === "all";
  const mostRecords = isStrict ? Infinity : MAX_RECORDS_CHECKED;
  const standards: Standard[] = targets.map(({ measure, max }) => ({ measure, share: max, isStrict }));
  if (standards.length === 0) standards.push({ measure: replay.windowMs === undefined ? "late" : "dropped" });
  const checks = standards.map((one) => backfillOfJob(backfillJob, { platform: replay.platform }, one, mostRecords));
  // Of two targets, one that the backfill misses is reported, and dropped records matter more.
  const { withRanges, failure: backfillNotTried } = checks.findLast(({ verdict }) => !verdict?.safe) ?? checks[0];
  const backfill = withRanges();
  if (!backfill) return { backfill, backfillNotTried };

  const assumptions = [...backfill.assumptions];
  if (onBackfill?.emitEveryMs !== replay.emitEveryMs) assumptions.push(describeEmission(spelling));
  if (backfill.records < run.records.numRows())
    assumptions.push(`With ${spelling.setting("backfill", true)}, the backfill is tried on every record.`);
  return { backfill: { ...backfill, assumptions }, backfillNotTried };
}
