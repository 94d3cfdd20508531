import { formatCount } from "../../text/words.js";
import { fromWallClock } from "../../time/zone.js";
import { StoredTopic } from "../connectors/topic.js";
import { payloadOf } from "../session/scan-payload.js";
import type { TableData } from "./table-data.js";
import { endsAtStart } from "./table-formats.js";

/** When each row of a table's data arrives. */
export interface Arrivals {
  /** From the data itself, from the rows' event times, or not at all: then the rows are there from the start. */
  readonly known: "recorded" | "inferred" | "no";
  readonly times: Float64Array;
  readonly firstMs: number;
  readonly lastMs: number;
  readonly notes: readonly string[];
}

const UNKNOWN: Arrivals = { known: "no", times: new Float64Array(0), firstMs: Infinity, lastMs: -Infinity, notes: [] };

export function arrivalsOf(data: TableData): Arrivals {
  const { reading, rows, contents } = data;
  const notes: string[] = [];
  const guessed = contents.find(({ guessedArrival }) => guessedArrival !== undefined)?.guessedArrival;
  const recorded = Float64Array.from(rows, ({ found }) => found.record.arrivalMs ?? NaN);
  if (recorded.some(Number.isFinite) && !(guessed !== undefined && reading.bounded)) {
    if (guessed !== undefined) notes.push(`Each record arrives at its "${guessed}", going by that name.`);
    const { arrivals, moved } = ascending("recorded", recorded, (row) => rows[row].partition ?? 0);
    if (moved > 0 && !endsAtStart(reading)) {
      const count = formatCount(moved, "record has", "records have");
      notes.push(`${count} an earlier time than the one before it in its partition. Each arrives with that one.`);
    }
    return { ...arrivals, notes };
  }
  const isFile = contents.every(({ kind }) => kind !== "objects");
  const eventTimes = isFile && !reading.bounded ? eventTimesOf(data) : undefined;
  if (!eventTimes?.some(Number.isFinite)) return UNKNOWN;
  notes.push(
    `Its data has no arrival times, so each record arrives at the highest \`${reading.schema.watermark?.column}\` so far in its partition.`,
  );
  return { ...ascending("inferred", eventTimes, (row) => rows[row].partition ?? 0).arrivals, notes };
}

/** A record cannot be appended before the one ahead of it. One with no time arrives with that one, or first of all. */
function ascending(known: Arrivals["known"], given: Float64Array, partitionOf: (row: number) => number) {
  const firstMs = given.reduce((least, ms) => (ms < least ? ms : least), Infinity);
  const latest = new Map<number, number>();
  let moved = 0;
  const times = given.map((ms, row) => {
    const beforeMs = latest.get(partitionOf(row)) ?? firstMs;
    if (ms < beforeMs) moved++;
    const atMs = ms > beforeMs ? ms : beforeMs;
    latest.set(partitionOf(row), atMs);
    return atMs;
  });
  const arrivals = {
    known,
    times,
    firstMs: times.reduce((least, ms) => Math.min(least, ms)),
    lastMs: times.reduce((most, ms) => Math.max(most, ms)),
  };
  return { arrivals, moved };
}

/** The rowtimes as instants, with NaN where there is none. */
function eventTimesOf({ reading, rows }: TableData): Float64Array | undefined {
  const { table, schema, zone } = reading;
  const column = schema.columns.find(({ name }) => name === schema.watermark?.column);
  if (!column) return undefined;
  const topic = new StoredTopic(table.name, 1);
  for (const { values, metadata, headers, found } of rows) {
    const timestamp = found.record.timestamp ?? NaN;
    topic.write({ values, metadata, headers, timestamp, partition: 0, arrivalMs: NaN, visibleMs: 0 });
  }
  topic.lengthAt(0);
  const read = payloadOf({ name: table.name, schema, topic, updating: false }, 0).column(column.name);
  return Float64Array.from(rows, (_, row) => {
    let ms: unknown;
    try {
      ms = read(row);
    } catch {
      // The job will fail on this row, and say why.
      return NaN;
    }
    if (typeof ms !== "number" || !Number.isFinite(ms)) return NaN;
    return column.type.name === "TIMESTAMP" ? fromWallClock(ms, zone) : ms;
  });
}
