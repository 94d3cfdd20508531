// A sample that is read in one fetch, or before the first watermark, passes any backfill. So does a job with an idle
// timeout, until someone gives it a slow map. These readings put both to the test.
import type { Reading } from "./readings.js";
import { longestIntervalOf, type SetUp } from "./set-up.js";
import { fetchSizesOf } from "./trials.js";

const ENOUGH_FETCHES = 4;
const ENOUGH_TICKS = 10;

/** Records a second. A map chained to the source held a real job to this pace. */
export const SLOW_JOB = 2000;

/** How many times as long the topics would have to be for several fetches of a partition, and several watermarks. */
export function timesTooShort({ plan, trials }: SetUp, reading: Reading): number {
  const intervalMs = longestIntervalOf(plan);
  const times = trials.topics.map((topic) => {
    const { records, lengths, parallelism } = topic;
    const sizes = fetchSizesOf(topic, reading);
    const pace = topic.throughput ?? reading.throughput;
    if (records === 0 || !sizes || pace === Infinity) return 1;
    const forFetches = (ENOUGH_FETCHES * Math.max(...sizes)) / Math.max(...lengths);
    const forTicks = (((ENOUGH_TICKS * intervalMs) / 1000) * pace * Math.min(parallelism, lengths.length)) / records;
    // The model's fetch is that many times shorter, and cannot be under one record.
    return Math.min(Math.max(forFetches, forTicks), ...sizes);
  });
  return Math.max(1, Math.round(Math.max(...times)));
}

/** At the slowest pace, where most watermarks and idle timeouts fall within a fetch. */
export function readingsBeyond(prepared: SetUp, mayGoIdle: boolean): Reading[] {
  const { unknowns, trials } = prepared;
  const { min, max } = unknowns.throughput;
  const lengthened = (throughput: number, fetchFactor: number): Reading => {
    const reading = { throughput, fetchFactor, backPressure: false };
    return { ...reading, timesLonger: timesTooShort(prepared, reading) };
  };
  const longer = [1, ...unknowns.fetchFactors.filter((factor) => factor > 1)]
    .map((fetchFactor) => lengthened(min, fetchFactor))
    .filter(({ timesLonger }) => timesLonger !== 1);
  const mayBeBusy = trials.topics.some(({ throughput, backPressure }) => throughput === null && backPressure !== true);
  return mayGoIdle && mayBeBusy && min < max ? [...longer, lengthened(SLOW_JOB, 1)] : longer;
}
