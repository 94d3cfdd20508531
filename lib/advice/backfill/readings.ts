// The ways in which real jobs read a full topic. Losses do not rise or fall steadily with any of them, since ticks and
// fetches beat against each other, so a range needs runs between its ends too.
import { BACKFILL_PACE } from "../../plan/backfill.js";
import type { Topic } from "./topics.js";

export interface Range {
  readonly min: number;
  readonly max: number;
}

/** One way of reading. */
export interface Reading {
  /** For the sources that set none of their own. */
  readonly throughput: number;
  /** How many times as long as its topic's a fetch is. */
  readonly fetchFactor: number;
  /** For the sources that do not say. */
  readonly backPressure: boolean;
  /** Set if every other subtask is slower: the first of them, and by what its pace is multiplied. */
  readonly slow?: { readonly subtask: 0 | 1; readonly factor: number };
  /** Set if the records stand for a topic this many times as long. */
  readonly timesLonger?: number;
}

/** What is not known of a job's reading. */
export interface Unknowns {
  readonly throughput: Range;
  /** The fetches to try besides the topic's own, as multiples of it. */
  readonly fetchFactors: readonly number[];
  /** Whether back pressure could make a difference. */
  readonly backPressure: boolean;
}

export const REALISTIC_PACE: Range = { min: BACKFILL_PACE.slowest, max: BACKFILL_PACE.fastest };

/**
 * How far off an estimated fetch may be. lz4 made the fetches of JSON records about ten times as long, and a file may
 * hold only a few of each record's fields.
 */
export const ESTIMATE_FACTORS = [10, 0.1];

/** No subtask is taken to read at under half of another's pace. */
const SLOWEST_SUBTASK = 0.5;
/** Subtasks start at different times and share cores, so at the same mean pace one can trail by a round of fetches. */
const ROUNDS_BEHIND = 2;

export function readingsOf(topics: readonly Topic[], unknowns: Unknowns): Reading[] {
  const { min, max } = unknowns.throughput;
  const factor = slowFactorOf(topics, unknowns.throughput);
  return fetchFactorsOf(topics, unknowns).flatMap((fetchFactor) => {
    const at = (throughput: number): Reading => ({ throughput, fetchFactor, backPressure: false });
    // Short fetches lose least and hold least, so they only set the lower end of a range.
    if (fetchFactor < 1) return [...new Set([min, max])].map(at);
    const readings = pacesIn(unknowns.throughput).map(at);
    // An idle timeout has most time to run at the slowest pace, so that is where stopping it matters most.
    if (unknowns.backPressure) readings.push({ ...at(min), backPressure: true });
    if (factor < 1) {
      readings.push({ ...at(Math.min(max, Math.round(min / factor))), slow: { subtask: 0, factor } });
      readings.push({ ...at(max), slow: { subtask: 1, factor } });
    }
    return readings;
  });
}

/** By what a slow subtask's pace is multiplied, or 1 if no source has two subtasks that read. */
function slowFactorOf(topics: readonly Topic[], { min, max }: Range): number {
  const factors = topics
    .filter(({ parallelism, lengths }) => parallelism > 1 && lengths.length > 1 && max < Infinity)
    .map(({ fetchSizes, lengths }) => 1 - (ROUNDS_BEHIND * (fetchSizes?.[0] ?? 0)) / Math.max(...lengths));
  return factors.length === 0 ? 1 : Math.max(SLOWEST_SUBTASK, Math.min(min / max, ...factors));
}

function pacesIn({ min, max }: Range): number[] {
  if (min === max) return [min];
  const between = (low: number, high: number) => Number(Math.sqrt(low * high).toPrecision(3));
  const { usual } = BACKFILL_PACE;
  const middle = min < usual && usual < max ? usual : between(min, max);
  const paces = [min, between(min, middle), middle, between(middle, max), max];
  return [...new Set(paces)].filter((pace) => pace >= min && pace <= max);
}

/** Two sizes read alike if each holds a whole partition, or if there is only one partition. */
function fetchFactorsOf(topics: readonly Topic[], { fetchFactors }: Unknowns): number[] {
  const differs = (factor: number) =>
    topics.some(
      ({ fetchSizes, lengths }) =>
        lengths.length > 1 && fetchSizes && Math.max(...lengths) > Math.min(...fetchSizes) * Math.min(1, factor),
    );
  return [1, ...fetchFactors.filter(differs)];
}
