export { readCapture, readDump } from "./read-capture.js";
export { readObserved } from "./flink/read-observed.js";
export { captureKafka } from "./kafka/capture.js";
export type { KafkaCaptureOptions, KafkaCaptureResult } from "./kafka/options.js";
export { loadRun, saveRun } from "./saved/saved-run.js";
export { sweep, type SweepOptions } from "./sweep/sweep.js";
export { runOnFlink, type RunOnFlinkOptions } from "./flink/run-on-flink.js";
export type { FlinkResult } from "../flink/export/results.js";
