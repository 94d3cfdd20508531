import { checkZone } from "../../time/zone.js";
import type { Option } from "../syntax/ast.js";
import { isInfrastructure, isLeftOut, leftOutSetting } from "./left-out.js";
import { at, booleanOption, checkUnknownKey, choiceOption, durationOption, wordOf, type Options } from "./options.js";
import { BUFFER_SIZE, checkKafkaRange, INTERVAL, readScanSettings } from "./scan-settings.js";

const RANGE_OPTIONS = ["startup", "bounded"].flatMap((side) =>
  ["mode", "timestamp-millis", "specific-offsets"].map((key) => `scan.${side}.${key}`),
);

export const SCAN_OPTIONS = [
  ...RANGE_OPTIONS,
  "scan.parallelism",
  "scan.watermark.emit.strategy",
  "scan.watermark.idle-timeout",
  "scan.watermark.alignment.group",
  "scan.watermark.alignment.max-drift",
  "scan.watermark.alignment.update-interval",
];

export const SAVEPOINT_DIRECTORY = "execution.checkpointing.savepoint-dir";
export const RECOVERY_PATH = "execution.state-recovery.path";
export const IGNORE_UNCLAIMED = "execution.state-recovery.ignore-unclaimed-state";

/** Flink's deprecated keys for them. Each counts only where the key of today is not set. */
const OLDER_KEYS = new Map([
  [SAVEPOINT_DIRECTORY, ["state.savepoints.dir", "savepoints.state.backend.fs.dir"]],
  [RECOVERY_PATH, ["execution.savepoint.path"]],
  [IGNORE_UNCLAIMED, ["execution.savepoint.ignore-unclaimed-state"]],
]);
const OF_SAVEPOINTS = [...OLDER_KEYS].flat(2);

const ZONE = "table.local-time-zone";
const TABLE_PARALLELISM = "table.exec.resource.default-parallelism";

/** The settings that say how tables are read, and the option that each stands for. */
const SCAN_SETTINGS = new Map([
  ...[...SCAN_OPTIONS, INTERVAL, BUFFER_SIZE].map((key) => [key, key] as const),
  ...RANGE_OPTIONS.map((key) => [`sql.tables.${key}`, key] as const),
  ["sql.tables.scan.idle-timeout", "scan.watermark.idle-timeout"],
  ["sql.tables.scan.watermark-alignment.max-allowed-drift", "scan.watermark.alignment.max-drift"],
  ["table.exec.source.idle-timeout", "scan.watermark.idle-timeout"],
  ["parallelism.default", "scan.parallelism"],
  [TABLE_PARALLELISM, "scan.parallelism"],
]);

const zoneOption = ({ value, span }: Option) => at(span, () => checkZone(value));

/** The other settings that we act on, and how a value is checked. */
const CHECKED = new Map<string, (option: Option) => unknown>([
  [ZONE, zoneOption],
  ["sql.local-time-zone", zoneOption],
  ["execution.checkpointing.interval", durationOption],
  ["execution.runtime-mode", (option) => choiceOption(option, ["streaming", "batch", "automatic"])],
  ["sql.snapshot.mode", (option) => choiceOption(option, ["off", "now"])],
  ["table.exec.mini-batch.enabled", booleanOption],
  ["table.exec.state.ttl", durationOption],
  ["sql.state-ttl", durationOption],
  ["table.exec.emit.early-fire.enabled", booleanOption],
  ["table.exec.emit.late-fire.enabled", booleanOption],
  ["table.exec.emit.allow-lateness", durationOption],
]);

/** Those that only some jobs depend on, and their values. Any other value counts as the first, which is the default. */
const CHOICES = new Map([
  ["table.exec.source.cdc-events-duplicate", ["false", "true"]],
  ["table.exec.sink.not-null-enforcer", ["error", "drop"]],
  ["table.exec.sink.type-length-enforcer", ["ignore", "trim-pad", "error"]],
  ["table.exec.sink.upsert-materialize", ["auto", "none", "force"]],
  ["table.exec.sink.require-on-conflict", ["true", "false"]],
  ["table.exec.sink.rowtime-inserter", ["enabled", "disabled"]],
]);

/** Those that the planner checks, once another has switched their feature on. */
const OF_PLANNER = [
  "table.exec.mini-batch.allow-latency",
  "table.exec.mini-batch.size",
  "table.exec.deduplicate.mini-batch.compact-changes-enabled",
  "table.optimizer.agg-phase-strategy",
  "table.exec.emit.early-fire.delay",
  "table.exec.emit.late-fire.delay",
];

/** The settings about time, in which a slip would quietly change a diagnosis. */
export const TIME_SETTINGS = [...SCAN_SETTINGS.keys(), ZONE, "sql.local-time-zone", "execution.checkpointing.interval"];

/** What SET has set. */
export class Settings {
  private readonly written = new Map<string, Option>();

  get zone(): string {
    const option = [...this.written.values()].findLast(({ key }) => key.endsWith(".local-time-zone"));
    // Flink's own word for the zone of the machine that it runs on.
    return option && option.value !== "default" ? zoneOption(option) : "UTC";
  }

  get checkpointIntervalMs(): number | undefined {
    return durationOption(this.get("execution.checkpointing.interval")) || undefined;
  }

  /** Confluent's snapshot query is a batch job too. */
  get batch(): boolean {
    return this.choice("execution.runtime-mode") === "batch" || this.choice("sql.snapshot.mode") === "now";
  }

  get(key: string): Option | undefined {
    const spellings = [key, ...(OLDER_KEYS.get(key) ?? [])];
    return spellings.map((spelling) => this.written.get(spelling)).find((option) => option !== undefined);
  }

  /** The value of a setting that is one of a few words, in lower case and with hyphens. */
  choice(key: string): string | undefined {
    return wordOf(this.get(key));
  }

  list(): Option[] {
    return [...this.written.values()].sort((a, b) => (a.key < b.key ? -1 : 1));
  }

  /** What every job has to say about the settings that change results in ways we do not model. */
  leftOut(): string[] {
    return this.list().flatMap((option) => leftOutSetting(option) ?? []);
  }

  /** Returns what the user should know about it. */
  set(option: Option): string[] {
    const notes = check(option);
    // Deleting first makes the latest of two spellings the one that counts.
    this.written.delete(option.key);
    this.written.set(option.key, option);
    return notes;
  }

  reset(option?: Option): void {
    if (!option) return this.written.clear();
    checkKey(option);
    this.written.delete(option.key);
  }

  /**
   * A table's options, with the settings that stand for some of them. A hint wins over the table, and the table over
   * the session, but for Confluent's `sql.tables.*`, which beat the table.
   */
  forScan(table: Options, hints: Options): Options {
    const settings = [...this.written.values()].filter(({ key }) => SCAN_SETTINGS.has(key));
    const named = (options: readonly Option[]) =>
      options.map((option) => [SCAN_SETTINGS.get(option.key) as string, option] as const);
    const forTables = settings.filter(({ key, value }) => key === TABLE_PARALLELISM && value !== "-1");
    const general = settings.filter(({ key }) => key !== TABLE_PARALLELISM);
    const overriding = settings.filter(({ key }) => key.startsWith("sql.tables."));
    const own = [...table].filter(([key]) => key !== INTERVAL && key !== BUFFER_SIZE);
    return new Map([...named(general), ...named(forTables), ...own, ...named(overriding), ...hints]);
  }
}

function checkKey(option: Option): void {
  const { key } = option;
  if (SCAN_SETTINGS.has(key) || CHECKED.has(key) || isLeftOut(key) || isInfrastructure(key)) return;
  checkUnknownKey(option, TIME_SETTINGS);
}

function check(option: Option): string[] {
  const { key, value } = option;
  checkKey(option);
  const name = SCAN_SETTINGS.get(key);
  if (name !== undefined) {
    const options = new Map([[name, option]]);
    readScanSettings(options);
    checkKafkaRange(options);
    return SCAN_OPTIONS.includes(key)
      ? [`Flink reads '${key}' only from a table's WITH clause or a hint. Here it applies to every table.`]
      : [];
  }
  if (key === ZONE && value === "default") return ["The time zone of the machine that runs Flink is taken to be UTC."];
  const choices = CHOICES.get(key);
  if (choices && !choices.includes(wordOf(option) ?? ""))
    return [`Flink would refuse '${key}' = '${value}'. Here it counts as '${choices[0]}'.`];
  const checkValue = CHECKED.get(key);
  checkValue?.(option);
  const leftOut = leftOutSetting(option);
  if (leftOut !== undefined) return [leftOut];
  if (checkValue || choices || OF_PLANNER.includes(key) || OF_SAVEPOINTS.includes(key) || isLeftOut(key)) return [];
  return [isInfrastructure(key) ? `'${key}' has no effect in Tidemark.` : `Tidemark leaves out '${key}'.`];
}
