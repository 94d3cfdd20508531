// Confluent Cloud's defaults. docs/semantics.md says which it documents, and what the others were calibrated against.
import { formatDuration } from "../time/format.js";
import {
  DEFAULT_UPDATE_INTERVAL_MS,
  SOURCE_WATERMARK,
  type Alignment,
  type GeneratorKind,
  type Idleness,
} from "./strategy.js";

/** Confluent's rules of one period. */
export type ConfluentRules = "confluent-2024" | "confluent-2026";

/** When Confluent replaced its adaptive SOURCE_WATERMARK(). Its release notes give the day, and no hour. */
const CHANGED_MS = Date.UTC(2026, 2, 2);

const FIXED_BOUND_MS = 180;

/** What is the same under all of Confluent's rules. */
export const CONFLUENT = {
  commitIntervalMs: 60_000,
  throughput: 1000,
  fetchSize: 4200,
  schemaId: 100_070,
  // The articles predate the ring buffer that Flink 2.3 added to alignment.
  alignmentBufferSize: 0,
  alignment: {
    maxDriftMs: 300_000,
    group: "default",
    updateIntervalMs: DEFAULT_UPDATE_INTERVAL_MS,
  } satisfies Alignment,
};

interface DatedDefaults {
  readonly sourceWatermark: GeneratorKind;
  readonly idleness: Idleness;
  /** Whether a partition that goes idle forwards its latest event time. */
  readonly forwards: boolean;
  /** SOURCE_WATERMARK() in a few words. */
  readonly summary: string;
}

export const DATED_DEFAULTS: Record<ConfluentRules, DatedDefaults> = {
  "confluent-2024": {
    sourceWatermark: { kind: "source", ...SOURCE_WATERMARK },
    idleness: { minMs: 15_000, maxMs: 300_000, growth: 0.5 },
    forwards: false,
    summary: "adaptive, with a warm-up",
  },
  "confluent-2026": {
    sourceWatermark: { kind: "bounded", boundMs: FIXED_BOUND_MS, dialect: "sql", sourceWatermark: true },
    idleness: { minMs: 10_000, maxMs: 300_000, growth: 0.5 },
    forwards: true,
    summary: `a fixed ${formatDuration(FIXED_BOUND_MS)}`,
  },
};

export function isDated(platform: string): platform is ConfluentRules {
  return Object.hasOwn(DATED_DEFAULTS, platform);
}

/** The rules that a dated platform pins, or else those that were in force when the job started. */
export function confluentRulesAt(platform: string, startMs: number): ConfluentRules {
  if (isDated(platform)) return platform;
  return startMs < CHANGED_MS ? "confluent-2024" : "confluent-2026";
}

/** What SOURCE_WATERMARK() stands for in a job that starts at this time. */
export function sourceWatermarkAt(platform: string, startMs: number): GeneratorKind {
  return DATED_DEFAULTS[confluentRulesAt(platform, startMs)].sourceWatermark;
}

/** Whether a run's partitions forwarded their latest event time when they went idle. */
export function forwardsWhenIdle({ confluentRules }: { readonly confluentRules?: ConfluentRules }): boolean {
  return confluentRules !== undefined && DATED_DEFAULTS[confluentRules].forwards;
}

/** Which rules the date chose, and how to get the others. It is empty if the platform pins them. */
export function describeRulesAt(platform: string, startMs: number): string[] {
  if (isDated(platform)) return [];
  const rules = confluentRulesAt(platform, startMs);
  const isOld = rules === "confluent-2024";
  const other = isOld ? "confluent-2026" : "confluent-2024";
  return [
    `The job starts ${isOld ? "before" : "on or after"} 2 March 2026, so the rules of ${rules} apply: ` +
      `SOURCE_WATERMARK() is ${DATED_DEFAULTS[rules].summary}. Choose the platform ${other} for the ` +
      `${isOld ? "later" : "earlier"} rules, in which it is ${DATED_DEFAULTS[other].summary}.`,
  ];
}
