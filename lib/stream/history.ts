import type { History, Moment, Restart, TimerMode } from "../plan/history.js";
import { MAX_PARALLELISM, MAX_RESTARTS } from "../plan/limits.js";
import { checkBoolean, checkInteger, checkName, checkOptions } from "../text/checks.js";
import type { Spelling } from "../text/spelling.js";
import { parseDuration, parsePositiveDuration, type Duration } from "../time/duration.js";
import { parseInstant } from "../time/instant.js";
import { show } from "../time/show.js";

export interface RestartOptions {
  /** When the job stops or fails: how long after its first start, or an instant as a `Date` or ISO text. */
  at: Duration | Date;
  /** How long it takes to come back. Default 0. */
  down?: Duration;
  /** `"savepoint"`, the default, is a planned stop. `"checkpoint"` is a failure, and goes back to the last one. */
  from?: "savepoint" | "checkpoint";
  /** The parallelism of every source from then on. */
  parallelism?: number;
  /** Sends the final watermark before the savepoint, as `flink stop --drain` does. */
  drain?: boolean;
}

export interface HistoryOptions {
  /** The time between checkpoints, counted from each start. By default there are none. */
  checkpointInterval?: Duration;
  /** In order of time. A restart keeps offsets, state and timers, and forgets watermarks and idleness. */
  restarts?: readonly RestartOptions[];
  /** Under `"real"` timers, the default, an idle timeout that is a multiple of the interval trips a tick sooner. */
  timers?: TimerMode;
}

export const HISTORY_OPTIONS = ["checkpointInterval", "restarts", "timers"] as const;

export function toHistory(options: HistoryOptions, spelling: Spelling): History {
  const { where, setting, notation } = spelling;
  const { checkpointInterval, timers } = options;
  if (timers !== undefined) checkName(where("timers"), "kind of timers", timers, ["real", "exact"]);
  const restarts = options.restarts === undefined ? undefined : toRestarts(options.restarts, spelling);
  if (checkpointInterval === undefined && restarts?.some(({ from }) => from === "checkpoint")) {
    const remedy = `Give their interval, such as ${setting("checkpointInterval", "10s")}.`;
    throw new RangeError(`${where("restarts")}: a failover goes back to a checkpoint, and there are none. ${remedy}`);
  }
  return {
    ...(checkpointInterval !== undefined && {
      checkpointIntervalMs: parsePositiveDuration(checkpointInterval, where("checkpointInterval"), notation),
    }),
    ...(restarts !== undefined && { restarts }),
    ...(timers !== undefined && { timers }),
  };
}

export function toRestarts(restarts: readonly RestartOptions[], { where, notation }: Spelling): Restart[] {
  const given: unknown = restarts;
  if (!Array.isArray(given))
    throw new TypeError(`${where("restarts")}: ${show(restarts)} is not a list. Write [{ at: "30s", down: "5s" }].`);
  if (restarts.length > MAX_RESTARTS)
    throw new RangeError(`${where("restarts")}: ${restarts.length} is past the limit of ${MAX_RESTARTS} in one run.`);
  return Array.from(restarts, (restart, i) => {
    const place = restarts.length > 1 ? `${where("restarts")}[${i}]` : where("restarts");
    checkOptions(place, restart, ["at", "down", "from", "parallelism", "drain"]);
    const { at, down = 0, from = "savepoint", parallelism, drain = false } = restart;
    checkName(`${place} from`, "kind of snapshot", from, ["savepoint", "checkpoint"]);
    checkBoolean(`${place} drain`, drain);
    if (drain && from === "checkpoint")
      throw new RangeError(`${place}: a job that fails does not drain. Leave drain out, or stop with a savepoint.`);
    if (parallelism !== undefined) checkInteger(`${place} parallelism`, parallelism, 1, MAX_PARALLELISM);
    const downMs = parseDuration(down, `${place} down`, notation);
    return { at: toMoment(at, `${place} at`, notation), downMs, from, parallelism, drain };
  });
}

export function toMoment(at: RestartOptions["at"], where: string, notation?: Spelling["notation"]): Moment {
  if (at instanceof Date || (typeof at === "string" && /^\d{4}-/.test(at))) return { epochMs: parseInstant(at, where) };
  return { afterMs: parseDuration(at, where, notation) };
}
