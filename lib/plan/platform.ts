import { formatDuration } from "../time/format.js";
import type { ReadSettings, SourceNode } from "./source.js";
import {
  DEFAULT_UPDATE_INTERVAL_MS,
  periodicStrategy,
  SOURCE_WATERMARK,
  type Alignment,
  type GeneratorKind,
  type Idleness,
  type StrategySpec,
} from "./strategy.js";

/** Whose defaults apply: Apache Flink's, or those of Confluent Cloud. */
export type Platform = "flink" | "confluent";

export const PLATFORMS: readonly Platform[] = ["flink", "confluent"];

/** Confluent's rules of one period. */
export type ConfluentRules = "confluent-2024" | "confluent-2026";

/** When Confluent Cloud replaced its adaptive SOURCE_WATERMARK(), according to its release notes. */
export const CONFLUENT_CHANGED_MS = Date.UTC(2026, 2, 2);

/** Whether the platform is Confluent Cloud, of any date. */
export function isConfluent(platform: string): boolean {
  return platform.startsWith("confluent");
}

/** The rules that a dated platform pins, or else those that were in force when the job started. */
export function confluentRulesAt(platform: string, startMs: number): ConfluentRules {
  if (platform === "confluent-2024" || platform === "confluent-2026") return platform;
  return startMs < CONFLUENT_CHANGED_MS ? "confluent-2024" : "confluent-2026";
}

/** What SOURCE_WATERMARK() stands for in a job that starts at this time. */
export function sourceWatermarkAt(platform: Platform, startMs: number): GeneratorKind {
  if (confluentRulesAt(platform, startMs) === "confluent-2024") return { kind: "source", ...SOURCE_WATERMARK };
  return { kind: "bounded", boundMs: 180, dialect: "sql", sourceWatermark: true };
}

/** A source with nothing left to default. */
export interface SourceSettings {
  readonly commitIntervalMs: number;
  readonly read: ReadSettings;
  readonly strategy: StrategySpec;
  /** The Schema Registry id that prefixes a key, or null where keys are hashed as they are. */
  readonly schemaId: number | null;
}

const FLINK_READER: ReadSettings = {
  startup: "earliest",
  backlogMs: 0,
  throughput: Infinity,
  fetchSize: Infinity,
  parallelism: 1,
};

// docs/semantics.md says which of these Confluent documents, and what the others were calibrated against.
export const CONFLUENT = {
  commitIntervalMs: 60_000,
  throughput: 1000,
  fetchSize: 4200,
  schemaId: 100_070,
  // The articles predate the ring buffer that Flink 2.3 added to alignment.
  alignmentBufferSize: 0,
  idleness: { minMs: 15_000, maxMs: 300_000, growth: 0.5 } satisfies Idleness,
  alignment: {
    maxDriftMs: 300_000,
    group: "default",
    updateIntervalMs: DEFAULT_UPDATE_INTERVAL_MS,
  } satisfies Alignment,
};

/** Fills in what the plan left open, and reports each value that was assumed. */
export function resolveSource(node: SourceNode, platform: Platform, assume: (text: string) => void): SourceSettings {
  return isConfluent(platform) ? onConfluent(node, assume) : onFlink(node);
}

/** The strategy of a source that was given none. */
export function defaultStrategy(platform: Platform): StrategySpec {
  return periodicStrategy(isConfluent(platform) ? { kind: "source", ...SOURCE_WATERMARK } : { kind: "none" });
}

function onFlink(node: SourceNode): SourceSettings {
  return {
    commitIntervalMs: node.commitIntervalMs ?? 0,
    read: { ...FLINK_READER, ...node.read },
    strategy: node.strategy ?? defaultStrategy("flink"),
    schemaId: node.partitioning?.schemaId ?? null,
  };
}

function onConfluent(node: SourceNode, assume: (text: string) => void): SourceSettings {
  const or = <T>(given: T | undefined, fallback: T, text: string): T => {
    if (given !== undefined) return given;
    assume(text);
    return fallback;
  };
  const { commitIntervalMs, throughput, fetchSize, schemaId, idleness, alignment } = CONFLUENT;
  const strategy = or(
    node.strategy,
    defaultStrategy("confluent"),
    "The strategy is sourceWatermark(), Confluent's default (documented).",
  );
  const aligned = or<Alignment | null>(
    strategy.alignment,
    alignment,
    `Partitions are aligned to a drift of ${formatDuration(alignment.maxDriftMs)} (documented).`,
  );
  const commits = `The producer commits every ${formatDuration(commitIntervalMs)} (calibrated).`;
  const keys = `Keys are hashed in the Schema Registry wire format, with schema id ${schemaId} (calibrated).`;
  return {
    commitIntervalMs: or(
      node.commitIntervalMs ?? (node.producer.continuous ? undefined : 0),
      commitIntervalMs,
      commits,
    ),
    schemaId: node.partitioning ? or(node.partitioning.schemaId, schemaId, keys) : schemaId,
    read: {
      ...FLINK_READER,
      ...node.read,
      throughput: or(node.read.throughput, throughput, `A subtask reads ${throughput} records a second (calibrated).`),
      fetchSize: or(node.read.fetchSize, fetchSize, `A fetch takes ${fetchSize} records of a partition (calibrated).`),
    },
    strategy: {
      ...strategy,
      idleness: or(
        strategy.idleness,
        idleness,
        `The idle timeout grows from ${formatDuration(idleness.minMs)} to ${formatDuration(idleness.maxMs)} ` +
          `(documented), as ${idleness.growth} times the job's age (calibrated).`,
      ),
      alignment: aligned && { ...aligned, bufferSize: aligned.bufferSize ?? CONFLUENT.alignmentBufferSize },
    },
  };
}
