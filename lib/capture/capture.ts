import { isGrouped, offsetOrder, runningMaximum } from "../engine/log/arrange.js";
import { gather } from "../engine/log/grow.js";
import { columnarPayload } from "../engine/log/payload.js";
import { recordedProducer } from "../engine/log/recorded.js";
import type { Dump } from "../sql/replay/dump.js";
import type { Environment } from "../stream/environment.js";
import { Stream } from "../stream/stream.js";
import { formatCount } from "../text/words.js";
import { show } from "../time/show.js";
import { place } from "./capture-partitions.js";
import { topicOf } from "./capture-topic.js";
import type { Collector } from "./collector.js";
import { flag } from "./options.js";
import { readRecords, type Records } from "./records.js";
import type { Roles } from "./roles.js";
import { addedPartitions, describeAdded } from "./topic/added-partitions.js";

/** What was read, and what was chosen. */
export interface CaptureInfo {
  readonly format: string;
  readonly records: number;
  /** Rows that could not be read, with `skipBadRows`. */
  readonly skipped: number;
  /** Records with no value. They are left out when the event time is in the value. */
  readonly tombstones: number;
  readonly partitions: number;
  readonly columns: readonly string[];
  /** The column that plays each part, or `null`. */
  readonly eventTime: string | null;
  readonly arrivalTime: string | null;
  readonly partition: string | null;
  readonly key: string | null;
  /** The topic that the file says it is from, whatever `name` is given. */
  readonly topic: string | null;
  /** The bytes that a record takes of a fetch, and in `basis` how that is known. `null` if there are no records. */
  readonly recordBytes: {
    readonly byPartition: readonly number[];
    readonly measured: boolean;
    readonly basis: string;
  } | null;
  /** The partitions that were added while `tidemark capture` followed the topic. */
  readonly addedPartitions: readonly { readonly partition: number; readonly createdAt: number }[];
  /** What was chosen, in words. `run.assumptions` has them too. */
  readonly choices: readonly string[];
}

/** A stream that was read from a file. */
export type Capture = Stream<Record<string, unknown>> & {
  readonly capture: CaptureInfo;
  /** The records as the file has them, for `sql.replay`. They are kept for text of up to 64 million characters. */
  readonly dump?: Dump;
};

export function captureIn(environment: Environment, data: Capture): Capture {
  return Object.assign(data.withEnvironment(environment), { capture: data.capture, dump: data.dump });
}

const NO_RECORDS: Records = { row: new Int32Array(0), eventTime: new Float64Array(0), tombstones: 0 };

export function toCapture(collector: Collector, format: string, fallbackName?: string, dump?: Dump): Capture {
  const { options, facts, columns } = collector;
  const roles: Partial<Roles> = collector.rows > 0 ? collector.roles : {};
  const records = collector.rows > 0 ? readRecords(collector) : NO_RECORDS;
  const choices = [`Read as ${format}.`, ...collector.notes];
  // The file's count is of its own partitions, not of another column's that the user chose.
  const ownPartitions = options.partition === undefined || options.partition === facts.partition;
  const declared = options.partitions ?? (ownPartitions ? facts.partitions : undefined);
  const placed = place(records.row, roles.partition, declared, choices);

  const order = records.offset && placed.partition ? offsetOrder(records.offset, placed.partition) : null;
  const arrange = <T extends Float64Array | Int32Array | undefined>(values: T): T =>
    values && order ? gather(values, order) : values;
  const [row, eventTime, partition] = [arrange(records.row), arrange(records.eventTime), arrange(placed.partition)];
  const apart = !records.arrivalTime && partition !== undefined && isGrouped(partition);
  choices.push(...describe(roles, records, apart, declared === undefined, collector));
  if (order) choices.push("The rows were not in offset order, so they were put in it.");
  const arrivalTime = arrange(records.arrivalTime) ?? runningMaximum(eventTime, apart ? partition : undefined);
  const ofTopic = topicOf(collector, roles, { ...placed, row, partition, arrivalTime });
  choices.push(...describeAdded(ofTopic.createdMs));

  const byName = new Map(columns.map((column) => [column.name, column]));
  const names = [...byName.keys()];
  const payload = columnarPayload(names, (name) => {
    const column = byName.get(name);
    return (index) => column?.get(row[index]) ?? null;
  });
  const repeated = (name: string): boolean =>
    name !== "key" &&
    Object.hasOwn(roles, name) &&
    roles[name as "offset"]?.name === name &&
    !(name === "partition" && placed.partitionNames);
  const producer = recordedProducer(
    {
      ...placed,
      ...ofTopic,
      partition,
      eventTime,
      arrivalTime,
      offset: arrange(records.offset),
      key: roles.key?.name ?? null,
      payload: { ...payload, names: names.filter((name) => !repeated(name)) },
      assumptions: choices,
    },
    names,
  );
  const capture: CaptureInfo = {
    format,
    records: row.length,
    skipped: collector.skipped,
    tombstones: records.tombstones,
    partitions: placed.partitions,
    columns: names,
    eventTime: roles.eventTime?.name ?? null,
    arrivalTime: roles.arrivalTime?.name ?? null,
    partition: roles.partition?.name ?? null,
    key: roles.key?.name ?? null,
    topic: ofTopic.topic ?? null,
    recordBytes: ofTopic.recordBytes ?? null,
    addedPartitions: addedPartitions(ofTopic.createdMs),
    choices,
  };
  const eventTimeColumn = roles.eventTime?.name.replace(/^value\./, "");
  const name = options.name ?? facts.name ?? fallbackName;
  return Object.assign(
    new Stream<Record<string, unknown>>(
      { kind: "source", name, producer: { ...producer, eventTimeColumn }, read: {} },
      names.length > 0 ? names : null,
    ),
    { capture, dump },
  );
}

function describe(
  roles: Partial<Roles>,
  records: Records,
  apart: boolean,
  uncounted: boolean,
  collector: Collector,
): string[] {
  const { eventTime, arrivalTime, partition, key, otherTimes = [] } = roles;
  const lines = collector.skippedNotes;
  if (!eventTime) return [...lines, "There are no records."];
  const others =
    otherTimes.length > 0
      ? ` Other times are in ${otherTimes.slice(0, 6).map(show).join(", ")}; name one with ${flag("arrivalTime")}.`
      : "";
  lines.push(
    `Event time is ${show(eventTime.name)} (${records.eventReader?.description}).`,
    arrivalTime
      ? `Arrival time is ${show(arrivalTime.name)} (${records.arrivalReader?.description}).`
      : `With no arrival time, each record arrives at the running maximum of event time${apart ? " in its own partition, as the rows come partition by partition" : ""}.${others}`,
  );
  if (partition)
    lines.push(
      `Partition is ${show(partition.name)}.${uncounted ? ` A file cannot show an empty last partition: ${flag("partitions")} gives their number.` : ""}`,
    );
  else if (uncounted) lines.push(`There is one partition, unless ${flag("partition")} names a column.`);
  if (key) lines.push(`Key is ${show(key.name)}.`);
  if (records.tombstones)
    lines.push(
      `${formatCount(records.tombstones, "tombstone")}: one with no event time is left out, as Flink leaves it out.`,
    );
  return lines;
}
