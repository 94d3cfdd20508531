// A real run is one more draw of a chaotic figure, so it often falls just outside the extremes of a few simulated ones.
import type { Range } from "./readings.js";

const CHANCE = { deviations: 4, records: 10, share: 0.05 };
const PEAK_MARGIN = 0.1;

/**
 * Which records are late depends on just where each tick falls, so two real runs differ as counts of random events do.
 * Large counts differ by a few percent more, as real subtasks take turns to trail.
 */
export function withChance({ min, max }: Range, records: number): Range {
  const { deviations, share } = CHANCE;
  const chance = (count: number) => Math.ceil(deviations * Math.sqrt(count) + share * count) + CHANCE.records;
  return { min: Math.max(0, min - chance(min)), max: Math.min(records, max + chance(max)) };
}

/** A peak depends on where a tick falls in a fetch, and a real fetch ends with a whole batch. */
export function withMargin({ min, max }: Range): Range {
  return { min: Math.floor(min * (1 - PEAK_MARGIN)), max: Math.ceil(max * (1 + PEAK_MARGIN)) };
}
