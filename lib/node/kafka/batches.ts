import type { Fetched } from "./cluster.js";

export interface LogRecord {
  partition: number;
  offset: number;
  timestamp: number | null;
  timestampType: "CreateTime" | "LogAppendTime";
  seen?: number;
  key: Buffer | null;
  value: Buffer | null;
}

/** A record batch as the broker stores and sends it. */
export interface BatchSize {
  readonly firstOffset: number;
  /** After compression, with its header. */
  readonly bytes: number;
  /** Those that a consumer is given if it reads the whole batch: none of a marker, or of an aborted transaction. */
  readonly records: number;
}

/** A batch's `length` leaves out itself and the offset before it. */
const LOG_OVERHEAD_BYTES = 12;

// Bits of a record batch's attributes: https://kafka.apache.org/documentation/#recordbatch
const LOG_APPEND_TIME = 1 << 3;
const TRANSACTIONAL = 1 << 4;
const CONTROL = 1 << 5;
const ABORT_MARKER = 0;

/**
 * The records from `position` on that a consumer sees, the batches that were sent for them, and where to fetch next.
 * Matches Kafka's CompletedFetch.
 */
export function recordsOf(fetched: Fetched, position: number, committed: boolean) {
  const records: LogRecord[] = [];
  const batches: BatchSize[] = [];
  const aborts = committed ? [...(fetched.abortedTransactions ?? [])] : [];
  aborts.sort((a, b) => Number(b.firstOffset - a.firstOffset));
  const aborting = new Set<bigint>();
  let next = position;
  for (const batch of fetched.records ?? []) {
    const first = Number(batch.firstOffset);
    const last = first + batch.lastOffsetDelta;
    // Compaction can leave a batch without its last records, or without any.
    next = Math.max(next, last + 1);
    while (aborts.length > 0 && aborts.at(-1)!.firstOffset <= last) aborting.add(aborts.pop()!.producerId);
    const isControl = (batch.attributes & CONTROL) !== 0;
    if (isControl && batch.records[0]?.key?.readInt16BE(2) === ABORT_MARKER) aborting.delete(batch.producerId);
    const isAborted = (batch.attributes & TRANSACTIONAL) !== 0 && aborting.has(batch.producerId);
    const given = isControl || isAborted ? [] : batch.records;
    batches.push({ firstOffset: first, bytes: batch.length + LOG_OVERHEAD_BYTES, records: given.length });
    const appended = (batch.attributes & LOG_APPEND_TIME) !== 0;
    for (const { offsetDelta, timestampDelta, key, value } of given) {
      if (first + offsetDelta < position) continue;
      const timestamp = Number(appended ? batch.maxTimestamp : batch.firstTimestamp + timestampDelta);
      records.push({
        partition: fetched.partitionIndex,
        offset: first + offsetDelta,
        timestamp: timestamp === -1 ? null : timestamp,
        timestampType: appended ? "LogAppendTime" : "CreateTime",
        key,
        value,
      });
    }
  }
  return { records, batches, next };
}
