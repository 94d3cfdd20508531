import type { Execution } from "../../engine/execute.js";
import { watermarkMakers } from "../../plan/edits.js";
import { rewrite, sourcesOf, type Plan } from "../../plan/plan.js";
import { confluentRulesAt, isConfluent, type Platform } from "../../plan/platform.js";
import { DEFAULT_INTERVAL_MS } from "../../plan/strategy.js";
import type { Known } from "./options.js";
import { ESTIMATE_FACTORS, REALISTIC_PACE, readingsOf, type Reading, type Unknowns } from "./readings.js";
import { topicsOf, type Topic } from "./topics.js";
import { Trials } from "./trials.js";

/** A job, its topics, and the ways in which it may read them. */
export interface SetUp {
  readonly plan: Plan;
  readonly trials: Trials;
  readonly unknowns: Unknowns;
  readonly readings: readonly Reading[];
  /** The records that are read, and those that there are. */
  readonly records: number;
  readonly available: number;
}

export function setUp(given: Plan, execution: Execution, known: Known, mostRecords = Infinity): SetUp {
  const plan = withKnown(given, known);
  const found = topicsOf(plan, execution, mostRecords);
  const topics = found.topics.map((topic): Topic => ({
    ...topic,
    throughput: known.throughput ? null : topic.throughput,
    isFetchOpen: known.fetchSize ? true : topic.isFetchOpen,
  }));
  // Confluent's rules go by the date, and a backfill starts later.
  const platform = isConfluent(execution.platform) ? confluentRulesAt(execution.platform, found.startMs) : "flink";
  const ownPace = topics.some(({ throughput }) => throughput === null) ? null : topics[0].throughput;
  const estimates = topics.some(({ isFetchOpen }) => isFetchOpen) ? ESTIMATE_FACTORS : [];
  const factors = known.fetchSize ? [known.fetchSize.max / known.fetchSize.min] : estimates;
  const unknowns = {
    throughput: known.throughput ?? (ownPace === null ? REALISTIC_PACE : { min: ownPace, max: ownPace }),
    fetchFactors: factors.filter((factor) => factor !== 1),
    backPressure:
      mayGoIdle(plan, execution.platform) &&
      topics.every(({ throughput }) => throughput !== Infinity) &&
      topics.some(({ backPressure }) => backPressure === undefined),
  };
  return {
    plan,
    trials: new Trials(topics, { ...execution, platform }),
    unknowns,
    readings: readingsOf(topics, unknowns),
    records: topics.reduce((sum, { records }) => sum + records, 0),
    available: found.available,
  };
}

function withKnown(plan: Plan, { fetchSize, backPressure }: Known): Plan {
  const read = { ...(fetchSize && { fetchSize: fetchSize.min }), ...(backPressure !== undefined && { backPressure }) };
  return rewrite(plan, (node) => (node.kind === "source" ? { ...node, read: { ...node.read, ...read } } : node));
}

/** Confluent's sources have an idle timeout unless it is switched off. */
export function mayGoIdle(plan: Plan, platform: Platform): boolean {
  return watermarkMakers(plan).some(({ kind, strategy }) =>
    strategy?.idleness === undefined ? kind === "source" && isConfluent(platform) : strategy.idleness !== null,
  );
}

export function longestIntervalOf(plan: Plan): number {
  return Math.max(...watermarkMakers(plan).map(({ strategy }) => strategy?.intervalMs ?? DEFAULT_INTERVAL_MS));
}

export function isBackfill(plan: Plan): boolean {
  return sourcesOf(plan).some(({ read }) => read.backlogMs === Infinity);
}

export function isMarkedAfterSource(plan: Plan): boolean {
  return watermarkMakers(plan).some(({ kind }) => kind === "assigner");
}

/** Whether the watermark can pass a partition that still has records to read. */
export function isExposed(plan: Plan, platform: Platform): boolean {
  return mayGoIdle(plan, platform) || isMarkedAfterSource(plan);
}

/** The bound that all of a job's strategies share, if they do. */
export function boundOf(plan: Plan): number | null {
  const generators = watermarkMakers(plan).map(({ strategy }) => strategy?.generator);
  const bounds = generators.map((generator) => (generator?.kind === "bounded" ? generator.boundMs : null));
  return new Set(bounds).size === 1 ? bounds[0] : null;
}
