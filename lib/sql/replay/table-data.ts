import type { Row } from "../../plan/element.js";
import { MAX_PARTITIONS } from "../../plan/limits.js";
import type { TopicFacts } from "../../plan/source.js";
import { jsonText } from "../../text/json.js";
import { formatCount, listed } from "../../text/words.js";
import { SqlError } from "../error.js";
import { DecodeError, type Change } from "../formats/format.js";
import type { Contents, DumpRecord } from "./dump.js";
import { Losses } from "./losses.js";
import { recordDecoder } from "./record-decoder.js";
import type { Share } from "./routing.js";
import { CDC_KEYS, physicalFields, type Reading } from "./table-formats.js";
import { contentsOf, inLogOrder } from "./table-records.js";
import { topicFactsOf } from "./topic-facts.js";
import { objectOf, type RecordDecoder } from "./value-decoder.js";

/** A record, and the file that it is in. */
export interface Found {
  readonly record: DumpRecord;
  readonly label: string;
  readonly contents: Contents;
}

/** One row for a table's topic. */
export interface DecodedRow extends Change {
  readonly found: Found;
  /** Among the table's partitions, which may be those of several topics. */
  readonly partition?: number;
  readonly headers?: unknown;
}

/** All the data of one reading of a table, decoded, with each partition in order. */
export interface TableData {
  readonly reading: Reading;
  readonly rows: readonly DecodedRow[];
  readonly contents: readonly Contents[];
  /** Zero if the data does not say. */
  readonly partitions: number;
  readonly facts: TopicFacts;
  readonly notes: readonly string[];
}

export function decodeTable(reading: Reading, shares: readonly Share[]): TableData {
  const parts = shares.map((share) => ({ label: share.input.label, contents: contentsOf(share, reading) }));
  const contents = parts.map((part) => part.contents);
  const notes = [...new Set(contents.flatMap((one) => one.notes))];
  const { firstOf, partitions } = numberPartitions(contents, reading, notes);
  const records = inLogOrder(
    parts.flatMap(({ label, contents }) => contents.records.map((record): Found => ({ record, label, contents }))),
    notes,
  );

  let current = 0;
  const losses = new Losses(() => placeOf(records[current]));
  const decoders = new Map<Contents, RecordDecoder>();
  const headersOf = headerReader(reading);
  const metadataOf = metadataReader(reading);
  const rows: DecodedRow[] = [];
  for (; current < records.length; current++) {
    const found = records[current];
    const { record } = found;
    const partition = record.partition === undefined ? undefined : record.partition + (firstOf.get(record.topic) ?? 0);
    try {
      const decode = decoders.get(found.contents) ?? recordDecoder(reading, found.contents, losses);
      decoders.set(found.contents, decode);
      const headers = headersOf(record);
      for (const change of decode(record)) {
        const { values, kind } = change;
        rows.push({ values, kind, metadata: metadataOf(record, change), headers, found, partition });
      }
    } catch (error) {
      if (error instanceof RangeError) throw new RangeError(`${found.label}: ${error.message}`, { cause: error });
      throw error instanceof DecodeError ? unreadable(reading, found, error.message) : error;
    }
  }
  notes.push(...losses.notes(), ...emptyColumns(reading, rows, records));
  const facts = topicFactsOf(contents, firstOf, records.length / Math.max(1, rows.length));
  return { reading, rows, contents, partitions, facts, notes };
}

export function unreadable({ table }: Reading, found: Found, reason: string): SqlError {
  const { span } = table.options.get("format") ?? table.options.get("value.format") ?? table;
  return new SqlError(`\`${table.name}\` cannot read the record at ${placeOf(found)}. ${reason}`, span);
}

function placeOf({ record: { topic, partition, offset, line }, label, contents }: Found): string {
  const inFile = `${contents.kind === "objects" ? "row" : "line"} ${line} of ${label}`;
  if (partition === undefined || offset === undefined) return inFile;
  return `partition ${partition}, offset ${offset}${topic === undefined ? "" : ` of ${topic}`} (${inFile})`;
}

/** The partitions of several topics are numbered one after another. */
function numberPartitions(contents: readonly Contents[], { table }: Reading, notes: string[]) {
  const counts = new Map<string | undefined, number>();
  for (const [topic, count] of contents.flatMap((one) => [...one.partitions]))
    counts.set(topic, Math.max(count, counts.get(topic) ?? 0));
  const firstOf = new Map<string | undefined, number>();
  let partitions = 0;
  for (const topic of [...counts.keys()].sort()) {
    firstOf.set(topic, partitions);
    partitions += counts.get(topic) ?? 0;
  }
  if (partitions > MAX_PARTITIONS) {
    const reason = `\`${table.name}\` would have ${formatCount(partitions)} partitions, past the limit of ${formatCount(MAX_PARTITIONS)}.`;
    throw new SqlError(`${reason} Check the partition numbers in its data.`, table.span);
  }
  const starts = Array.from(firstOf, ([topic, first]) => `${topic ?? "the rest"} from ${first}`);
  if (starts.length > 1) notes.push(`The partitions of its topics are numbered in turn: ${listed(starts, 12)}.`);
  return { firstOf, partitions };
}

/** As text or as bytes, whichever the table's column holds. */
function headerReader({ schema }: Reading): (record: DumpRecord) => Map<string, unknown> | undefined {
  const type = [...schema.metadata.values()].find(({ from }) => from === "headers")?.type.element;
  const encoder = new TextEncoder();
  const valueOf = (value: unknown) => {
    if (value === null || value === undefined) return null;
    const text = typeof value === "string" ? value : jsonText(value);
    return type?.name === "BYTES" ? encoder.encode(text) : text;
  };
  return ({ headers }) =>
    type && headers && new Map(Object.entries(headers).map(([name, value]) => [name, valueOf(value)]));
}

/** The format's metadata, and where the table's own numbering or name would mislead, the record's. */
function metadataReader({ schema }: Reading): (record: DumpRecord, change: Change) => Row | undefined {
  const needed = ["topic", "partition", "timestamp-type", ...CDC_KEYS.keys()].some((key) => schema.metadata.has(key));
  return ({ topic, partition, appendTime }, change) => {
    if (!needed) return change.metadata;
    const metadata: Row = { topic, partition, "timestamp-type": appendTime ? "LogAppendTime" : undefined };
    for (const [key, inEnvelope] of CDC_KEYS) metadata[key] = change.metadata?.[inEnvelope];
    const known = Object.entries(metadata).filter(([, value]) => value !== undefined);
    return { ...Object.fromEntries(known), ...change.metadata };
  };
}

/** A misspelt field is NULL in Flink too, and nothing else would show it. */
function emptyColumns({ schema }: Reading, rows: readonly DecodedRow[], records: readonly Found[]): string[] {
  if (rows.length === 0)
    return [records.length === 0 ? "Its data has no records." : "No record of its data gives a row."];
  if (records.every(({ record }) => record.value === undefined || record.value === null))
    return ["Its data has no values, so its columns are NULL. tidemark capture keeps them with --payloads."];
  const empty = physicalFields(schema).filter(({ name }) => rows.every(({ values }) => values[name] === null));
  if (empty.length === 0) return [];
  const quoted = (names: readonly string[]) =>
    listed(
      names.map((name) => `\`${name}\``),
      12,
    );
  const offered = Object.keys(objectOf(rows[0].found.record.value) ?? {});
  const mayBeMisspelt = offered.length > 0 && empty.some(({ name }) => !offered.includes(name));
  const first = mayBeMisspelt ? ` The first has ${quoted(offered)}.` : "";
  return [`No record has a value for ${quoted(empty.map(({ name }) => name))}.${first}`];
}
