import { boundedOutOfOrderness, tumble, type ReadOptions, type Run, type Stream } from "../../../lib/index.js";
import type { Setup } from "./setup.js";

export type Topic = Stream<Record<string, unknown>>;

/** A captured record. */
export interface Arrival {
  id: number;
  partition: number;
  key: number;
  eventTime: number;
  arrivalTime: number;
}

/** The job as a user would write it for Tidemark. It is not told how slow the map or the sink was meant to be. */
export function modelOf(topic: Topic, setup: Setup, read: ReadOptions = {}) {
  const { parallelism, idleMs, maxDriftMs, discoveryMs, afterSource } = setup;
  const strategy = boundedOutOfOrderness(setup.boundMs)
    .emitEvery(setup.intervalMs)
    .withIdleness(idleMs ?? null)
    .withAlignment(maxDriftMs === undefined ? null : { maxDrift: maxDriftMs });
  return topic
    .read({ parallelism, discoveryInterval: discoveryMs, ...read })
    .watermark(strategy, { afterSource })
    .keyBy("value.key")
    .window(tumble(setup.windowMs));
}

export function arrivalsOf(topic: Topic): Arrival[] {
  return topic
    .run()
    .records.objects()
    .map(({ partition, eventTime, arrivalTime, ...payload }: any) => ({
      id: payload["value.id"],
      key: payload["value.key"],
      partition,
      eventTime,
      arrivalTime,
    }));
}

export const droppedIn = (run: Run) => new Set<number>(run.dropped.array("value.id"));

/** The windows that fired more than once, each as its key and start. */
export function firedTwice(firings: readonly { key: unknown; start: number }[]): Set<string> {
  const once = new Set<string>();
  const twice = new Set<string>();
  for (const { key, start } of firings) {
    const window = `${key} ${start}`;
    if (once.has(window)) twice.add(window);
    once.add(window);
  }
  return twice;
}
