import { checkBoolean, checkNumber, checkOptions } from "../../text/checks.js";
import type { Spelling } from "../../text/spelling.js";
import { REPLAY_OPTIONS, toReplay, type Replay, type ReplayOptions } from "./replay.js";

export interface AnalyzeOptions extends ReplayOptions {
  /** A target: the highest share of the records that may be late, such as 0.001 for 0.1%. */
  maxLate?: number;
  /** A target: the highest share that the window may drop. */
  maxDropped?: number;
  /** Whether to try each finding's fixes, at a replay for each. By default they are tried up to 500,000 records. */
  tryFixes?: boolean;
}

export interface Target {
  readonly measure: "late" | "dropped";
  readonly max: number;
}

/** The option that sets each target. */
export const TARGET_OPTIONS = { late: "maxLate", dropped: "maxDropped" } as const;

export interface AnalysisSettings {
  readonly replay: Replay;
  /** The job that a backfill is tried on, or `null` if none is wanted. */
  readonly onBackfill: Replay | null;
  /** Those options of the replay that the caller gave. */
  readonly given: readonly string[];
  readonly targets: readonly Target[];
  readonly tryFixes?: boolean;
  readonly spelling: Spelling;
}

export function toAnalysisSettings(options: AnalyzeOptions, spelling: Spelling): AnalysisSettings {
  checkOptions("analyze", options, [...REPLAY_OPTIONS, ...Object.values(TARGET_OPTIONS), "tryFixes"]);
  const { tryFixes } = options;
  if (tryFixes !== undefined) checkBoolean(spelling.where("tryFixes"), tryFixes);
  const replay = toReplay(options, spelling);
  return {
    replay,
    onBackfill: backfillReplay(options, spelling),
    given: REPLAY_OPTIONS.filter((name) => options[name] !== undefined),
    targets: toTargets(options, spelling),
    tryFixes,
    spelling,
  };
}

/** Emission on every event is the live replay's default, so only with `backfill` does it say how the job emits. */
function backfillReplay(options: AnalyzeOptions, spelling: Spelling): Replay | null {
  if (options.backfill === false) return null;
  const emission = options.emission === "on-event" && !options.backfill ? undefined : options.emission;
  return toReplay({ ...options, backfill: true, emission }, spelling);
}

function toTargets(options: AnalyzeOptions, { where }: Spelling): Target[] {
  const rule = "a share from 0 to 1, such as 0.001 for 0.1%";
  const isShare = (value: number) => value >= 0 && value <= 1;
  return (["late", "dropped"] as const).flatMap((measure) => {
    const name = TARGET_OPTIONS[measure];
    if (options[name] === undefined) return [];
    return { measure, max: checkNumber(where(name), options[name], rule, isShare) };
  });
}
