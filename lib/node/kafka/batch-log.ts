import type { BatchSize } from "./batches.js";

const ENOUGH_BYTES = 16_384;
const LONGEST_WAIT_MS = 5000;

/** A line of a capture. The two lists have an entry for each batch, in the order of the log. */
export interface BatchesEvent {
  event: "batches";
  partition: number;
  bytes: number[];
  records: number[];
}

interface Unwritten {
  readonly batches: BatchSize[];
  /** When the partition's last line was written. */
  readonly sinceMs: number;
}

/**
 * Gathers the sizes of batches into lines, so that a slow topic does not get one for every record. A partition's first
 * sizes are due at once, and so are in the file before its first record, wherever the file is cut.
 */
export class BatchLog {
  private readonly partitions = new Map<number, Unwritten>();

  add(partition: number, batches: readonly BatchSize[]): void {
    const unwritten = this.partitions.get(partition) ?? { batches: [], sinceMs: -Infinity };
    for (const batch of batches) unwritten.batches.push(batch);
    this.partitions.set(partition, unwritten);
  }

  /** The lines that are due. At Infinity, all are. */
  take(nowMs: number): BatchesEvent[] {
    const events: BatchesEvent[] = [];
    for (const [partition, { batches, sinceMs }] of this.partitions) {
      if (batches.length === 0) continue;
      const bytes = batches.map((batch) => batch.bytes);
      const records = batches.map((batch) => batch.records);
      const total = bytes.reduce((sum, size) => sum + size, 0);
      if (total < ENOUGH_BYTES && nowMs - sinceMs < LONGEST_WAIT_MS) continue;
      events.push({ event: "batches", partition, bytes, records });
      // A transaction's marker alone tells nothing of the records that are to come.
      const hasRecords = records.some((count) => count > 0);
      this.partitions.set(partition, { batches: [], sinceMs: hasRecords ? nowMs : sinceMs });
    }
    return events;
  }
}
