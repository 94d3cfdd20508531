import type { Execution } from "../../engine/execute.js";
import { openSources, startOf, type OpenSource } from "../../engine/open-source.js";
import { catchUpPace } from "../../engine/reader/pace.js";
import { firstToRead, visibleBefore } from "../../engine/reader/reader.js";
import { sourcesOf, type Plan } from "../../plan/plan.js";
import type { Feed, ReadSettings } from "../../plan/source.js";

/** What one source has to read on a backfill. It is made once, and every run reads the same. */
export interface Topic {
  readonly feed: Feed;
  readonly startup: ReadSettings["startup"];
  readonly records: number;
  /** Of the partitions that have any, how many records each has. */
  readonly lengths: readonly number[];
  readonly parallelism: number;
  /** What the job or its platform sets, or `null` where a range has to be tried. */
  readonly throughput: number | null;
  /** By partition, in records. `null` is arrival order. */
  readonly fetchSizes: readonly number[] | null;
  /** Whether longer fetches have to be tried too. */
  readonly isFetchOpen: boolean;
  readonly backPressure: ReadSettings["backPressure"] | undefined;
  /** Where the fetch sizes come from, in words. */
  readonly fetchBasis: readonly string[];
}

export interface Topics {
  /** In the order of the plan's sources. */
  readonly topics: readonly Topic[];
  /** How many records there were before any was left out. */
  readonly available: number;
  /** When the job starts as it was given. */
  readonly startMs: number;
}

/** All that the producers write, or what they write until the run ends. Past `most` records, the rest is left out. */
export function topicsOf(plan: Plan, execution: Execution, most: number): Topics {
  const sources = openSources(sourcesOf(plan), execution, []);
  const endMs = endOf(sources, execution);
  for (const { feed } of sources) feed.fill(endMs);
  const available = sources.reduce((sum, source) => sum + recordsBefore(source, endMs), 0);
  const lengthOf = (source: OpenSource) => {
    const all = recordsBefore(source, endMs);
    return available > most ? Math.ceil((all * most) / available) : all;
  };
  return { topics: sources.map((source) => topicOf(source, lengthOf(source))), available, startMs: startOf(sources) };
}

function endOf(sources: readonly OpenSource[], { durationMs }: Execution): number {
  if (sources.every(({ feed }) => feed.finite)) return Infinity;
  if (durationMs !== undefined) return startOf(sources) + durationMs;
  throw new RangeError(
    "A generated source never ends, so a backfill of it has no last record. Give stream.generate a duration or a count.",
  );
}

/** A job that starts from the latest offset has to be told otherwise to reprocess. */
function startupOf({ settings }: OpenSource): ReadSettings["startup"] {
  return settings.read.startup === "latest" ? "earliest" : settings.read.startup;
}

function recordsBefore(source: OpenSource, timeMs: number): number {
  const { log } = source.feed;
  return Math.max(0, visibleBefore(log, timeMs) - firstToRead(log, startupOf(source), 0));
}

function topicOf(source: OpenSource, records: number): Topic {
  const { node, settings } = source;
  const startup = startupOf(source);
  const first = firstToRead(source.feed.log, startup, 0);
  const feed = excerptOf(source.feed, first + records);
  const lengths = new Array<number>(feed.partitions).fill(0);
  for (let index = first; index < feed.log.length; index++) lengths[feed.log.partition[index]]++;
  const isPaceOpen = node.read.throughput === undefined && settings.read.throughput === Infinity;
  const fetchBasis: string[] = [];
  // With a throughput given, the fetch is all that is assumed.
  const given = { ...node.read, throughput: settings.read.throughput };
  const { fetchSizes, fetchEstimated } = catchUpPace(given, settings.read, feed, (text) => fetchBasis.push(text));
  return {
    feed,
    startup,
    records,
    lengths: lengths.filter((length) => length > 0),
    parallelism: settings.read.parallelism,
    throughput: isPaceOpen ? null : settings.read.throughput,
    fetchSizes,
    isFetchOpen: fetchEstimated === true,
    backPressure: node.read.backPressure,
    fetchBasis,
  };
}

function excerptOf(feed: Feed, length: number): Feed {
  const { partitions, partitionNames, startMs, payload, key, topic, createdMs, recordBytes, log } = feed;
  return {
    partitions,
    partitionNames,
    startMs,
    payload,
    key,
    topic,
    createdMs,
    recordBytes,
    finite: true,
    log: {
      length,
      partition: log.partition.subarray(0, length),
      eventTime: log.eventTime.subarray(0, length),
      arrivalTime: log.arrivalTime.subarray(0, length),
      visibleTime: log.visibleTime.subarray(0, length),
      offset: log.offset?.subarray(0, length),
    },
    fill() {},
  };
}
