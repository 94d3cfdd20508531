import { randomBytes } from "node:crypto";

export interface Size {
  /** The size of a record's JSON. Default 200. */
  bytes?: number;
  /** The share of the padding that is random, and so cannot be compressed. Default 0. */
  noise?: number;
}

export interface Traffic extends Size {
  seed: number;
  count: number;
  spanMs: number;
  /** Each partition's share of the records. */
  weights: number[];
  /** The mean of the records' exponential delays. Default 2 s. */
  delayMs?: number;
  /** The share of records that are 15 to 30 s old instead. */
  stragglers?: number;
  /** How many records come in a burst at the start, all with the same time. None of them can be late. */
  burst?: number;
}

export interface Event {
  /** Its position in the traffic. */
  id: number;
  partition: number;
  key: number;
  /** When it is written. */
  at: number;
  /** Its event time. */
  ms: number;
}

/** When all traffic starts. Live traffic has these event times too, and only arrives today. */
export const PAST = Date.parse("2024-12-08T00:00:00Z");
const KEYS = 100;

export function eventsOf(traffic: Traffic): Event[] {
  const { seed, count, spanMs, weights, delayMs = 2000, stragglers = 0, burst = 0 } = traffic;
  const next = mulberry32(seed);
  return Array.from({ length: count }, (_, id) => {
    const partition = pick(weights, next());
    const key = Math.floor(next() * KEYS);
    if (id < burst) return { id, partition, key, at: PAST, ms: PAST };
    const at = PAST + Math.floor(((id - burst) * spanMs) / (count - burst));
    const usualDelay = -delayMs * Math.log(1 - next());
    const draw = next();
    const delay = draw < stragglers ? 15_000 * (1 + draw / stragglers) : usualDelay;
    return { id, partition, key, at, ms: at - Math.floor(delay) };
  });
}

export function toJson({ id, partition, key, ms }: Event, { bytes = 200, noise = 0 }: Size = {}): string {
  const length = bytes - JSON.stringify({ id, partition, key, ms, padding: "" }).length;
  const random = noise === 0 ? "" : randomBytes(Math.floor((length * noise) / 2)).toString("hex");
  return JSON.stringify({ id, partition, key, ms, padding: random.padEnd(length, "x") });
}

function pick(weights: number[], draw: number): number {
  let left = draw * weights.reduce((sum, weight) => sum + weight);
  for (const [index, weight] of weights.entries()) {
    left -= weight;
    if (left < 0) return index;
  }
  return weights.length - 1;
}

function mulberry32(seed: number): () => number {
  return () => {
    seed = (seed + 0x6d2b79f5) | 0;
    let t = Math.imul(seed ^ (seed >>> 15), 1 | seed);
    t = (t + Math.imul(t ^ (t >>> 7), 61 | t)) ^ t;
    return ((t ^ (t >>> 14)) >>> 0) / 2 ** 32;
  };
}
