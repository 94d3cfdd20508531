/** The operators that gather their input under mini-batch. */
export const BUNDLING_KINDS: readonly string[] = ["group", "deduplicate", "normalize", "join"];

/**
 * The lowest watermark that Flink's RowTimeMiniBatchAssginerOperator lets through, once it has sent `watermark`. That
 * is the last millisecond of the next interval, counted from 1970.
 */
export function nextBatchWatermark(watermark: number, intervalMs: number): number {
  return (Math.floor((Math.max(watermark, -1) + 1) / intervalMs) + 1) * intervalMs - 1;
}
