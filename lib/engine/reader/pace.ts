import { BACKFILL_PACE, FETCH_BYTES } from "../../plan/backfill.js";
import type { Feed, ReadSettings, RecordBytes } from "../../plan/source.js";
import { formatCount } from "../../text/words.js";

/** How fast a subtask reads, and in what order. */
export interface Pace {
  /** Records a second. */
  readonly throughput: number;
  /** By partition, the records of one fetch. Null reads in arrival order. */
  readonly fetchSizes: readonly number[] | null;
  /** Set if those come from sizes in bytes that were not measured. */
  readonly fetchEstimated?: true;
  readonly paceFactors?: readonly number[];
  /** How many records it has fetched beyond the one that it reads. */
  readonly readAhead?: number;
}

export function throughputOf({ throughput, paceFactors = [1] }: Pace, subtask: number): number {
  return throughput * paceFactors[subtask % paceFactors.length];
}

const SAMPLED_ROWS = 200;
/** What Kafka stores with each record of a batch: its length, attributes, and the deltas of its time and offset. */
const RECORD_OVERHEAD_BYTES = 10;

export function paceOf({ throughput, fetchSize, paceFactors }: ReadSettings, partitions: number): Pace {
  const fetchSizes = fetchSize === Infinity ? null : new Array<number>(partitions).fill(fetchSize);
  return { throughput, fetchSizes, paceFactors };
}

/** The pace of a job that starts behind its topic. Whatever neither the plan nor the platform limits is as Kafka delivers. */
export function catchUpPace(
  given: Partial<ReadSettings>,
  read: ReadSettings,
  feed: Feed,
  assume: (text: string) => void,
): Pace {
  const isOpen = (name: "throughput" | "fetchSize") => given[name] === undefined && read[name] === Infinity;
  if (isOpen("throughput")) {
    const { slowest, usual, fastest } = BACKFILL_PACE;
    assume(
      `A subtask catches up at ${formatCount(usual)} records a second. Real jobs read from ${formatCount(slowest)} ` +
        `to ${formatCount(fastest)} when nothing holds them up; give the throughput of yours.`,
    );
  }
  return {
    ...paceOf(read, feed.partitions),
    ...(isOpen("throughput") && { throughput: BACKFILL_PACE.usual }),
    ...(isOpen("fetchSize") && kafkaFetches(feed, assume)),
  };
}

function kafkaFetches(feed: Feed, assume: (text: string) => void): Partial<Pace> {
  const { byPartition, measured, basis } = feed.recordBytes ?? estimateBytes(feed);
  const known = byPartition.filter((bytes) => bytes > 0);
  if (known.length === 0) return {};
  const mean = known.reduce((sum, bytes) => sum + bytes) / known.length;
  const recordsOf = (bytes: number) => Math.max(1, Math.floor(FETCH_BYTES / bytes));
  const records = formatCount(recordsOf(mean), "record");
  assume(`A fetch takes 1 MiB of one partition, which is about ${records}. ${basis}`);
  const own = byPartition.length === feed.partitions ? byPartition : [];
  const fetchSizes = Array.from({ length: feed.partitions }, (_, partition) => recordsOf(own[partition] || mean));
  return { fetchSizes, ...(!measured && { fetchEstimated: true }) };
}

function estimateBytes({ log, payload }: Feed): RecordBytes {
  const count = Math.min(log.length, SAMPLED_ROWS);
  let total = 0;
  for (let i = 0; i < count; i++)
    total += RECORD_OVERHEAD_BYTES + lengthAsJson(payload.row(Math.floor((i * log.length) / count)));
  return {
    byPartition: count === 0 ? [] : [total / count],
    measured: false,
    basis:
      "That is estimated from the rows as JSON, with no compression, which can make a fetch ten times as long. " +
      "A capture measures it, and a fetch size sets it.",
  };
}

/** A row that contains itself counts as its column names. */
function lengthAsJson(row: object): number {
  try {
    return JSON.stringify(row, (_, value: unknown) => (typeof value === "bigint" ? Number(value) : value)).length;
  } catch {
    return JSON.stringify(Object.keys(row)).length;
  }
}
