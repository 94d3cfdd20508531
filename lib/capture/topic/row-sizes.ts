import type { RecordParts } from "./estimate.js";
import { TopicSizes } from "./sizes.js";

const SAMPLE_ROWS = 2000;
const GOLDEN_RATIO = (Math.sqrt(5) - 1) / 2;

/** Estimates sizes from some of the rows of a file that no Kafka tool wrote. */
export function sizesOfRows(rows: number, recordAt: (row: number) => RecordParts & { partition?: number }): TopicSizes {
  const sizes = new TopicSizes();
  for (let turn = 0; turn < Math.min(rows, SAMPLE_ROWS); turn++) {
    // An even step could meet the same few partitions again and again.
    const row = rows <= SAMPLE_ROWS ? turn : Math.floor(((turn * GOLDEN_RATIO) % 1) * rows);
    const record = recordAt(row);
    sizes.addRecord(record.partition, record);
  }
  return sizes;
}
