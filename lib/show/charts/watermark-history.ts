import { endedAt } from "../../tables/ended.js";
import { isKept } from "../../tables/kept.js";
import type { Run } from "../../tables/run.js";
import { cells, column, type Range } from "./view.js";

/** A watermark's finite values, from its first until a restart forgets it. Only within a spell does it always rise. */
export interface Spell {
  readonly times: number[];
  readonly values: number[];
  /** When it was forgotten or went to the end of time, or else `Infinity`. */
  until: number;
  /** Whether it went to the end of time, as it does when a bounded stream ends or a job is drained. */
  isFinal: boolean;
}

/** What the operator's watermark did. */
export interface Watermark {
  readonly spells: readonly Spell[];
  /** When there was none although the job was up. The last may end at `Infinity`. */
  readonly gaps: readonly Range[];
  /** When the final watermark of a bounded stream came, or `Infinity`. */
  readonly finalAt: number;
}

/** From `run.lag` if `run.watermarks` was not kept. Its samples may be thinned, and lack the final watermark. */
export function operatorWatermark(run: Run): Watermark {
  const exact = isKept(run, "watermarks");
  const table = exact ? run.watermarks : run.lag;
  const times = column(table, "processingTime");
  const values = column(table, "watermark");
  const scope = cells(table, "scope");
  const spells: Spell[] = [];
  const gaps: Range[] = [];
  let open: Spell | undefined;
  let noneSince: number | undefined = -Infinity;
  for (let row = 0; row < times.length; row++) {
    if (exact && scope(row) !== "operator") continue;
    const value = values[row];
    if (!(value > -Infinity)) noneSince ??= times[row];
    else if (noneSince !== undefined) {
      gaps.push([noneSince, times[row]]);
      noneSince = undefined;
    }
    if (Number.isFinite(value)) {
      if (!open) {
        open = { times: [], values: [], until: Infinity, isFinal: false };
        spells.push(open);
      }
      if (value === open.values[open.values.length - 1]) continue;
      open.times.push(times[row]);
      open.values.push(value);
    } else if (open) {
      open.until = times[row];
      open.isFinal = value === Infinity;
      open = undefined;
    }
  }
  if (noneSince !== undefined) gaps.push([noneSince, Infinity]);
  const uptimes = uptimesOf(run);
  return { spells, gaps: gaps.flatMap((gap) => within(gap, uptimes)), finalAt: endedAt(run) ?? Infinity };
}

/** The stretches between restarts. The first has no start, and the last no end. */
export function uptimesOf({ info: { restarts = [] } }: Run): Range[] {
  const starts = [-Infinity, ...restarts.map(({ resumedAt }) => resumedAt)];
  return starts.map((start, i) => [start, restarts[i]?.at ?? Infinity]);
}

/** The parts of a range that lie in any of some others. */
export function within([from, to]: Range, others: readonly Range[]): Range[] {
  const overlapping = others.filter(([start, end]) => Math.min(to, end) > Math.max(from, start));
  return overlapping.map(([start, end]) => [Math.max(from, start), Math.min(to, end)]);
}
