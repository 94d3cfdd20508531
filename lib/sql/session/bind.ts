import { openSources, startOf, type OpenSource } from "../../engine/open-source.js";
import type { SourceNode } from "../../plan/source.js";
import { toRows } from "../../stream/rows.js";
import { keptPartitions, type Table } from "../catalog/table.js";
import type { Message, Recording } from "../connectors/topic.js";
import type { Span } from "../syntax/ast.js";
import { changeReader } from "./bind-columns.js";
import type { Task } from "./cluster.js";
import { noteLostDistance } from "./lost-distance.js";
import type { SessionState } from "./state.js";
import { TableWriter } from "./table-writer.js";

const PACE = ["backlogMs", "throughput", "fetchSize", "backPressure"];

/** Puts rows in a table's topic at once. */
export function bindRows(table: Table, input: unknown, state: SessionState, span: Span): void {
  const rows = toRows(input, "bind");
  const writer = new TableWriter(table, state, span);
  const changeAt = changeReader(rows, rows.length > 0 ? rows.names : null, writer, state.settings.zone);
  const { nowMs } = state.cluster;
  const messages = Array.from({ length: rows.length }, (_, row) => {
    const { values, kind } = changeAt(row);
    return writer.message(values, nowMs, nowMs, { kind });
  });
  writer.write(messages);
  state.cluster.advanceTo(nowMs);
}

/** Replays a source into a table's topic from now on, at its own pace. Its backlog is there at once. */
export function bindStream(table: Table, node: SourceNode, state: SessionState, span: Span): void {
  const { cluster, options } = state;
  const [source] = openSources([node], options, []);
  const { feed } = source;
  const writer = new TableWriter(table, state, span);
  const { topic } = writer;
  const names = feed.startMs === null ? null : node.producer.columns;
  const changeAt = changeReader(feed.payload, names, writer, state.settings.zone);
  const ownPartitions = feed.partitions > 1;
  if (ownPartitions && feed.partitions > topic.partitions && topic.read) {
    throw new RangeError(
      `bind: the stream has ${feed.partitions} partitions, and a query already reads \`${table.name}\` with ${topic.partitions}. Bind before you query.`,
    );
  }
  const kept = keptPartitions(table, topic);
  const boundAtMs = cluster.nowMs;
  const { backlogMs } = source.settings.read;
  const shiftMs = boundAtMs - (backlogMs === Infinity ? startOf([source]) : (feed.startMs ?? 0) + backlogMs);
  const messageAt = (index: number): Message => {
    const { arrivalTime, visibleTime, partition, eventTime } = feed.log;
    const { values, kind } = changeAt(index);
    const own = { kind, timestamp: eventTime[index], partition: ownPartitions ? partition[index] : undefined };
    return writer.message(values, arrivalTime[index] + shiftMs, Math.max(boundAtMs, visibleTime[index] + shiftMs), own);
  };
  let next = 0;
  const writeAll = (): void => {
    writer.write(Array.from({ length: feed.log.length - next }, (_, i) => messageAt(next + i)));
    next = feed.log.length;
  };

  // Recorded rows are all in the log already, so a faulty one is refused here and nothing is written.
  feed.fill(boundAtMs - shiftMs);
  writeAll();
  if (ownPartitions) topic.partitions = Math.max(kept, feed.partitions);
  topic.recording = recordingOf(source, shiftMs);
  topic.continuous ||= node.producer.continuous;
  const task: Task = {
    id: cluster.nextId(),
    name: `bind ${table.name}`,
    reads: [],
    writes: [topic],
    shift: node.producer.continuous || feed.startMs === null ? undefined : { table: table.name, byMs: shiftMs },
    status: node.producer.continuous ? "RUNNING" : "FINISHED",
    generatedBy: () => 0,
    advanceTo(timeMs) {
      feed.fill(timeMs - shiftMs);
      writeAll();
    },
  };
  cluster.start(task);
  noteLostDistance(cluster);
}

/** The queries of a table read a backfill as the stream asks. Any other stream's pace is that of its arrivals. */
function recordingOf({ node, feed }: OpenSource, shiftMs: number): Recording {
  const { topic, replayed, recordBytes } = feed;
  const asked = Object.entries(node.read).filter(
    ([name]) => name === "initialPartitions" || (node.read.backlogMs === Infinity && PACE.includes(name)),
  );
  const createdMs = feed.createdMs?.map((timeMs) => timeMs + shiftMs);
  return { topic: node.read.topic ?? topic, replayed, recordBytes, createdMs, read: Object.fromEntries(asked) };
}
