import { FETCH_BYTES } from "../../plan/backfill.js";
import { MAX_PARTITIONS } from "../../plan/limits.js";
import type { RecordBytes } from "../../plan/source.js";
import { DAMAGED, estimatedBasis, measuredBasis } from "./basis.js";
import { BatchSizes } from "./batch-sizes.js";
import { estimateRecord, type Evidence, type RecordParts } from "./estimate.js";

/** How the records of a file are replayed. */
export interface Replayed {
  readonly partitions: number;
  /** False if they are not the partitions that the sizes were added under. */
  readonly ownPartitions: boolean;
  /** How many of each partition's records are replayed, if some are left out. Those still take room in a fetch. */
  readonly kept?: readonly number[];
}

/** A partition's first records are all estimated, and then one in a prime number, so that reading stays fast. */
const FIRST_RECORDS = 256;
const STRIDE = 37;

interface Partition {
  records: number;
  readonly measured: BatchSizes;
  readonly estimated: { bytes: number; records: number };
}

const sum = (values: readonly number[]) => values.reduce((total, value) => total + value, 0);

function isPartition(value: unknown): value is number {
  return typeof value === "number" && Number.isInteger(value) && value >= 0 && value < MAX_PARTITIONS;
}

/** Works out the bytes that a topic's records take in a fetch: from its batches if the file has them. */
export class TopicSizes {
  private readonly partitions = new Map<number, Partition>();
  private readonly evidence: Record<Evidence, number> = { text: 0, fields: 0, none: 0 };
  private damaged = false;

  get isEmpty(): boolean {
    return this.partitions.size === 0;
  }

  /** `records` counts those that a consumer is given, so none for a control batch. The figures may be damaged. */
  addBatch(partition: unknown, bytes: unknown, records: unknown): void {
    const isSound = isPartition(partition) && this.partitionAt(partition).measured.add(bytes, records);
    if (!isSound) this.addDamaged();
  }

  addDamaged(): void {
    this.damaged = true;
  }

  /** `valueBytes` is for a tool that prints the size of a value. It may be damaged. */
  addRecord(partition: unknown, record: RecordParts, valueBytes?: unknown): void {
    const own = this.partitionAt(isPartition(partition) ? partition : 0);
    own.records++;
    const weight = own.records <= FIRST_RECORDS ? 1 : STRIDE;
    if (own.records % weight !== 0 || own.measured.records > 0) return;
    const isSize = typeof valueBytes === "number" && valueBytes >= 0 && valueBytes < 2 ** 31;
    const { bytes, evidence } = estimateRecord(record, isSize ? valueBytes : undefined);
    own.estimated.bytes += weight * Math.min(bytes, FETCH_BYTES);
    own.estimated.records += weight;
    this.evidence[evidence] += weight;
  }

  /** Undefined if there are no records. A partition of which nothing is known gets the topic's mean. */
  recordBytes({ partitions, ownPartitions, kept }: Replayed): RecordBytes | undefined {
    const all = [...this.partitions.values()];
    const records = sum(all.map((one) => one.records));
    const replayed = kept ? sum(kept) : records;
    if (replayed === 0) return undefined;

    const measured = all.some((one) => one.measured.records > 0);
    const sizeOf = (one: Partition) => (measured ? one.measured : one.estimated);
    const known = all.map(sizeOf).filter((size) => size.records > 0);
    const usual = sum(known.map((size) => size.bytes)) / sum(known.map((size) => size.records));
    const bytesOf = (one: Partition): number => {
      const size = sizeOf(one);
      return one.records * (size.records > 0 ? size.bytes / size.records : usual);
    };
    const mean = Math.min(sum(all.map(bytesOf)) / replayed, FETCH_BYTES);
    const byPartition = Array.from({ length: partitions }, (_, partition) => {
      const own = ownPartitions ? this.partitions.get(partition) : undefined;
      const count = kept?.[partition] ?? own?.records;
      return own?.records && count ? Math.min(bytesOf(own) / count, FETCH_BYTES) : mean;
    });
    return { byPartition, measured, basis: this.basis(mean, measured) };
  }

  private basis(mean: number, measured: boolean): string {
    const batches = sum(Array.from(this.partitions.values(), (one) => one.measured.batches));
    const kinds = Object.keys(this.evidence) as Evidence[];
    const [commonest] = kinds.sort((a, b) => this.evidence[b] - this.evidence[a]);
    const basis = measured ? measuredBasis(mean, batches) : estimatedBasis(mean, commonest);
    return this.damaged ? `${basis} ${DAMAGED}` : basis;
  }

  private partitionAt(number: number): Partition {
    let partition = this.partitions.get(number);
    if (!partition) {
      partition = { records: 0, measured: new BatchSizes(), estimated: { bytes: 0, records: 0 } };
      this.partitions.set(number, partition);
    }
    return partition;
  }
}
