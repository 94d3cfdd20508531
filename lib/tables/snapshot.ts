import type { Execution } from "../engine/execute.js";
import type { Job } from "../engine/job.js";
import { describeStrategy } from "../plan/describe.js";
import { idsOnClock } from "../plan/graph.js";
import { confluentRulesAt, isConfluent } from "../plan/platform.js";
import { DEFAULT_FLINK_VERSION } from "../plan/versions.js";
import { assumptionsOf } from "./assumptions.js";
import { once, runOf, type TableMakers } from "./kept.js";
import { operatorRows, operatorsTable } from "./operators.js";
import { outputTable, withResults } from "./output.js";
import { progressTable } from "./progress.js";
import { readingOf } from "./reading.js";
import { flaggedRecords, recordsTable } from "./records.js";
import { resultTables } from "./results.js";
import type { Origin, Run, RunInfo } from "./run.js";
import { generatorRows, generatorsTable, readerRows, readersTable } from "./sources.js";
import { lagTable, watermarksTable } from "./watermarks.js";

/**
 * The job's tables as they stand now. Each is built when first read, and none changes if the job runs on.
 * `execution` is what would bring a new job of the same plan to this point.
 */
export function snapshot(job: Job, execution: Execution): Run {
  const info = infoOf(job);
  const makers: TableMakers = {
    ...recordTables(job),
    ...watermarkTables(job, info),
    ...resultTables(job, execution),
    ...graphTables(job),
  };
  const kept = Object.fromEntries(job.kept.map((name) => [name, makers[name]]));
  return runOf({ assumptions: assumptionsOf(job), info, origin: originOf(job, execution) }, kept);
}

function recordTables(job: Job): TableMakers {
  if (!job.records.kept) return {};
  const { output } = job.graph;
  const recordCount = job.records.length;
  const outputCount = output?.length ?? 0;
  const droppedFlags = job.records.droppedSoFar();
  const droppedResults = job.droppedResults.slice();
  const records = once(() => recordsTable(job, recordCount, droppedFlags));
  return {
    records,
    late: () => flaggedRecords(records(), "late"),
    dropped: () => withResults(flaggedRecords(records(), "dropped"), droppedResults),
    output: output ? () => outputTable(output, outputCount) : records,
  };
}

function watermarkTables(job: Job, { sources }: RunInfo): TableMakers {
  const changeCount = job.watermarks.length;
  const samples = job.lag.columns();
  const sourceNames = sources.map(({ name }) => name);
  return {
    watermarks: () => watermarksTable(job.watermarks, changeCount),
    lag: () => lagTable(samples, sourceNames),
  };
}

function graphTables(job: Job): TableMakers {
  const operators = operatorRows(job);
  const progress = new Map([...job.progress.probes].map(([id, probe]) => [id, probe.columns()]));
  const generators = generatorRows(job);
  const readers = readerRows(job);
  return {
    operators: () => operatorsTable(operators),
    progress: () => progressTable(progress),
    generators: () => generatorsTable(generators),
    readers: () => readersTable(readers),
  };
}

function originOf(job: Job, execution: Execution): Origin {
  const recorded = job.graph.sources.every(({ source }) => source.feed.finite && !source.node.producer.continuous);
  const exhausted = execution.durationMs === undefined || (recorded && job.remaining() === 0);
  return { plan: job.plan, execution, exhausted };
}

function infoOf(job: Job): RunInfo {
  const sources = job.graph.sources.map((task) => {
    const { name, node, feed, settings } = task.source;
    const { read } = settings;
    const assigned = job.graph.assigned.get(node);
    const strategy = assigned ?? settings.strategy;
    const { idleness, alignment } = node.strategy ?? {};
    const written = describeStrategy(assigned ?? { ...strategy, idleness, alignment });
    return {
      name,
      partitions: feed.partitions,
      ...(feed.partitionNames && { partitionNames: feed.partitionNames }),
      parallelism: read.parallelism,
      strategy: assigned ? `${written} after the source` : written,
      generator: strategy.generator.kind === "source" ? ("adaptive" as const) : strategy.generator.kind,
      afterSource: assigned !== undefined,
      bound: strategy.generator.kind === "bounded" ? strategy.generator.boundMs : null,
      ...(strategy.idleness && { idleTimeout: strategy.idleness.minMs }),
      reading: readingOf(task),
    };
  });
  const { platform, seed, flinkVersion = DEFAULT_FLINK_VERSION } = job.options;
  const { kept, length, totals } = job.records;
  const onClock = idsOnClock(job.graph.vertices);
  return {
    platform,
    ...(isConfluent(platform) && { confluentRules: confluentRulesAt(platform, job.startMs) }),
    flinkVersion,
    seed,
    start: job.startMs,
    end: job.timers.nowMs,
    sources,
    ...(job.restarts.done.length > 0 && { restarts: [...job.restarts.done] }),
    ...(onClock.length > 0 && { onClock }),
    ...(!kept && { totals: { records: length, ...totals } }),
  };
}
