import type { Change } from "../../plan/edits.js";

/** Most severe first. */
export const CAUSES = [
  "no-data",
  "timestamp-unit",
  "future-timestamp",
  "no-strategy",
  "no-emission",
  "finished-subtask",
  "partition-discovery",
  "idle-subtask",
  "idle-partition",
  "restart",
  "false-idleness",
  "watermark-after-source",
  "not-enough-data",
  "operator-delay",
  "conservative-strategy",
  "partition-skew",
  "aggressive-strategy",
  "back-pressure",
  "backlog",
  "no-fresh-data",
  "long-window",
  "stalled-watermark",
] as const;

export type Cause = (typeof CAUSES)[number];

/** One thing that is wrong with a run's watermark. */
export interface Finding {
  readonly cause: Cause;
  /** The id in `run.operators` of the source or operator at fault, or `null` if it is no single one. */
  readonly operator: string | null;
  /** `null` when it concerns all of them. */
  readonly source: string | null;
  readonly partitions: readonly number[];
  /** The stretch of processing time it applies to. */
  readonly from: number;
  readonly to: number;
  /** What happened, and what the fix did when it was tried, or else what would help. */
  readonly message: string;
  /** `null` when no setting was seen to help. */
  readonly fix: Fix | null;
}

/** A setting that helped when the stream was run again with it. */
export interface Fix {
  readonly setting: string;
  /** What it gained and what it cost, in words. */
  readonly effect: string;
  readonly before: Outcome;
  readonly after: Outcome;
  readonly code: FixCode;
}

/** `null` where the platform has no such setting. */
export interface FixCode {
  readonly fluent: string | null;
  readonly flinkSql: string | null;
  readonly confluentSql: string | null;
  readonly java: string | null;
}

/** How a run went. Durations are milliseconds. */
export interface Outcome {
  /** From the job's start to its first result. */
  readonly firstResultAfter: number | null;
  readonly results: number;
  /** Windows, rows and timers still waiting at the end. */
  readonly pending: number;
  readonly late: number;
  readonly dropped: number;
  /** The event-time lag, averaged over the time that there was a watermark. */
  readonly meanEventTimeLag: number | null;
  /** Only of a run with restarts. */
  readonly afterRestarts?: {
    /** The windows that fired again, and whose last result lacks records that an earlier one had. */
    readonly overwritten: number;
    /** How long the job ran with no watermark. */
    readonly withoutWatermark: number;
  };
  /** Only of a run in which partitions were added: the records in those that the job has not discovered. */
  readonly undiscovered?: number;
}

type PlanFixKind =
  | "bound"
  | "idleness"
  | "interval"
  | "alignment"
  | "parallelism"
  | "scale"
  | "ignore-future"
  | "earliest"
  | "on-event"
  | "in-source"
  | "no-idleness"
  | "discovery"
  | "lateness";

/** The changes to a plan that a fix can be. */
export type FixChange = Change & { readonly kind: PlanFixKind };

/** One of those, or a change to how the job is stopped. */
export type Candidate = FixChange | { readonly kind: "no-drain" };

/** What a change must do to count as help. */
export type Goal = "progress" | "catch-up" | "completeness" | "discovery" | "no-overwrite" | "shorter-stall";

/** A finding before its fixes have been tried. */
export interface Suspicion extends Omit<Finding, "message" | "fix"> {
  readonly symptom: string;
  /** In order of preference. */
  readonly changes: readonly Candidate[];
  readonly goal: Goal;
  /** Set if alignment comes before those changes, should it be worth its cost. */
  readonly weighsAlignment?: boolean;
  /** Set if it is no fault unless that is so. */
  readonly needsFix?: boolean;
  /** Set if it matters even where the clock decides every result. */
  readonly isTimeless?: boolean;
  /** Tells apart the findings that one cause can give for one operator. */
  readonly aspect?: string;
  /** The causes that it accounts for, in the same source and at the same time. */
  readonly accountsFor?: readonly Cause[];
  /** Reported only if nothing else is, and then only the most severe of them. */
  readonly lastResort?: boolean;
  /** What helps if no setting does. */
  readonly otherwise: string;
}
