// How the engine's reader is to take a table's records.
import type { SourceTask } from "../../engine/source-task.js";
import { DEFAULT_DISCOVERY_INTERVAL_MS } from "../../plan/backfill.js";
import { isConfluent } from "../../plan/platform.js";
import type { ReadSettings } from "../../plan/source.js";
import { formatCount } from "../../text/words.js";
import { durationOption, type Options } from "../catalog/options.js";
import type { Connector, TableFacts } from "../connectors/connector.js";
import { StoredTopic, type Recording, type Topic } from "../connectors/topic.js";
import { SqlError } from "../error.js";
import type { Note } from "../note.js";
import { isEndless, type Scan } from "./scan-feed.js";
import { scanOf } from "./scan-producer.js";
import type { SessionState } from "./state.js";

export const AT_ONCE = { throughput: Infinity, fetchSize: Infinity };

/** About one fetch of small records. A shorter backlog is read too quickly for its order to matter much. */
const LARGE_BACKLOG = 5000;

const DISCOVERY = "scan.topic-partition-discovery.interval";

export function readSettingsOf(
  scan: Scan,
  facts: TableFacts,
  parallelism: number,
  state: SessionState,
): Partial<ReadSettings> {
  return {
    parallelism: subtasksOf(scan, facts, parallelism),
    bounded: !isEndless(scan) || isRescaledGenerator(scan, state),
    ...paceOf(scan, state),
    ...(scan.connector.kafkaSource && { discoveryIntervalMs: discoveryIntervalOf(scan, facts.options) }),
  };
}

/** A subtask that gets no split of a file or a table ends at once, and so holds nothing back. */
function subtasksOf({ connector, range, topic }: Scan, facts: TableFacts, parallelism: number): number {
  if (connector.serial?.(facts)) return 1;
  return range.end !== undefined && !connector.pushdown ? Math.min(parallelism, topic.partitions) : parallelism;
}

/** A generator has a split for each of its first subtasks. One that a restart adds gets none, and finishes. */
function isRescaledGenerator({ topic }: Scan, { history }: SessionState): boolean {
  const restarts = history?.restarts ?? [];
  return !(topic instanceof StoredTopic) && restarts.some(({ parallelism }) => parallelism !== undefined);
}

function paceOf(scan: Scan, state: SessionState): Partial<ReadSettings> {
  const { topic, backlog, range, resumed, name, note } = scan;
  const { read: asked = state.pace ?? {}, replayed } = recordingOf(topic);
  if (!(topic instanceof StoredTopic)) {
    if (state.history?.restarts?.length)
      note(
        `\`${name}\` goes on making rows while the job is down, as a topic's producer would. On Flink it would wait.`,
      );
    if (asked.backlogMs) note(`\`${name}\` makes its rows up as the job runs, so it has no backlog.`);
    return asked.backlogMs ? AT_ONCE : { ...AT_ONCE, ...asked };
  }
  if (asked.backlogMs && range.start === "latest" && !resumed) {
    note(
      `\`${name}\` starts at the latest offset, so it cannot backfill: it skips the ` +
        `${formatCount(backlog.length, "record")} that it finds. Have it start at the earliest, as ` +
        "'scan.startup.mode' = 'earliest-offset' does.",
    );
  }
  // What is left open is as Kafka delivers once the job is behind. On Confluent it is the platform's pace at all
  // times, which was calibrated on topics that a statement keeps filling. A few inserted rows take no time.
  const isReplayed = replayed && state.data !== undefined;
  const mayCatchUp = !isConfluent(state.options.platform) || resumed || state.history?.restarts?.length;
  const isOpen = asked.backlogMs === Infinity || topic.continuous || (isReplayed && mayCatchUp);
  return isOpen ? asked : { ...AT_ONCE, ...asked };
}

/** Says so if a long backlog is read in no time, which hides what a backfill does. */
export function noteBacklog({ source: { node }, reading, remaining: records }: SourceTask): void {
  const scan = scanOf(node);
  if (!scan?.schema.watermark || node.batch || !reading.isInstant || records < LARGE_BACKLOG) return;
  const { name, note } = scan;
  note(
    `\`${name}\` had ${formatCount(records, "record")} to read when the job started. They were read at once, in the ` +
      "order they were written. Flink would take time, and a fetch of one partition after another, which changes what " +
      'is late. To see that, replay them with --backfill (backlog: "all" in code), or bind a stream that is read so.',
  );
}

/** What the engine is told of a table's topic. Its name counts only where Kafka's enumerator deals the partitions. */
export function feedFactsOf(
  table: string,
  { kafkaSource }: Connector,
  topic: Topic,
  options: Options,
  note: Note,
): Scan["facts"] {
  const { topic: recorded, replayed, recordBytes, createdMs } = recordingOf(topic);
  if (!kafkaSource) return { replayed, recordBytes };
  const written = options.get("topic")?.value.trim() ?? "";
  const name = /^[\w.-]+$/.test(written) ? written : recorded;
  if (name === undefined && topic.partitions > 1 && (written !== "" || options.has("topic-pattern")))
    note(`\`${table}\` has no one topic whose name could say which subtask reads partition 0. Here it is the first.`);
  return { topic: name, replayed, recordBytes, createdMs };
}

function recordingOf(topic: Topic): Recording {
  return (topic instanceof StoredTopic && topic.recording) || {};
}

function discoveryIntervalOf({ name, note }: Scan, options: Options): number {
  const option = options.get(DISCOVERY);
  try {
    return durationOption(option) ?? DEFAULT_DISCOVERY_INTERVAL_MS;
  } catch (error) {
    if (!(error instanceof SqlError)) throw error;
    note(`Flink would refuse '${DISCOVERY}' = '${option?.value}' of \`${name}\`. Here the default applies.`);
    return DEFAULT_DISCOVERY_INTERVAL_MS;
  }
}
