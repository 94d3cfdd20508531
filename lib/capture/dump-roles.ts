import type { Contents, DumpRecord } from "../sql/replay/dump.js";
import { show } from "../time/show.js";
import { place } from "./capture-partitions.js";
import type { Collector } from "./collector.js";
import type { StoredColumn } from "./column.js";
import { exportedRecords } from "./exported-records.js";
import { CaptureOptionError, type CaptureOptions, type TimeUnit } from "./options.js";
import { chooseSomeRoles } from "./roles.js";
import { timeReader } from "./times.js";

const SAMPLE_ROWS = 2000;

/** Gives the records the times, partitions and offsets that their columns hold. Row `i` of the columns is record `i`. */
export function withRoles(contents: Contents, collector: Collector): Contents {
  const { options, columns, rows, facts } = collector;
  const roles = chooseSomeRoles(columns, Math.min(rows, SAMPLE_ROWS), facts, options);
  const notes = [...contents.notes];
  const timesOf = (column: StoredColumn | undefined, unit?: TimeUnit) => {
    const reader = column && readerOf(column, rows, options, unit);
    return (row: number) => orUndefined(reader?.(column?.raw(row)) ?? NaN);
  };
  const isKafka = contents.kind === "kafka";
  const ownArrival = isKafka && options.arrivalTime === undefined;
  const arrivalAt = timesOf(roles.arrivalTime);
  const eventTimeAt = timesOf(isKafka ? undefined : roles.eventTime, options.timeUnit);

  const ownPartitions = isKafka && options.partition === undefined;
  const placedRows = Int32Array.from(contents.records.keys()).filter(
    (row) => roles.partition?.isMissing(row) === false,
  );
  const placed = place(placedRows, ownPartitions ? undefined : roles.partition, options.partitions, notes);
  const partitionAt = new Map(Array.from(placed.partition ?? [], (partition, i) => [placedRows[i], partition]));
  if (placed.partition) notes.push(`Partition is ${show(roles.partition?.name)}.`);

  const records = contents.records.map((record, row): DumpRecord => ({
    ...record,
    timestamp: record.timestamp ?? eventTimeAt(row),
    arrivalMs: ownArrival ? record.arrivalMs : arrivalAt(row),
    partition: ownPartitions ? record.partition : partitionAt.get(row),
    offset: orUndefined(roles.offset?.number(row) ?? NaN),
  }));
  const topics = isKafka && contents.partitions.size > 0 ? [...contents.partitions.keys()] : [undefined];
  const found: Contents = {
    ...contents,
    records,
    notes,
    partitions: placed.partition ? new Map(topics.map((topic) => [topic, placed.partitions])) : contents.partitions,
    guessedArrival: options.arrivalTime === undefined && !isKafka ? roles.arrivalTime?.name : undefined,
    timestampColumn: isKafka ? undefined : roles.eventTime?.name,
    timeReader(name, zone) {
      const column = columns.find((one) => one.name === name);
      try {
        return column && timeReader(column, rows, { ...options, timeZone: options.timeZone ?? zone }).read;
      } catch (cause) {
        if (!(cause instanceof CaptureOptionError) || cause.option !== "timeUnit") throw cause;
        const reason = `${show(name)} holds numbers too small for epoch times, such as a spreadsheet's count of days.`;
        throw new RangeError(`${reason} Write its times as text.`, { cause });
      }
    },
  };
  if (isKafka || !roles.partition || !roles.offset) return found;
  const timestamps = columns.find(({ name }) => name === "timestamp") ?? columns.find(({ name }) => name === "ts");
  return exportedRecords(found, timesOf(timestamps)) ?? found;
}

/** A column that was only guessed at may turn out unclear. It is then no time. */
function readerOf(column: StoredColumn, rows: number, options: CaptureOptions, unit?: TimeUnit) {
  try {
    return timeReader(column, rows, options, unit).read;
  } catch (error) {
    if (error instanceof CaptureOptionError && !options.eventTime && !options.arrivalTime) return undefined;
    throw error;
  }
}

function orUndefined(value: number): number | undefined {
  return Number.isNaN(value) ? undefined : value;
}
