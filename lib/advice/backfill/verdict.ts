import { missedBy } from "../tune/histogram.js";
import { allowance, type Measure } from "../tune/target.js";
import { readingsBeyond } from "./beyond.js";
import { Judge, lossesOf } from "./judge.js";
import { Diagnosis, type BackfillCause, type Remedy } from "./remedies.js";
import { isExposed, mayGoIdle, type SetUp } from "./set-up.js";
import { describeSafe, describeUnsafe } from "./words.js";

/** Whether a job's watermarks are safe on the day that it reprocesses. */
export interface BackfillVerdict {
  /** Whether every backfill that was tried meets the target, or loses about as little as live reading. */
  readonly safe: boolean;
  /** Which records count as lost. */
  readonly measure: Measure;
  /** The share of the same records that is lost when they are read live. */
  readonly liveFraction: number;
  /** The highest share that a backfill lost, if need be in a longer topic or a slower job. */
  readonly worstFraction: number;
  /** `null` if it is safe, or if no run showed why it is not. */
  readonly cause: BackfillCause | null;
  readonly remedies: readonly Remedy[];
  /** All of that, in words. */
  readonly message: string;
}

/** What a backfill is held to. Without a share, it is held to live reading. */
export interface Standard {
  readonly measure: Measure;
  readonly share?: number;
  /** Set if the share holds even where live reading misses it, as for a job that is meant as a backfill. */
  readonly isStrict?: boolean;
}

/** With no target, a backfill may lose half as much again as live reading, and this share of the records. */
const TOLERATED = { times: 1.5, share: 0.001 };

export function verdictOf(prepared: SetUp, standard: Standard): BackfillVerdict {
  const { plan, trials, readings, records } = prepared;
  const { measure } = standard;
  const live = missedBy({ values: lossesOf(plan, measure, (probed) => trials.live(probed)) }, 0);
  const { platform } = trials.execution;
  const exposed = isExposed(plan, platform);
  const beyond = exposed ? readingsBeyond(prepared, mayGoIdle(plan, platform)) : [];
  const judge = new Judge(prepared, [...readings, ...beyond], measure, limitOf(standard, live, records));
  const attempts = judge.readings.map((reading) => judge.attempt(plan, reading));

  const fractionOf = (lost: number) => lost / Math.max(1, records);
  const worstFraction = fractionOf(Math.max(...attempts.map(({ lost }) => lost)));
  const found = { measure, liveFraction: fractionOf(live), worstFraction };
  const failed = attempts.filter(({ lost }) => lost > judge.limit);
  if (failed.length === 0) {
    const message = describeSafe(prepared, { ...found, attempts }, exposed);
    return { safe: true, ...found, cause: null, remedies: [], message };
  }

  // The readings come in order of how little they assume.
  const diagnosis = new Diagnosis(judge, failed);
  const cause = diagnosis.causeOf(failed[0]);
  const unsafe = { ...found, cause, remedies: diagnosis.remedies(cause) };
  return { safe: false, ...unsafe, message: describeUnsafe(prepared, { ...unsafe, attempts }, failed[0]) };
}

function limitOf({ share, isStrict }: Standard, live: number, records: number): number {
  if (share === undefined) return Math.floor(TOLERATED.times * live + TOLERATED.share * records);
  return Math.max(allowance(share, records), isStrict ? 0 : live);
}
