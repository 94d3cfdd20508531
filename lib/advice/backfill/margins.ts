// A real run is one more draw of a chaotic figure, so it often falls just outside the extremes of a few simulated ones.
import type { Range } from "./readings.js";

const CHANCE = { deviations: 4, records: 10, leastShare: 0.05, mostShare: 0.5 };
const PEAK_MARGIN = 0.1;

/**
 * Which records are late depends on just where each tick falls, so two real runs differ as counts of random events do.
 * Large counts come in lumps, one for each tick, and so differ more the fewer ticks a run has. They differ by a few
 * percent in any case, as real subtasks take turns to trail.
 */
export function withChance(runs: readonly { count: number; ticks: number }[], records: number): Range {
  const ends = runs.flatMap(({ count, ticks }) => {
    const lumps = Math.min(CHANCE.mostShare, 1 / Math.sqrt(ticks)) * Math.min(count, records - count);
    const spread = CHANCE.deviations * Math.sqrt(count) + Math.max(CHANCE.leastShare * count, lumps);
    const chance = Math.ceil(spread) + CHANCE.records;
    return [count - chance, count + chance];
  });
  return { min: Math.max(0, Math.min(...ends)), max: Math.min(records, Math.max(...ends)) };
}

/** A peak depends on where a tick falls in a fetch, and a real fetch ends with a whole batch. */
export function withMargin({ min, max }: Range): Range {
  return { min: Math.floor(min * (1 - PEAK_MARGIN)), max: Math.ceil(max * (1 + PEAK_MARGIN)) };
}
