import { createPartitioner } from "./log/partitioner.js";
import { deriveSeed } from "./log/random.js";
import { describeRulesAt } from "../plan/confluent.js";
import { sourceNames } from "../plan/names.js";
import {
  isConfluent,
  resolveStrategy,
  resolveTopic,
  type Platform,
  type SourceSettings,
  type TopicSettings,
} from "../plan/platform.js";
import type { Feed, ReadSettings, SourceNode } from "../plan/source.js";

/** A source with its settings resolved and its log started. */
export interface OpenSource {
  readonly node: SourceNode;
  readonly name: string;
  readonly settings: SourceSettings;
  readonly feed: Feed;
  /** Adds to the run's assumptions, unless it is there already. */
  readonly assume: (text: string) => void;
}

interface OpenOptions {
  readonly platform: Platform;
  readonly seed: number;
  readonly startMs?: number;
}

export function openSources(nodes: readonly SourceNode[], options: OpenOptions, assumptions: string[]): OpenSource[] {
  const { platform, seed } = options;
  const names = sourceNames(nodes);
  const topics = nodes.map((node, index) => {
    const name = names.get(node) as string;
    const assume = (text: string): void => {
      const named = nodes.length > 1 ? `${name}: ${text}` : text;
      if (!assumptions.includes(named)) assumptions.push(named);
    };
    const settings = resolveTopic(node, platform, assume);
    const partitioner = (partitions: number) => createPartitioner(partitions, settings.schemaId);
    const feed = node.producer.open({
      seed: index === 0 ? seed : deriveSeed(seed, `source ${index}`),
      commitIntervalMs: settings.commitIntervalMs,
      placement: node.partitioning && { ...node.partitioning, partitionOf: partitioner(node.partitioning.partitions) },
      partitioner,
      assume,
    });
    if (options.startMs === undefined) fillIfNeeded(feed, settings.read);
    return { node, name, settings, feed, assume };
  });

  // The strategies come last, since Confluent's depend on the date, and the date on the data.
  const startMs = options.startMs ?? startOf(topics);
  if (isConfluent(platform)) assumptions.push(...describeRulesAt(platform, startMs));
  return topics.map(({ node, name, settings, feed, assume }) => {
    const strategy = resolveStrategy(node, platform, startMs, assume);
    return { node, name, settings: { ...settings, strategy }, feed, assume };
  });
}

/** A backfill starts after the last record, and a bounded source has to know which one that is. */
function fillIfNeeded(feed: Feed, { backlogMs, bounded }: ReadSettings): void {
  if (backlogMs !== Infinity && !bounded) return;
  if (!feed.finite) {
    const option = backlogMs === Infinity ? 'backlog: "all"' : "bounded";
    throw new RangeError(
      `read ${option} needs a topic with an end, and this generated source never ends. Give stream.generate a ` +
        "duration or a count.",
    );
  }
  feed.fill(Infinity);
}

/** When a job starts if it is not told: when its producers did, plus the backlog. */
export function startOf(topics: readonly { readonly feed: Feed; readonly settings: TopicSettings }[]): number {
  let firstMs = Infinity;
  let requestedMs = -Infinity;
  for (const { feed, settings } of topics) {
    const { backlogMs, startup } = settings.read;
    if (feed.startMs === null) continue;
    firstMs = Math.min(firstMs, feed.startMs);
    const { length, visibleTime } = feed.log;
    if (backlogMs === Infinity)
      requestedMs = Math.max(requestedMs, length > 0 ? visibleTime[length - 1] + 1 : -Infinity);
    else if (backlogMs > 0) requestedMs = Math.max(requestedMs, feed.startMs + backlogMs);
    if (typeof startup === "number") requestedMs = Math.max(requestedMs, startup);
  }
  return firstMs === Infinity ? 0 : Math.max(firstMs, requestedMs);
}
