import type { ColumnTable } from "arquero";
import type { Job } from "../engine/job.js";
import type { OpenSource } from "../engine/open-source.js";
import type { Reads, RecordTrace } from "../engine/trace/record-trace.js";
import { selectFrom } from "../engine/log/payload.js";
import type { Selector } from "../plan/element.js";
import { inputsOf, nodesOf, type Plan } from "../plan/plan.js";
import type { Feed, LogColumns } from "../plan/source.js";
import { BooleanColumn, DeferredColumn, NullableColumn, VirtualColumn } from "./columns.js";
import { payloadName, selectedColumns, tableOf, type Column } from "./table.js";

/** The first `length` records of a job. */
export function recordsTable(job: Job, length: number, dropped: Uint8Array): ColumnTable {
  const sources = job.graph.sources.map((task) => task.source);
  const trace = job.records;
  const watermark = trace.watermark.subarray(0, length);
  const logs = sources.map(({ feed }) => feed.log);
  const { partition, eventTime, arrivalTime, processingTime } = fromLogs(trace, logs, length);
  const { lag, late } = lateness(trace, logs, length);
  const readsAgain = job.restarts.done.some(({ readAgain }) => readAgain > 0);
  const outOfOrderness = new DeferredColumn(length, () => behindHighest(trace, sources, length, readsAgain));

  const bySource = (readers: readonly (((index: number) => unknown) | null)[]) =>
    new VirtualColumn(length, (row) => readers[trace.sourceAt(row)]?.(trace.indexAt(row)) ?? null);
  const keys = sources.map((open) => keyOf(open, job.plan));
  const own: [string, Column][] = [
    ["source", new VirtualColumn(length, (row) => sources[trace.sourceAt(row)].name)],
    ["partition", partition],
    ["offset", bySource(sources.map(({ feed }) => offsetsOf(feed)))],
    ["key", bySource(keys.map((key, i) => (key === null ? null : selectFrom(sources[i].feed.payload, key))))],
    ["eventTime", eventTime],
    ["arrivalTime", arrivalTime],
    ["processingTime", processingTime],
    ["watermark", new NullableColumn(watermark)],
    ["lag", new NullableColumn(lag)],
    ["outOfOrderness", outOfOrderness],
    ["late", new BooleanColumn(late)],
    ["dropped", new BooleanColumn(dropped)],
  ];

  const taken = [...own.map(([name]) => name), "lateBy"];
  const shown = sources.map(({ feed }, i) => feed.payload.names.filter((name) => name !== "key" || keys[i] !== "key"));
  const names = [...new Set(shown.flat())];
  const payload = names.map((name): [string, Column] => [
    payloadName(name, taken, names),
    bySource(sources.map(({ feed }, i) => (shown[i].includes(name) ? feed.payload.column(name) : null))),
  ]);
  return tableOf([...own, ...payload]);
}

/** The records where the boolean column `flag` holds, with `lateBy` ahead of the payload. */
export function flaggedRecords(records: ColumnTable, flag: "late" | "dropped"): ColumnTable {
  const flags = (records.column(flag) as BooleanColumn).values;
  let count = 0;
  for (let row = 0; row < flags.length; row++) count += flags[row];
  const rows = new Int32Array(count);
  for (let row = 0, found = 0; found < rows.length; row++) if (flags[row] === 1) rows[found++] = row;

  const columns = selectedColumns(records, rows);
  const lag = (records.column("lag") as NullableColumn).values;
  const lateBy = new Float64Array(count);
  for (let row = 0; row < count; row++) lateBy[row] = 0 - lag[rows[row]];
  columns.splice(records.columnIndex("dropped") + 1, 0, ["lateBy", new NullableColumn(lateBy)]);
  return tableOf(columns);
}

function lateness({ reads, watermark }: RecordTrace, logs: readonly LogColumns[], length: number) {
  const lag = new Float64Array(length);
  const late = new Uint8Array(length);
  // Out of log order, `lag` first holds the event times.
  const bySource = logs.map((log) => log.eventTime);
  const eventTime = reads ? lag : bySource[0];
  if (reads) gatherInto(lag, bySource, reads);
  for (let row = 0; row < length; row++) {
    const ahead = eventTime[row] - watermark[row];
    lag[row] = ahead;
    late[row] = Number(ahead <= 0);
  }
  return { lag, late };
}

/** A record that is read again is as far out of order as it was the first time. */
function behindHighest(trace: RecordTrace, sources: readonly OpenSource[], length: number, readsAgain: boolean) {
  const values = new Float64Array(length);
  const logs = sources.map(({ feed }) => feed.log);
  const highestBySource = sources.map(({ feed }) => new Float64Array(feed.partitions).fill(-Infinity));
  const firstRows = readsAgain ? logs.map((log) => new Int32Array(log.length).fill(-1)) : undefined;
  for (let row = 0; row < length; row++) {
    const source = trace.sourceAt(row);
    const index = trace.indexAt(row);
    if (firstRows && firstRows[source][index] >= 0) {
      values[row] = values[firstRows[source][index]];
      continue;
    }
    if (firstRows) firstRows[source][index] = row;
    const highest = highestBySource[source];
    const partition = logs[source].partition[index];
    const time = logs[source].eventTime[index];
    if (time > highest[partition]) highest[partition] = time;
    values[row] = highest[partition] - time;
  }
  return values;
}

/** The logs' own columns in processing order: a view of them if that is log order, and else read through. */
function fromLogs({ reads }: RecordTrace, logs: readonly LogColumns[], length: number) {
  let inOrder = reads ? 0 : length;
  while (reads && inOrder < length && reads.source[inOrder] === 0 && reads.index[inOrder] === reads.index[0] + inOrder)
    inOrder++;
  const column = (name: "partition" | "eventTime" | "arrivalTime"): Column => {
    const first = reads?.index[0] ?? 0;
    if (!reads || inOrder === length) return logs[0][name].subarray(first, first + length);
    const { source, index } = reads;
    const columns = logs.map((log) => log[name]);
    const gather = () => gatherInto(new (name === "partition" ? Int32Array : Float64Array)(length), columns, reads);
    return new DeferredColumn(length, gather, (row) => columns[source[row]][index[row]]);
  };
  return {
    partition: column("partition"),
    eventTime: column("eventTime"),
    arrivalTime: column("arrivalTime"),
    processingTime: (reads?.processingTime ?? logs[0].visibleTime).subarray(0, length),
  };
}

function gatherInto<T extends Int32Array | Float64Array>(values: T, bySource: ArrayLike<number>[], reads: Reads): T {
  const { source, index } = reads;
  for (let row = 0; row < values.length; row++) values[row] = bySource[source[row]][index[row]];
  return values;
}

function offsetsOf({ log, partitions }: Feed): (index: number) => number {
  let offsets: Float64Array | Int32Array | undefined = log.offset;
  return (index) => {
    if (!offsets) {
      const next = new Int32Array(partitions);
      offsets = new Int32Array(log.length);
      for (let at = 0; at < log.length; at++) offsets[at] = next[log.partition[at]]++;
    }
    return offsets[index];
  };
}

/** The Kafka key if the source has one, or else the key of the operator that reads it. */
function keyOf({ node, feed }: OpenSource, plan: Plan): Selector | null {
  if (feed.key !== null) return feed.key;
  // Past these, the rows are still the source's own.
  const unchanged = new Set<Plan>([node]);
  for (const other of nodesOf(plan)) {
    const side = inputsOf(other).findIndex((input) => unchanged.has(input));
    if (side < 0) continue;
    if (other.kind === "window" || other.kind === "sort" || other.kind === "process") return other.key;
    if (other.kind === "interval-join" || other.kind === "temporal-join") return other.keys[side];
    if (other.kind === "filter" || other.kind === "assigner" || other.kind === "union") unchanged.add(other);
  }
  return null;
}
