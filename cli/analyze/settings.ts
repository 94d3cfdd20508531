import { asFlags } from "../../lib/ground.js";
import type { AnalyzeOptions, CaptureOptions, ObservedOptions, Platform } from "../../lib/index.js";
import {
  countOf,
  MAX_PARTITIONS,
  toAnalysisSettings,
  toReplay,
  type AnalysisSettings,
  type Replay,
} from "../../lib/internal.js";
import { asUsage, UsageError } from "../command.js";
import { shareOf } from "../values.js";

const text = { type: "string" } as const;
const flag = { type: "boolean" } as const;

export const READ_FLAGS = {
  format: text,
  "event-time": text,
  "arrival-time": text,
  partition: text,
  key: text,
  offset: text,
  partitions: text,
  "time-unit": text,
  "date-order": text,
  "time-zone": text,
  encoding: text,
  delimiter: text,
  "skip-bad-rows": flag,
  name: text,
};

export const REPLAY_FLAGS = {
  bound: text,
  idleness: text,
  window: text,
  "allowed-lateness": text,
  platform: text,
  "emit-every": text,
  "emit-on-event": flag,
};

/** How the job reads. `tidemark flink` has none of these, as its script has no Kafka source. */
export const JOB_FLAGS = {
  parallelism: text,
  alignment: text,
  "after-source": flag,
  backfill: flag,
  "no-backfill": flag,
  throughput: text,
  "fetch-size": text,
  "back-pressure": flag,
};

export const ANALYSIS_FLAGS = { "max-late": text, "max-dropped": text, "try-fixes": flag };

export const OBSERVED_FLAGS = { watermark: text, "processing-time": text, operator: text };

/** Those of READ_FLAGS that also apply to an observation. */
export const SHARED_FLAGS = ["event-time", "partition", "time-zone", "name"];

type Values<Types> = { [Name in keyof Types]?: Types[Name] extends typeof flag ? boolean : string };
export type Flags = Values<typeof READ_FLAGS & typeof REPLAY_FLAGS & typeof JOB_FLAGS & typeof OBSERVED_FLAGS>;

/** Holds only what was given, so that it can be written into a notebook as it is. */
function optionsOf(values: Flags, names: string[], optionalColumns: string[]): Record<string, unknown> {
  const options: Record<string, unknown> = {};
  for (const name of names) {
    const value = values[name as keyof Flags];
    if (value === undefined) continue;
    const none = optionalColumns.includes(name) && (value === "none" || value === "");
    options[name.replace(/-(.)/g, (_, letter: string) => letter.toUpperCase())] = none ? null : value;
  }
  return options;
}

export function observedOptionsOf(values: Flags): ObservedOptions {
  const names = [...Object.keys(OBSERVED_FLAGS), ...SHARED_FLAGS];
  return optionsOf(values, names, ["event-time", "processing-time", "partition"]);
}

export function captureOptionsOf(values: Flags): CaptureOptions {
  checkOneOf("time-unit", values["time-unit"], ["s", "ms", "us", "ns"]);
  checkOneOf("date-order", values["date-order"], ["day-first", "month-first"]);
  const options = optionsOf(values, Object.keys(READ_FLAGS), ["arrival-time", "partition", "key", "offset"]);
  if (values.partitions !== undefined) options.partitions = partitionCount(values.partitions);
  if (values.delimiter === "\\t" || values.delimiter === "tab") options.delimiter = "\t";
  return options;
}

/** The flags are named after the library's options, but for this one. */
const SPELLING = asFlags({ emission: "--emit-every" });

function replayOptionsOf(values: Values<typeof REPLAY_FLAGS>): AnalyzeOptions {
  if (values["emit-every"] !== undefined && values["emit-on-event"]) {
    throw new UsageError("Give --emit-every or --emit-on-event, not both.");
  }
  return {
    bound: values.bound,
    idleness: values.idleness,
    window: values.window,
    allowedLateness: values["allowed-lateness"],
    platform: values.platform as Platform | undefined,
    emission: values["emit-on-event"] ? "on-event" : values["emit-every"],
  };
}

function jobOptionsOf(values: Values<typeof JOB_FLAGS>): AnalyzeOptions {
  if (values.backfill && values["no-backfill"]) throw new UsageError("Give --backfill or --no-backfill, not both.");
  const count = (name: "parallelism" | "throughput" | "fetch-size") => {
    const text = values[name];
    return text === undefined ? undefined : asUsage(() => countOf(`--${name}`, text));
  };
  return {
    parallelism: count("parallelism"),
    alignment: values.alignment,
    afterSource: values["after-source"],
    backfill: values["no-backfill"] ? false : values.backfill,
    throughput: count("throughput"),
    fetchSize: count("fetch-size"),
    backPressure: values["back-pressure"],
  };
}

export function replayOf(values: Values<typeof REPLAY_FLAGS>): Replay {
  const options = replayOptionsOf(values);
  return asUsage(() => toReplay(options, SPELLING));
}

export function analysisSettingsOf(
  values: Values<typeof REPLAY_FLAGS & typeof JOB_FLAGS & typeof ANALYSIS_FLAGS>,
): AnalysisSettings {
  const share = (name: "max-late" | "max-dropped") => {
    const text = values[name];
    return text === undefined ? undefined : shareOf(`--${name}`, text);
  };
  const options = {
    ...replayOptionsOf(values),
    ...jobOptionsOf(values),
    maxLate: share("max-late"),
    maxDropped: share("max-dropped"),
    tryFixes: values["try-fixes"],
  };
  return asUsage(() => toAnalysisSettings(options, SPELLING));
}

function checkOneOf(name: string, value: string | undefined, names: readonly string[]): void {
  if (value === undefined || names.includes(value)) return;
  throw new UsageError(`--${name}: ${JSON.stringify(value)} is not known. Give one of ${names.join(", ")}.`);
}

function partitionCount(value: string): number {
  if (/^[1-9]\d*$/.test(value) && Number(value) <= MAX_PARTITIONS) return Number(value);
  throw new UsageError(
    `--partitions: ${JSON.stringify(value)} is not a count from 1 to ${MAX_PARTITIONS}. To name a column, use --partition.`,
  );
}
