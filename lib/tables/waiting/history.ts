// When a job was running, down or back-pressured, as `run.info` tells it.
import type { RestartInfo } from "../../plan/history.js";
import { instant } from "../../text/words.js";
import type { RunInfo, SourceInfo } from "../run.js";

/** A stretch of processing time. */
export interface Span {
  readonly from: number;
  readonly to: number;
}

/** The job from a restart until the next stop. It is empty if the run ends while the job is down. */
export interface Attempt extends Span {
  readonly restart: RestartInfo;
  /** When the next restart stops it, or Infinity. */
  readonly stopsAt: number;
}

export function attemptsOf({ restarts = [], end }: RunInfo): Attempt[] {
  return restarts.map((restart, index) => {
    const stopsAt = restarts[index + 1]?.at ?? Infinity;
    const to = Math.min(stopsAt, end);
    return { restart, from: Math.min(restart.resumedAt, to), to, stopsAt };
  });
}

/** The last restart before a record that was read at this time. */
export function restartBeforeRead({ restarts }: RunInfo, timeMs: number): RestartInfo | undefined {
  return restarts?.findLast(({ at }) => at <= timeMs);
}

/** The same for a firing. One at the very instant of a stop is the old job's. */
export function restartBeforeFiring({ restarts }: RunInfo, timeMs: number): RestartInfo | undefined {
  return restarts?.findLast(({ at }) => at < timeMs);
}

/** Set if the job began from another's savepoint. The tables have nothing of that other job. */
export function restoreOf({ restarts, start }: RunInfo): RestartInfo | undefined {
  return restarts?.[0]?.resumedAt === start ? restarts[0] : undefined;
}

export function downtimesOf({ restarts = [] }: RunInfo): Span[] {
  return restarts.map(({ at, resumedAt }) => ({ from: at, to: resumedAt }));
}

/** The stretches in which back pressure let a source read nothing. */
export function stallsOf(source: SourceInfo | undefined): readonly Span[] {
  const backPressure = source?.reading?.backPressure;
  return backPressure === undefined || backPressure === true ? [] : backPressure;
}

/** How much of `span` the others cover. They must not overlap each other. */
export function overlapMs(span: Span, others: readonly Span[]): number {
  const common = (other: Span) => Math.max(0, Math.min(span.to, other.to) - Math.max(span.from, other.from));
  return others.reduce((sum, other) => sum + common(other), 0);
}

/** "the restart at 12:00", by the time that the job stopped. */
export function nameOfRestart({ from, at }: RestartInfo): string {
  return `the ${from === "checkpoint" ? "failover" : "restart"} at ${instant(at)}`;
}

/** The first row whose time is at least `timeMs`, in a table that is in order of time. */
export function firstRowFrom(times: ArrayLike<number>, timeMs: number, fromRow = 0): number {
  let low = fromRow;
  for (let high = times.length; low < high;) {
    const middle = (low + high) >>> 1;
    if (times[middle] >= timeMs) high = middle;
    else low = middle + 1;
  }
  return low;
}
