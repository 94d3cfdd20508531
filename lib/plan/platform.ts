import { formatDuration } from "../time/format.js";
import { DEFAULT_DISCOVERY_INTERVAL_MS } from "./backfill.js";
import { CONFLUENT, confluentRulesAt, DATED_DEFAULTS, sourceWatermarkAt, type ConfluentRules } from "./confluent.js";
import type { ReadSettings, SourceNode } from "./source.js";
import {
  DATED_SOURCE_WATERMARK,
  periodicStrategy,
  type Alignment,
  type Idleness,
  type StrategySpec,
} from "./strategy.js";

export { confluentRulesAt, type ConfluentRules };

/**
 * Whose defaults apply: Apache Flink's, or those of Confluent Cloud, which changed on 2 March 2026. Plain `confluent`
 * takes those in force when the run starts.
 */
export type Platform = "flink" | "confluent" | "confluent-2024" | "confluent-2026";

export const PLATFORMS: readonly Platform[] = ["flink", "confluent", "confluent-2024", "confluent-2026"];

/** Whether the platform is Confluent Cloud, of any date. */
export function isConfluent(platform: string): boolean {
  return platform.startsWith("confluent");
}

/** How a topic is written and read, with nothing left to default. */
export interface TopicSettings {
  readonly commitIntervalMs: number;
  readonly read: ReadSettings;
  /** The Schema Registry id that prefixes a key, or null where keys are hashed as they are. */
  readonly schemaId: number | null;
}

/** A source with nothing left to default. */
export interface SourceSettings extends TopicSettings {
  readonly strategy: StrategySpec;
}

/** Reports a value that was assumed. */
type Assume = (text: string) => void;

const FLINK_READER: ReadSettings = {
  startup: "earliest",
  backlogMs: 0,
  throughput: Infinity,
  fetchSize: Infinity,
  parallelism: 1,
  backPressure: false,
  topic: null,
  bounded: false,
  initialPartitions: Infinity,
  discoveryIntervalMs: DEFAULT_DISCOVERY_INTERVAL_MS,
};

/** Fills in what the plan left open about a topic. None of it depends on the date, which the topic's data decides. */
export function resolveTopic(node: SourceNode, platform: Platform, assume: Assume): TopicSettings {
  if (isConfluent(platform)) return topicOnConfluent(node, assume);
  return {
    commitIntervalMs: node.commitIntervalMs ?? 0,
    read: { ...FLINK_READER, ...node.read },
    schemaId: node.partitioning?.schemaId ?? null,
  };
}

/** Fills in what the plan left open about a source's watermarks, for a job that starts at `startMs`. */
export function resolveStrategy(node: SourceNode, platform: Platform, startMs: number, assume: Assume): StrategySpec {
  const given = node.strategy ?? defaultStrategy(platform);
  const isDated = given.generator.kind === "source" && given.generator.dated;
  const strategy = isDated ? { ...given, generator: sourceWatermarkAt(platform, startMs) } : given;
  if (!isConfluent(platform)) return strategy;
  const rules = confluentRulesAt(platform, startMs);
  if (isDated)
    assume(`The strategy is SOURCE_WATERMARK(), Confluent's default: ${DATED_DEFAULTS[rules].summary} (documented).`);
  return {
    ...strategy,
    alignment: alignmentOnConfluent(strategy, assume),
    idleness: idlenessOnConfluent(strategy, rules, assume),
  };
}

/** The strategy of a source that was given none. */
export function defaultStrategy(platform: Platform): StrategySpec {
  return periodicStrategy(isConfluent(platform) ? DATED_SOURCE_WATERMARK : { kind: "none" });
}

function topicOnConfluent(node: SourceNode, assume: Assume): TopicSettings {
  const or = (given: number | undefined, fallback: number, text: string): number => {
    if (given === undefined) assume(text);
    return given ?? fallback;
  };
  const { commitIntervalMs, throughput, fetchSize, schemaId } = CONFLUENT;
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
  };
}

function alignmentOnConfluent({ alignment: given }: StrategySpec, assume: Assume): Alignment | null {
  if (given === null) return null;
  const alignment: Alignment = given ?? CONFLUENT.alignment;
  if (!given) assume(`Partitions are aligned to a drift of ${formatDuration(alignment.maxDriftMs)} (documented).`);
  return { ...alignment, bufferSize: alignment.bufferSize ?? CONFLUENT.alignmentBufferSize };
}

function idlenessOnConfluent(strategy: StrategySpec, rules: ConfluentRules, assume: Assume): Idleness | null {
  const { idleness: given, generator } = strategy;
  if (given === null) return null;
  const idleness = given ?? DATED_DEFAULTS[rules].idleness;
  if (!given) {
    assume(
      `The idle timeout grows from ${formatDuration(idleness.minMs)} to ${formatDuration(idleness.maxMs)} ` +
        `(documented), as ${idleness.growth} times the job's age (calibrated).`,
    );
  }
  if (!DATED_DEFAULTS[rules].forwards || generator.kind === "none") return idleness;
  const isDefault = generator.kind === "bounded" && generator.sourceWatermark;
  const source = isDefault ? "documented" : "documented for SOURCE_WATERMARK(), and assumed for this strategy";
  assume(`A partition that goes idle forwards its latest event time as a watermark (${source}).`);
  return { ...idleness, forwards: true };
}
