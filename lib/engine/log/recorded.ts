import type { Selector } from "../../plan/element.js";
import type { Feed, Payload, Producer, ProducerSettings, TopicFacts } from "../../plan/source.js";
import { formatCount } from "../../text/words.js";
import { gather } from "./grow.js";
import { commitTime } from "./log.js";
import { isAscending, orderByTime } from "./order.js";
import { reindex, selectFrom } from "./payload.js";

/** Records that exist already, as columns in row order. */
export interface Recording extends TopicFacts {
  readonly eventTime: Float64Array;
  readonly arrivalTime: Float64Array;
  /** Without it, records are placed by key, or all in partition 0. */
  readonly partition?: Int32Array;
  readonly partitions: number;
  readonly partitionNames?: readonly string[];
  readonly offset?: Float64Array;
  readonly key: Selector | null;
  readonly payload: Payload;
  readonly assumptions: readonly string[];
}

export function recordedProducer(recording: Recording, columns: readonly string[]): Producer {
  return { continuous: false, columns, open: (settings) => open(recording, settings) };
}

function open(recording: Recording, settings: ProducerSettings): Feed {
  for (const text of recording.assumptions) settings.assume(text);
  const { placement, commitIntervalMs } = settings;
  const partitions = placement?.partitions ?? recording.partitions;
  const partition = place(recording, settings);
  const ascending = isAscending(recording.arrivalTime);
  const arrivals = ascending
    ? recording.arrivalTime
    : inOffsetOrder(recording.arrivalTime, partition, partitions, settings);
  const order = ascending ? null : orderByTime(arrivals);
  const arrange = <T extends Float64Array | Int32Array>(column: T): T => (order ? gather(column, order) : column);
  const arrivalTime = arrange(arrivals);
  const startMs = arrivalTime.at(0) ?? null;
  return {
    log: {
      length: arrivalTime.length,
      partition: arrange(partition),
      eventTime: arrange(recording.eventTime),
      arrivalTime,
      visibleTime:
        commitIntervalMs === 0
          ? arrivalTime
          : arrivalTime.map((ms) => commitTime(ms, arrivalTime[0], commitIntervalMs)),
      offset: recording.offset && !placement ? arrange(recording.offset) : undefined,
    },
    partitions,
    partitionNames: placement ? undefined : recording.partitionNames,
    startMs,
    finite: true,
    replayed: true,
    topic: recording.topic,
    createdMs: placement ? undefined : recording.createdMs,
    recordBytes: recording.recordBytes,
    payload: order ? reindex(recording.payload, (index) => order[index]) : recording.payload,
    key: placement?.key ?? recording.key,
    fill() {},
  };
}

function place(recording: Recording, settings: ProducerSettings): Int32Array {
  const { placement } = settings;
  if (!placement && recording.partition) return recording.partition;
  const partition = new Int32Array(recording.eventTime.length);
  const key = placement?.key ?? recording.key;
  const partitions = placement?.partitions ?? recording.partitions;
  if (partitions === 1) return partition;
  if (key === null) {
    settings.assume("No partition or key was given, so every record is in partition 0 and the others are empty.");
    return partition;
  }
  const keyOf = selectFrom(recording.payload, key);
  const partitionOf = placement?.partitionOf ?? settings.partitioner(partitions);
  for (let row = 0; row < partition.length; row++) partition[row] = partitionOf(keyOf(row));
  return partition;
}

/** A record cannot be appended before the one ahead of it in its partition. */
function inOffsetOrder(arrivals: Float64Array, partition: Int32Array, partitions: number, settings: ProducerSettings) {
  const latest = new Float64Array(partitions).fill(-Infinity);
  let result = arrivals;
  let moved = 0;
  for (let row = 0; row < arrivals.length; row++) {
    if (arrivals[row] >= latest[partition[row]]) {
      latest[partition[row]] = arrivals[row];
      continue;
    }
    if (moved++ === 0) result = arrivals.slice();
    result[row] = latest[partition[row]];
  }
  if (moved > 0) {
    settings.assume(
      `Arrival time goes backwards within a partition in ${formatCount(moved)} of the rows. Row order is ` +
        "offset order, so each of those arrives with the row before it. Sort the rows if that is wrong.",
    );
  }
  return result;
}
