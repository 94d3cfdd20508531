import type { KafkaCaptureOptions, KafkaCaptureResult } from "./options.js";

/**
 * Records a topic's partitions, offsets, times and batch sizes in a file that `readCapture` opens. It only reads: it
 * joins no group, commits no offset and creates no topic.
 */
export async function captureKafka(options: KafkaCaptureOptions): Promise<KafkaCaptureResult> {
  const { record } = await import("./record.js");
  return record(options);
}
