import { execute, type Execution } from "../engine/execute.js";
import { checkBoolean, checkInteger, checkName, checkOptions } from "../text/checks.js";
import { TABLE_NAMES, type TableName } from "../plan/keep.js";
import type { Plan } from "../plan/plan.js";
import { PLATFORMS, type Platform } from "../plan/platform.js";
import { DEFAULT_FLINK_VERSION, FLINK_VERSIONS, type FlinkVersion } from "../plan/versions.js";
import type { Run } from "../tables/run.js";
import { snapshot } from "../tables/snapshot.js";
import { inCode, type Spelling } from "../text/spelling.js";
import { parseDuration, type Duration } from "../time/duration.js";
import { show } from "../time/show.js";
import type { Environment } from "./environment.js";
import { HISTORY_OPTIONS, toHistory, type HistoryOptions } from "./history.js";

export interface RunOptions extends HistoryOptions {
  /** How much processing time to run. Without it, a finite source runs until nothing more can change. */
  duration?: Duration;
  /** Default 1. The same plan and seed give the same tables. */
  seed?: number;
  /** Whose defaults fill in what the plan leaves open. Default `"flink"`. Plain `"confluent"` goes by the run's start. */
  platform?: Platform;
  /** Whose rules apply where Flink's releases differ. Default `"2.3"`. */
  flinkVersion?: FlinkVersion;
  /** Ends the stream with Flink's final watermark, which fires every open window. */
  bounded?: boolean;
  /** The tables you need. Default all. With only `["lag", "windows"]`, memory does not grow with the records. */
  keep?: readonly TableName[];
}

type RuleOptions = Pick<RunOptions, "platform" | "seed" | "flinkVersion">;

export function toExecution(options: RunOptions, where = "run"): Execution {
  checkOptions(where, options, ["duration", "seed", "platform", "flinkVersion", "bounded", "keep", ...HISTORY_OPTIONS]);
  const { duration, bounded = false } = options;
  checkBoolean("run bounded", bounded);
  return {
    ...toRules(options, inCode(where)),
    ...toHistory(options, inCode(where)),
    durationMs: duration === undefined ? undefined : parseDuration(duration, `${where} duration`),
    bounded,
    keep: options.keep === undefined ? undefined : toKeep(`${where} keep`, options.keep),
  };
}

/** The options that a SQL session takes too, checked and with their defaults. */
export function toRules(options: RuleOptions, { where }: Spelling): Required<RuleOptions> {
  const { seed = 1, platform = "flink", flinkVersion = DEFAULT_FLINK_VERSION } = options;
  checkName(where("platform"), "platform", platform, PLATFORMS);
  checkName(where("flinkVersion"), "version", flinkVersion, FLINK_VERSIONS);
  checkInteger(where("seed"), seed, Number.MIN_SAFE_INTEGER, Number.MAX_SAFE_INTEGER);
  return { seed, platform, flinkVersion };
}

function toKeep(where: string, keep: unknown): TableName[] {
  if (!Array.isArray(keep)) throw new TypeError(`${where}: ${show(keep)} is not a list. Write ["lag", "windows"].`);
  for (const name of keep) checkName(where, "table", name, TABLE_NAMES);
  return [...(keep as TableName[])];
}

/** A user's options, with the environment of the stream that they are for. */
export interface PlanOptions extends RunOptions {
  readonly environment: Environment;
}

export function runPlan(plan: Plan, { environment, ...options }: PlanOptions): Run {
  return runIn(environment, plan, options);
}

export function runIn({ onProgress }: Environment, plan: Plan, options: RunOptions): Run {
  const execution = { ...toExecution(options), onProgress };
  return snapshot(execute(plan, execution), execution);
}
