import { timeOf } from "../../plan/history.js";
import type { Stall } from "../../plan/source.js";

/** The stretches of time in which back pressure lets a source read nothing. */
export class Stalls {
  /** In order, and none touches the next. */
  readonly stretches: { readonly fromMs: number; untilMs: number }[] = [];

  constructor(stalls: readonly Stall[], jobStartMs: number) {
    const timed = stalls.map(({ at, durationMs }) => ({ fromMs: timeOf(at, jobStartMs), durationMs }));
    for (const { fromMs, durationMs } of timed.sort((a, b) => a.fromMs - b.fromMs)) {
      const last = this.stretches.at(-1);
      if (last && fromMs <= last.untilMs) last.untilMs = Math.max(last.untilMs, fromMs + durationMs);
      else this.stretches.push({ fromMs, untilMs: fromMs + durationMs });
    }
  }

  /** The first time from `timeMs` on at which the source may read. */
  freeAt(timeMs: number): number {
    const { stretches } = this;
    for (let i = 0; i < stretches.length && stretches[i].fromMs <= timeMs; i++)
      if (timeMs < stretches[i].untilMs) return stretches[i].untilMs;
    return timeMs;
  }

  /** How much of the time between the two it is stalled. */
  between(sinceMs: number, timeMs: number): number {
    let total = 0;
    for (const { fromMs, untilMs } of this.stretches)
      total += Math.max(0, Math.min(untilMs, timeMs) - Math.max(fromMs, sinceMs));
    return total;
  }
}
