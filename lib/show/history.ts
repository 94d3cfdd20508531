// How a run was read and what its restarts were, in the words that charts and summaries share.
import type { RestartInfo, RunInfo, SourceInfo } from "../tables/run.js";
import { briefDuration, formatCount } from "../text/words.js";

/** Writes an instant as its reader knows it: by the clock, or as the time since the run began. */
export type Clock = (time: number) => string;

export const kindOf = ({ from }: RestartInfo): "savepoint" | "failover" =>
  from === "savepoint" ? "savepoint" : "failover";

/** What a failover went back to. Until a checkpoint completes, that is whatever the job last started from. */
export function restoredFrom({ stateAt }: RestartInfo, info: RunInfo): "checkpoint" | "savepoint" | "start" {
  if (info.restarts?.some(({ from, at }) => from === "savepoint" && at === stateAt)) return "savepoint";
  return stateAt <= info.start ? "start" : "checkpoint";
}

/** A job that starts from another's savepoint has a restart before its start. */
export function elapsedSince(origin: number): Clock {
  return (time) => (time < origin ? `${briefDuration(origin - time)} before the start` : briefDuration(time - origin));
}

/** Such as "failover at 32s, down for 5s, back to the checkpoint at 30s, 400 records to read again". */
export function describeRestart(restart: RestartInfo, info: RunInfo, clock: Clock): string {
  const { at, stateAt, resumedAt, drain, parallelism, readAgain } = restart;
  const parts = [`${kindOf(restart)}${drain ? " with drain" : ""} at ${clock(at)}`];
  parts.push(resumedAt > at ? `down for ${briefDuration(resumedAt - at)}` : "up again at once");
  if (restart.from === "checkpoint") {
    const target = restoredFrom(restart, info);
    parts.push(target === "start" ? "back to the job's start" : `back to the ${target} at ${clock(stateAt)}`);
  }
  if (readAgain > 0) parts.push(`${formatCount(readAgain, "record")} to read again`);
  if (parallelism !== undefined) parts.push(`restored at parallelism ${parallelism}`);
  return parts.join(", ");
}

/** A few words for a source that was not read live. */
export function describeBacklog({ reading }: SourceInfo): string | undefined {
  if (!reading || reading.kind === "live") return undefined;
  return reading.kind === "backfill" ? "read as a backfill" : "read from a backlog";
}
