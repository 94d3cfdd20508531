import { toExecution, type RunOptions } from "../../stream/run.js";
import type { Execution } from "../../engine/execute.js";
import { checkBoolean, checkNumber, checkOptions } from "../../text/checks.js";
import { show } from "../../time/show.js";
import type { Range } from "./readings.js";

const RUN_OPTIONS = ["platform", "flinkVersion", "seed", "timers", "duration", "bounded"] as const;

/** What is known of the job's reading. Each of these replaces the job's own setting. */
export interface BackfillOptions extends Pick<RunOptions, (typeof RUN_OPTIONS)[number]> {
  /** Records a second that a subtask reads, or the lowest and the highest. By default 15,000 to 190,000. */
  throughput?: number | readonly [number, number];
  /** Records in a fetch, or the fewest and the most. By default 1 MiB, and up to tenfold either way if estimated. */
  fetchSize?: number | readonly [number, number];
  /** Whether the pace is set downstream. By default both are tried. */
  backPressure?: boolean;
}

export interface Known {
  readonly throughput?: Range;
  readonly fetchSize?: Range;
  readonly backPressure?: boolean;
}

export function toBackfillSettings(options: BackfillOptions): { known: Known; execution: Execution } {
  const where = "predictBackfill";
  checkOptions(where, options, ["throughput", "fetchSize", "backPressure", ...RUN_OPTIONS]);
  const { throughput, fetchSize, backPressure, ...run } = options;
  const isRate = (rate: number) => rate >= 0.001 && rate < Infinity;
  const isCount = (size: number) => Number.isInteger(size) && size > 0;
  const known = {
    throughput: toRange(`${where} throughput`, throughput, "records a second, 0.001 or more", isRate),
    fetchSize: toRange(`${where} fetchSize`, fetchSize, "a whole number of records, 1 or more", isCount),
    backPressure: backPressure === undefined ? undefined : checkBoolean(`${where} backPressure`, backPressure),
  };
  return { known, execution: toExecution(run, where) };
}

function toRange(where: string, given: unknown, rule: string, holds: (value: number) => boolean): Range | undefined {
  if (given === undefined) return undefined;
  const ends: unknown[] = Array.isArray(given) ? given : [given, given];
  const [min, max] = Array.from(ends, (end) => checkNumber(where, end, rule, holds));
  if (ends.length === 2 && min <= max) return { min, max };
  throw new RangeError(`${where}: ${show(given)} is not a span. Give one number, or [lowest, highest].`);
}
