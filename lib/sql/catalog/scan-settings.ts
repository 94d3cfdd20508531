import { MAX_PARALLELISM } from "../../plan/limits.js";
import { formatCount } from "../../text/words.js";
import { BOUNDED_MODES, parseOffsets, STARTUP_MODES } from "../connectors/kafka-ranges.js";
import { SqlError } from "../error.js";
import type { Option } from "../syntax/ast.js";
import { choiceOption, durationOption, numberOption, type Options } from "./options.js";

/** How a table is read. What is undefined is left to the platform. */
export interface ScanSettings {
  readonly parallelism: number;
  readonly onEvent: boolean;
  /** Zero switches periodic watermarks off. */
  readonly intervalMs?: number;
  /** Zero switches idleness off. */
  readonly idleTimeoutMs?: number;
  /** Zero switches alignment off. */
  readonly maxDriftMs?: number;
  readonly group?: string;
  readonly updateIntervalMs?: number;
  readonly bufferSize?: number;
}

export const INTERVAL = "pipeline.auto-watermark-interval";
export const BUFFER_SIZE = "pipeline.watermark-alignment.buffer-size";

/** Checks each value by itself, since a hint or a setting may yet supply what goes with it. */
export function readScanSettings(options: Options): ScanSettings {
  const update = options.get("scan.watermark.alignment.update-interval");
  if (update && durationOption(update) === 0)
    throw new SqlError(`'${update.key}' cannot be zero. Give 1 ms or more.`, update.span);
  const parallelism = options.get("scan.parallelism");
  return {
    // Flink's way to leave a parallelism open.
    parallelism: (parallelism?.value === "-1" ? undefined : countOf(parallelism, 1, MAX_PARALLELISM)) ?? 1,
    onEvent: choiceOption(options.get("scan.watermark.emit.strategy"), ["on-periodic", "on-event"]) === "on-event",
    intervalMs: durationOption(options.get(INTERVAL)),
    idleTimeoutMs: durationOption(options.get("scan.watermark.idle-timeout")),
    maxDriftMs: durationOption(options.get("scan.watermark.alignment.max-drift")),
    group: options.get("scan.watermark.alignment.group")?.value,
    updateIntervalMs: durationOption(update),
    bufferSize: countOf(options.get(BUFFER_SIZE), 0, 1000),
  };
}

/** The same check, of the options that say where a Kafka table starts and ends. */
export function checkKafkaRange(options: Options): void {
  choiceOption(options.get("scan.startup.mode"), STARTUP_MODES);
  choiceOption(options.get("scan.bounded.mode"), BOUNDED_MODES);
  for (const side of ["startup", "bounded"]) {
    numberOption(options.get(`scan.${side}.timestamp-millis`), NaN);
    const offsets = options.get(`scan.${side}.specific-offsets`);
    if (offsets) parseOffsets(offsets);
  }
}

function countOf(option: Option | undefined, min: number, max: number): number | undefined {
  if (!option) return undefined;
  const value = numberOption(option, 0, min);
  if (value > max) throw new SqlError(`'${option.key}' is at most ${formatCount(max)}.`, option.span);
  return value;
}
