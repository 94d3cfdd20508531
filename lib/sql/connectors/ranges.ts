// Where each connector starts and ends, by default and by its own options.
import { toEpochMs } from "../../time/instant.js";
import { isOn, numberOption, wordOf } from "../catalog/options.js";
import type { Option } from "../syntax/ast.js";
import type { Position, ReadRange } from "./connector.js";

/** Where each value of an option starts. */
type Starts = Readonly<Record<string, Position | undefined>>;

export const endless: ReadRange = () => ({ start: "earliest" });

export const whole: ReadRange = () => ({ start: "earliest", end: "latest" });

/** KinesisSourceConfigOptions, and before version 5 ConsumerConfigConstants. */
export const kinesis: ReadRange = (options, assume) => {
  const position = options.get("source.init.position") ?? options.get("scan.stream.initpos");
  if (!position) {
    assume("is read from its latest record, as Kinesis is unless 'source.init.position' is 'TRIM_HORIZON'.");
    return { start: "latest" };
  }
  const time = (options.get("source.init.timestamp") ?? options.get("scan.stream.initpos-timestamp"))?.value ?? "";
  const timestampMs = /^[\d.]+$/.test(time) ? Number(time) * 1000 : toEpochMs(time);
  const atTimestamp = Number.isFinite(timestampMs) ? { timestampMs } : undefined;
  return {
    start: startOf(position, { latest: "latest", "trim-horizon": "earliest", "at-timestamp": atTimestamp }, assume),
  };
};

/** PulsarTableOptionUtils. */
export const pulsar: ReadRange = (options, assume) => {
  const startId = options.get("source.start.message-id");
  const stopId = options.get("source.stop.at-message-id") ?? options.get("source.stop.after-message-id");
  if (stopId && !["never", "latest"].includes(stopId.value))
    assume(`is read without end: Tidemark has no message ids, so it leaves out '${stopId.key}'.`);
  const byId = startId && startOf(startId, { earliest: "earliest", latest: "latest" }, assume);
  return {
    start: byId ?? timeOf(options.get("source.start.publish-time")) ?? "earliest",
    end: stopId?.value === "latest" ? "latest" : timeOf(options.get("source.stop.at-publish-time")),
  };
};

/** FileSystemTableSource.createSourceProvider. */
export const filesystem: ReadRange = (options) => ({
  start: "earliest",
  end: options.has("source.monitor-interval") ? undefined : "latest",
});

/** MySqlTableSourceFactory.getStartupOptions, and its kin. */
export const cdc: ReadRange = (options, assume) => {
  const mode = options.get("scan.startup.mode");
  const starts: Starts = {
    initial: "earliest",
    snapshot: "earliest",
    "earliest-offset": "earliest",
    "latest-offset": "latest",
    timestamp: timeOf(options.get("scan.startup.timestamp-millis")),
  };
  const ends = mode?.value.toLowerCase() === "snapshot";
  return { start: mode ? startOf(mode, starts, assume) : "earliest", end: ends ? "latest" : undefined };
};

/** CoreOptions.startupMode. */
export const paimon: ReadRange = (options, assume) => {
  const time = timeOf(options.get("scan.timestamp-millis"));
  const mode = options.get("scan.mode") ?? options.get("scan.snapshot-id") ?? options.get("scan.tag-name");
  const starts: Starts = {
    default: time ?? "earliest",
    "latest-full": "earliest",
    "compacted-full": "earliest",
    latest: "latest",
    "from-timestamp": time,
  };
  return { start: mode ? startOf(mode, starts, assume) : (time ?? "earliest") };
};

/** FlinkReadOptions. By default, a streaming read starts with the rows that the latest snapshot added. */
export const iceberg: ReadRange = (options, assume) => {
  if (!isOn(options.get("streaming"))) return whole(options, assume);
  const time = timeOf(options.get("start-snapshot-timestamp"));
  const strategy = options.get("starting-strategy") ?? options.get("start-snapshot-id");
  const starts: Starts = {
    "table-scan-then-incremental": "earliest",
    "incremental-from-earliest-snapshot": "earliest",
    "incremental-from-latest-snapshot-exclusive": "latest",
    "incremental-from-snapshot-timestamp": time,
  };
  if (!strategy) assume("is taken to have all its rows in its latest snapshot, where a streaming read starts.");
  return { start: strategy ? startOf(strategy, starts, assume) : "earliest" };
};

/** FlinkOptions. By default, a streaming read starts with the latest commit. */
export const hudi: ReadRange = (options, assume) => {
  if (!isOn(options.get("read.streaming.enabled"))) return whole(options, assume);
  const commit = options.get("read.start-commit");
  if (!commit) assume("is taken to have all its rows in its latest commit, where a streaming read starts.");
  return { start: commit ? startOf(commit, { earliest: "earliest" }, assume) : "earliest" };
};

/** HiveTableSource.isStreamingSource. */
export const hive: ReadRange = (options) => ({
  start: "earliest",
  end: isOn(options.get("streaming-source.enable")) ? undefined : "latest",
});

/** Many connectors borrow Kafka's names. */
export const assumed: ReadRange = (options, assume) => {
  const mode = options.get("scan.startup.mode");
  const time = timeOf(options.get("scan.startup.timestamp-millis"));
  const starts: Starts = {
    "earliest-offset": "earliest",
    earliest: "earliest",
    "latest-offset": "latest",
    latest: "latest",
    timestamp: time,
  };
  const ends = options.get("scan.bounded.mode")?.value === "latest-offset" || isOn(options.get("bounded"));
  return { start: mode ? startOf(mode, starts, assume) : "earliest", end: ends ? "latest" : undefined };
};

function timeOf(option: Option | undefined): Position | undefined {
  return option && { timestampMs: numberOption(option, NaN) };
}

/** A newer version of the connector may have more values, so none is refused. */
function startOf(option: Option, starts: Starts, assume: (text: string) => void): Position {
  const word = wordOf(option) ?? "";
  const start = Object.hasOwn(starts, word) ? starts[word] : undefined;
  if (start) return start;
  assume(`is read from its first row: Tidemark cannot tell where '${option.key}' = '${option.value}' is in its rows.`);
  return "earliest";
}
