// What can be read off a real job. Only its pace and its times go into a prediction.
import { rangeOf, type Range } from "./comparison.js";
import type { Journal, Reader } from "./flink-job.js";
import type { Arrival } from "./model.js";
import type { Event } from "./traffic.js";

const STRETCHES = 5;

export const paceOf = (records: number, durationMs: number) => (records * 1000) / Math.max(1, durationMs);

/**
 * The lowest and highest pace of any subtask over a fifth of its records, as a graph of its throughput would show.
 * A subtask that starts after the others is slow in its first fifth.
 */
export function pacesOf(readers: readonly Reader[]): Range {
  const startedAt = firstReadOf(readers).min;
  const paces = readers.flatMap(({ times }) => {
    const length = Math.floor((times.length - 1) / STRETCHES);
    const edge = (index: number) => (index === 0 ? startedAt : times[index * length]);
    return Array.from({ length: STRETCHES }, (_, index) => paceOf(length, edge(index + 1) - edge(index)));
  });
  const { min, max } = rangeOf(paces);
  return { min: Math.floor(min), max: Math.ceil(max) };
}

/** The longest that any of these records took from the broker to the window. */
export function latencyOf({ handledAt }: Journal, arrivals: readonly Arrival[]): number {
  return rangeOf(arrivals.map(({ id, arrivalTime }) => handledAt[id] - arrivalTime)).max;
}

export const firstReadOf = (readers: readonly Reader[]) => rangeOf(readers.flatMap(({ times }) => times.slice(0, 1)));
export const lastReadOf = (readers: readonly Reader[]) => rangeOf(readers.flatMap(({ times }) => times.slice(-1)));

/** The furthest that the highest event time read was ahead of the window's watermark, once it had one. */
export function peakLagOf({ readers, watermarks }: Journal, events: readonly Event[]): number {
  const reads = readers.flatMap(({ ids, times }) => ids.map((id, i) => ({ at: times[i], eventTime: events[id].ms })));
  const changes = [...reads, ...watermarks].sort((a, b) => a.at - b.at);
  let highest = -Infinity;
  let watermark = -Infinity;
  let peak = 0;
  for (const change of changes) {
    if ("watermark" in change) watermark = Math.max(watermark, change.watermark);
    else highest = Math.max(highest, change.eventTime);
    if (watermark > -Infinity) peak = Math.max(peak, highest - watermark);
  }
  return peak;
}

/** By partition, the subtask that read it. */
export function ownersOf(readers: readonly Reader[], events: readonly Event[]): number[] {
  const owners: number[] = [];
  for (const { subtask, ids } of readers) for (const id of ids) owners[events[id].partition] = subtask;
  return owners;
}

/** How many records of one partition a subtask read before it first turned to another. */
export function fetchSizeOf({ ids }: Reader, events: readonly Event[]): number {
  return ids.findIndex((id) => events[id].partition !== events[ids[0]].partition);
}
