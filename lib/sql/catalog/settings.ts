import { MAX_PARALLELISM } from "../../plan/limits.js";
import { formatCount } from "../../text/words.js";
import { checkZone } from "../../time/zone.js";
import { numberOption } from "../connectors/generated.js";
import { SqlError, unsupported } from "../error.js";
import type { Option } from "../syntax/ast.js";
import {
  at,
  booleanOption,
  checkUnknownKey,
  choiceOption,
  durationOption,
  toOptions,
  type Options,
} from "./options.js";

/** How a table is read. What is undefined is left to the platform. */
export interface ScanSettings {
  readonly startup: "earliest" | "latest" | number;
  readonly bounded: boolean;
  readonly parallelism: number;
  readonly onEvent: boolean;
  readonly intervalMs?: number;
  /** Zero switches idleness off. */
  readonly idleTimeoutMs?: number;
  /** Zero switches alignment off. */
  readonly maxDriftMs?: number;
  readonly group?: string;
  readonly updateIntervalMs?: number;
  readonly bufferSize?: number;
}

export const SCAN_OPTIONS = [
  "scan.startup.mode",
  "scan.startup.timestamp-millis",
  "scan.bounded.mode",
  "scan.parallelism",
  "scan.watermark.emit.strategy",
  "scan.watermark.idle-timeout",
  "scan.watermark.alignment.group",
  "scan.watermark.alignment.max-drift",
  "scan.watermark.alignment.update-interval",
];

/** The session settings we act on, and the one name each goes by here. */
const SETTINGS = new Map([
  ...SCAN_OPTIONS.map((key) => [key, key] as const),
  ["sql.tables.scan.startup.mode", "scan.startup.mode"],
  ["sql.tables.scan.startup.timestamp-millis", "scan.startup.timestamp-millis"],
  ["sql.tables.scan.bounded.mode", "scan.bounded.mode"],
  ["sql.tables.scan.idle-timeout", "scan.watermark.idle-timeout"],
  ["sql.tables.scan.watermark-alignment.max-allowed-drift", "scan.watermark.alignment.max-drift"],
  ["table.exec.source.idle-timeout", "scan.watermark.idle-timeout"],
  ["parallelism.default", "scan.parallelism"],
  ["pipeline.auto-watermark-interval", "interval"],
  ["pipeline.watermark-alignment.buffer-size", "buffer-size"],
  ["table.local-time-zone", "zone"],
  ["sql.local-time-zone", "zone"],
  ["execution.checkpointing.interval", "checkpoints"],
]);

/** The settings that the planner reads for itself, and how a value is checked. */
const PLANNER_SETTINGS = new Map<string, (option: Option) => unknown>([
  ["table.exec.mini-batch.enabled", booleanOption],
  ["table.exec.mini-batch.allow-latency", durationOption],
  ["table.exec.mini-batch.size", (option) => numberOption(option, 0)],
  ["table.exec.deduplicate.mini-batch.compact-changes-enabled", booleanOption],
  ["table.optimizer.agg-phase-strategy", (option) => choiceOption(option, ["auto", "one-phase", "two-phase"])],
  ["table.exec.state.ttl", durationOption],
  ["sql.state-ttl", durationOption],
  ["table.exec.emit.early-fire.enabled", booleanOption],
  ["table.exec.emit.early-fire.delay", durationOption],
  ["table.exec.emit.late-fire.enabled", booleanOption],
  ["table.exec.emit.late-fire.delay", durationOption],
  ["table.exec.emit.allow-lateness", durationOption],
]);

/** Settings that change results in ways we do not model, and the values that leave them off. */
const UNMODELLED: [key: RegExp, off: RegExp][] = [
  [/^execution\.runtime-mode$/, /^streaming$/i],
  [/^sql\.snapshot\.mode$/, /^off$/i],
  [/^table\.exec\.resource\.default-parallelism$/, /^-1$/],
];

/** What SET has set. */
export class Settings {
  private readonly written = new Map<string, Option>();

  get zone(): string {
    const option = this.byOwnName().get("zone");
    return option ? at(option.span, () => checkZone(option.value)) : "UTC";
  }

  get checkpointIntervalMs(): number | undefined {
    return durationOption(this.byOwnName().get("checkpoints"));
  }

  get(key: string): Option | undefined {
    return this.written.get(key);
  }

  list(): Option[] {
    return [...this.written.values()].sort((a, b) => (a.key < b.key ? -1 : 1));
  }

  /** Returns what the user should know about it. */
  set(option: Option): string[] {
    const { key, value, span } = option;
    const name = SETTINGS.get(key);
    if (UNMODELLED.some(([pattern, off]) => pattern.test(key) && !off.test(value)))
      throw unsupported(`'${key}' = '${value}'`, span);
    const check = PLANNER_SETTINGS.get(key);
    if (check) check(option);
    else if (name === undefined) checkUnknownKey(option, [...SETTINGS.keys()]);
    else if (name === "zone") at(span, () => checkZone(value));
    else if (name === "checkpoints") durationOption(option);
    else readValues(new Map([[name, option]]));
    // Deleting first makes the latest of two spellings the one that counts.
    this.written.delete(key);
    this.written.set(key, option);
    if (name === undefined && !check) return [`'${key}' has no effect in Tidemark.`];
    return SCAN_OPTIONS.includes(key)
      ? [`Flink reads '${key}' only from a table's WITH clause or a hint. Here it applies to every table.`]
      : [];
  }

  reset(option?: Option): void {
    if (!option) return this.written.clear();
    if (!SETTINGS.has(option.key)) checkUnknownKey(option, [...SETTINGS.keys()]);
    this.written.delete(option.key);
  }

  /** A hint wins over the table, and the table over the session, but for Confluent's `sql.tables.*`, which beat the table. */
  forScan(table: Options, hints: readonly Option[]): ScanSettings {
    const session = [...this.byOwnName()];
    const overriding = session.filter(([, { key }]) => key.startsWith("sql.tables."));
    const own = (options: Options) => [...options].filter(([key]) => SCAN_OPTIONS.includes(key));
    const options = new Map([...session, ...own(table), ...overriding, ...own(toOptions(hints))]);
    const values = readValues(options);
    const [mode, group] = [options.get("scan.startup.mode"), options.get("scan.watermark.alignment.group")];
    if (Number.isNaN(values.startup) && mode)
      throw new SqlError("Starting at a timestamp needs 'scan.startup.timestamp-millis' too.", mode.span);
    if (group && values.maxDriftMs === undefined)
      throw new SqlError("An alignment group needs 'scan.watermark.alignment.max-drift' too.", group.span);
    return values;
  }

  private byOwnName(): Map<string, Option> {
    return new Map([...this.written.values()].map((option) => [SETTINGS.get(option.key) ?? "", option]));
  }
}

function readValues(options: Options): ScanSettings {
  const get = (key: string) => options.get(key);
  const mode = (key: string, known: readonly string[], lacking: readonly string[]): string | undefined => {
    const choice = choiceOption(get(key), [...known, ...lacking]);
    if (choice && lacking.includes(choice))
      throw unsupported(`'${key}' = '${choice}'`, (get(key) as Option).span, `It has ${known.join(", ")}.`);
    return choice;
  };
  const positive = (key: string): number | undefined => {
    const ms = durationOption(get(key));
    if (ms === 0) throw unsupported("An interval of zero", (get(key) as Option).span, "Give 1 ms or more.");
    return ms;
  };
  const count = (key: string, min: number, max: number): number | undefined => {
    const option = get(key);
    const value = option && numberOption(option, 0, min);
    if (option && value && value > max)
      throw new SqlError(`'${option.key}' is at most ${formatCount(max)}.`, option.span);
    return value;
  };
  const startup = mode(
    "scan.startup.mode",
    ["earliest-offset", "latest-offset", "group-offsets", "timestamp"],
    ["specific-offsets"],
  );
  const startupMs = numberOption(get("scan.startup.timestamp-millis"), NaN);
  return {
    startup: startup === "timestamp" ? startupMs : startup === "latest-offset" ? "latest" : "earliest",
    bounded:
      mode("scan.bounded.mode", ["unbounded", "latest-offset"], ["group-offsets", "timestamp", "specific-offsets"]) ===
      "latest-offset",
    parallelism: count("scan.parallelism", 1, MAX_PARALLELISM) ?? 1,
    onEvent: choiceOption(get("scan.watermark.emit.strategy"), ["on-periodic", "on-event"]) === "on-event",
    intervalMs: positive("interval"),
    idleTimeoutMs: durationOption(get("scan.watermark.idle-timeout")),
    maxDriftMs: durationOption(get("scan.watermark.alignment.max-drift")),
    group: get("scan.watermark.alignment.group")?.value,
    updateIntervalMs: positive("scan.watermark.alignment.update-interval"),
    bufferSize: count("buffer-size", 0, 1000),
  };
}

/** Checks the options of a table, or of a hint on one. */
export function checkTableOptions(options: Options): void {
  for (const option of options.values()) {
    if (SCAN_OPTIONS.includes(option.key) || /^(fields|properties)\.|^server-time-zone$/.test(option.key)) continue;
    checkUnknownKey(option, SCAN_OPTIONS, SETTINGS.has(option.key) ? "That one belongs in a SET statement." : "");
  }
  readValues(new Map([...options].filter(([key]) => SCAN_OPTIONS.includes(key))));
}
