import type { Execution } from "../../engine/execute.js";
import { Job } from "../../engine/job.js";
import { FETCH_BYTES, READ_AHEAD_RECORDS } from "../../plan/backfill.js";
import { rewrite, sourcesOf, type Plan } from "../../plan/plan.js";
import type { Feed, SourceNode } from "../../plan/source.js";
import type { Run } from "../../tables/run.js";
import { snapshot } from "../../tables/snapshot.js";
import type { Reading } from "./readings.js";
import type { Topic } from "./topics.js";

/** Runs a plan, or an edit of it, on its topics. Each run is of one job that never restarts, up to its last record. */
export class Trials {
  readonly execution: Execution;

  constructor(
    readonly topics: readonly Topic[],
    { platform, flinkVersion, seed, timers, onProgress }: Execution,
  ) {
    this.execution = { platform, flinkVersion, seed, timers, onProgress, bounded: false, keep: ["records"] };
  }

  backfill(plan: Plan, reading: Reading): Run {
    return this.run(this.asBackfill(plan, reading));
  }

  /** The same records, each read as it arrives. */
  live(plan: Plan): Run {
    return this.run(
      this.withSources(plan, (node, { feed, startup }) => ({
        ...fedBy(node, feed),
        read: { ...node.read, startup, backlogMs: 0, backPressure: false },
      })),
    );
  }

  asBackfill(plan: Plan, reading: Reading): Plan {
    const { slow, timesLonger = 1 } = reading;
    const originMs = Math.min(...this.topics.map(({ feed }) => feed.startMs ?? Infinity));
    return this.withSources(plan, (node, topic) => {
      const feed = timesLonger === 1 ? topic.feed : stretched(topic.feed, originMs, timesLonger);
      const fetchSizes = fetchSizesOf(topic, reading)?.map((size) => Math.max(1, Math.round(size / timesLonger)));
      const isUniform = fetchSizes?.every((size) => size === fetchSizes[0]) ?? true;
      return {
        ...fedBy(node, fetchSizes && !isUniform ? withFetchSizes(feed, fetchSizes) : feed),
        read: {
          ...node.read,
          ...(isUniform && { fetchSize: fetchSizes?.[0] ?? Infinity }),
          ...(slow && { paceFactors: slow.subtask === 0 ? [slow.factor, 1] : [1, slow.factor] }),
          readAhead: Math.round(READ_AHEAD_RECORDS / timesLonger),
          startup: topic.startup,
          backlogMs: Infinity,
          throughput: (topic.throughput ?? reading.throughput) / timesLonger,
          backPressure: topic.backPressure ?? reading.backPressure,
        },
      };
    });
  }

  private withSources(plan: Plan, change: (node: SourceNode, topic: Topic) => SourceNode): Plan {
    const sources: Plan[] = sourcesOf(plan);
    return rewrite(plan, (node, original) =>
      node.kind === "source" ? change(node, this.topics[sources.indexOf(original)]) : node,
    );
  }

  /** What follows the last record changes no figure, and a user's own timers might go on for ever. */
  private run(plan: Plan): Run {
    const { onProgress } = this.execution;
    onProgress?.(0, 0);
    let job: Job | undefined;
    try {
      job = new Job(plan, this.execution, Infinity);
      job.readAll();
      return snapshot(job, this.execution);
    } finally {
      onProgress?.(1, job?.records.length ?? 0);
    }
  }
}

/** By partition, in records. A size that was measured or given stays as it is, unless it is an end of a span. */
export function fetchSizesOf({ fetchSizes, isFetchOpen }: Topic, { fetchFactor }: Reading): number[] | undefined {
  return fetchSizes?.map((size) => (isFetchOpen ? Math.max(1, Math.round(size * fetchFactor)) : size));
}

function fedBy(node: SourceNode, feed: Feed): SourceNode {
  const { columns, eventTimeColumn } = node.producer;
  return { ...node, producer: { continuous: false, columns, eventTimeColumn, open: () => feed } };
}

/** The reader works out a size for each partition from the bytes of its records, and rounds down. */
function withFetchSizes(feed: Feed, sizes: readonly number[]): Feed {
  const byPartition = sizes.map((size) => FETCH_BYTES / (size + 0.5));
  return { ...feed, recordBytes: { byPartition, measured: false, basis: "" } };
}

/**
 * A scale model of a longer topic, in which each record stands for `times` of them. Its records arrive that much further
 * apart, each with the delay that it had. With a fetch and a pace that much smaller, a fetch then takes as long to
 * read as in the real topic, and spans as much event time.
 */
function stretched(feed: Feed, originMs: number, times: number): Feed {
  const { log } = feed;
  const shift = (timeMs: number, index: number) => timeMs + (log.arrivalTime[index] - originMs) * (times - 1);
  const moment = (timeMs: number) => originMs + (timeMs - originMs) * times;
  const arrivalTime = log.arrivalTime.map(moment);
  return {
    ...feed,
    startMs: feed.startMs === null ? null : moment(feed.startMs),
    createdMs: feed.createdMs?.map(moment),
    log: { ...log, eventTime: log.eventTime.map(shift), arrivalTime, visibleTime: arrivalTime },
  };
}
