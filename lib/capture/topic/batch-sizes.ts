import { FETCH_BYTES } from "../../plan/backfill.js";

/** A batch states its length in 32 bits. */
const MAX_BATCH_BYTES = 2 ** 31 + 11;
/** An empty message in the oldest of Kafka's formats. */
const MIN_BATCH_BYTES = 26;
/** Each record has an offset of its own, which no codec packs this tightly. */
const MAX_RECORDS_PER_BYTE = 16;

const isWithin = (value: unknown, lowest: number, highest: number): value is number =>
  Number.isInteger(value) && (value as number) >= lowest && (value as number) <= highest;

/** One partition's record batches, packed into fetches as a broker packs them: whole, and at least one in each. */
export class BatchSizes {
  batches = 0;
  records = 0;
  private fullFetches = 0;
  private bytesInFullFetches = 0;
  private bytesInLastFetch = 0;

  /** With the room that is left at the end of each full fetch, which is of no use to a consumer. */
  get bytes(): number {
    const full = this.fullFetches * FETCH_BYTES;
    const roomPerByte = full > 0 ? full / this.bytesInFullFetches : 1;
    return full + Math.min(this.bytesInLastFetch * roomPerByte, FETCH_BYTES);
  }

  /** Returns false, and adds nothing, if no batch can have these figures. */
  add(bytes: unknown, records: unknown): boolean {
    if (!isWithin(bytes, MIN_BATCH_BYTES, MAX_BATCH_BYTES)) return false;
    if (!isWithin(records, 0, bytes * MAX_RECORDS_PER_BYTE)) return false;
    if (this.bytesInLastFetch > 0 && this.bytesInLastFetch + bytes > FETCH_BYTES) {
      this.fullFetches++;
      this.bytesInFullFetches += this.bytesInLastFetch;
      this.bytesInLastFetch = 0;
    }
    this.bytesInLastFetch += bytes;
    this.records += records;
    this.batches++;
    return true;
  }
}
