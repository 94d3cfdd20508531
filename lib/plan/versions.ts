/** The Flink release line whose rules apply. */
export type FlinkVersion = "2.3" | "1.20";

/** Where the lines differ. The oracle checks both columns against the real thing. */
export interface VersionRules {
  /** Once all partitions, or both inputs, are idle, the watermark moves to the highest of them (FLINK-38454). */
  readonly flushesWhenAllIdle: boolean;
  /** Alignment neither pauses nor resumes an idle partition. */
  readonly alignmentSkipsIdle: boolean;
  /** Alignment looks at a ring buffer of earlier watermarks, instead of the latest. */
  readonly alignmentSamples: boolean;
  /** A restored aggregate over SQL's SESSION function has its old watermark at once (WindowAggOperator.open). */
  readonly sessionAggregateRestoresWatermark: boolean;
}

export const DEFAULT_FLINK_VERSION: FlinkVersion = "2.3";

export const VERSION_RULES: Readonly<Record<FlinkVersion, VersionRules>> = {
  "2.3": {
    flushesWhenAllIdle: true,
    alignmentSkipsIdle: true,
    alignmentSamples: true,
    sessionAggregateRestoresWatermark: true,
  },
  "1.20": {
    flushesWhenAllIdle: false,
    alignmentSkipsIdle: false,
    alignmentSamples: false,
    sessionAggregateRestoresWatermark: false,
  },
};

export const FLINK_VERSIONS = Object.keys(VERSION_RULES) as readonly FlinkVersion[];
