import type { JobOptions } from "../../engine/job.js";
import { openSources } from "../../engine/open-source.js";
import type { Row } from "../../plan/element.js";
import type { Payload, SourceNode } from "../../plan/source.js";
import { toRows, type TableLike } from "../../stream/rows.js";
import { Stream } from "../../stream/stream.js";
import { show } from "../../time/show.js";
import { setField } from "../formats/format.js";
import { FileDump, type Contents, type Dump, type DumpRecord, type DumpSource } from "./dump.js";

/** Data that may say by itself which topic it is from: a dump, a capture, or another source stream. */
export type Recorded = Dump | Pick<Stream<unknown>, "run">;

/** What a table can be fed: that, objects, or an Arquero table. */
export type ReplayData = Recorded | Iterable<object> | TableLike;

export interface NamedData {
  /** A table or a topic. Without one, the data's own topics decide. */
  readonly name?: string;
  readonly data: ReplayData;
  /** The file that it came from. */
  readonly file?: string;
}

export interface Input {
  readonly name?: string;
  /** Its file's name, which may be a table's. */
  readonly stem?: string;
  /** What messages call it. */
  readonly label: string;
  readonly source: DumpSource;
}

/** The `data` option of `sql.replay`. */
export function namedData(data: unknown): NamedData[] {
  if (data === undefined) return [];
  if (data instanceof FileDump || data instanceof Stream) return [{ data }];
  if (typeof data !== "object" || data === null || Symbol.iterator in data || data instanceof Promise) {
    const remedy = data instanceof Promise ? "It is a promise: await it first." : "Write data: { orders: rows }.";
    throw new TypeError(`sql.replay data: ${show(data)} does not say which table it is for. ${remedy}`);
  }
  return Object.entries(data).flatMap(([name, given]: [string, ReplayData]) => {
    const isFiles = Array.isArray(given) && (given[0] instanceof FileDump || given[0] instanceof Stream);
    return (isFiles ? (given as ReplayData[]) : [given]).map((one) => ({ name, data: one }));
  });
}

export function toInput({ name, data, file }: NamedData, options: Pick<JobOptions, "platform" | "seed">): Input {
  const label = file ?? (name === undefined ? "the data" : `the data \`${name}\``);
  const where = `sql.replay data${name === undefined ? "" : `.${name}`}`;
  const dump = data instanceof Stream && "dump" in data ? data.dump : data;
  if (dump instanceof FileDump) return { name, label, stem: dump.name, source: labelled(dump.source, label) };
  if (typeof data === "string")
    throw new TypeError(`${where}: ${show(data)} is text. For a file, pass await readDump(${show(data)}).`);
  if (!(data instanceof Stream)) return { name, label, source: sourceOf(rowContents(data, where)) };
  const { plan } = data;
  if (plan.kind !== "source")
    throw new TypeError(`${where}: the stream ends in a ${plan.kind}. Give the source itself.`);
  return { name, label, stem: plan.name, source: sourceOf(streamContents(plan, options, where)) };
}

/** A file is parsed only when it is asked for, and its faults must say which file it is. */
function labelled(source: DumpSource, label: string): DumpSource {
  const attempt = <Result>(read: () => Result): Result => {
    try {
      return read();
    } catch (cause) {
      throw cause instanceof RangeError ? new RangeError(`${label}: ${cause.message}`, { cause }) : cause;
    }
  };
  const { lines } = source;
  return {
    topics: () => attempt(() => source.topics()),
    read: (columns) => attempt(() => source.read(columns)),
    lines: lines && (() => attempt(lines)),
  };
}

function sourceOf(contents: Contents): DumpSource {
  return { topics: () => [], read: () => contents };
}

function rowContents(data: unknown, where: string): Contents {
  const rows = toRows(data, where);
  const rowAt = rowReader(rows, rows.names);
  const records = Array.from({ length: rows.length }, (_, line) => ({ value: rowAt(line), line }));
  return { kind: "objects", records, partitions: new Map(), notes: [] };
}

function streamContents(node: SourceNode, options: Pick<JobOptions, "platform" | "seed">, where: string): Contents {
  const [{ feed }] = openSources([node], options, []);
  // Flink assumes nothing about how a stream is read, so this leaves what the stream assumes about itself.
  const notes: string[] = [];
  openSources([node], { platform: "flink", seed: options.seed }, notes);
  if (!feed.finite)
    throw new RangeError(
      `${where}: this stream never ends, and a replay ends with its data. Give it a duration or a count.`,
    );
  feed.fill(Infinity);
  const { log, partitions } = feed;
  const rowAt = rowReader(feed.payload, node.producer.columns);
  const records = Array.from({ length: log.length }, (_, line): DumpRecord => ({
    value: rowAt(line),
    line,
    timestamp: log.eventTime[line],
    arrivalMs: log.arrivalTime[line],
    partition: partitions > 1 ? log.partition[line] : undefined,
    offset: log.offset?.[line],
  }));
  if (node.producer.columns.some((name) => name.startsWith("value.")))
    notes.push("Its fields are matched to the columns by name. For the table's format to decode them, use readDump.");
  const { recordBytes, createdMs } = feed;
  return {
    kind: "objects",
    records,
    partitions: new Map(partitions > 1 ? [[undefined, partitions]] : []),
    topicFacts: new Map([[undefined, { recordBytes, createdMs }]]),
    notes,
  };
}

/** A capture of a topic has the payload's fields under `value`. */
function rowReader(payload: Payload, names: readonly string[]): (index: number) => Row {
  const columns = names.map((name) => ({ name: name.replace(/^value\./, ""), read: payload.column(name) }));
  return (index) => {
    const row: Row = {};
    for (const { name, read } of columns) setField(row, name, read(index));
    return row;
  };
}
