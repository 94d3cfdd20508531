import { mistakenUnit } from "../time/units.js";
import type { Feed, Producer } from "./source.js";

function toMilliseconds(time: number): number {
  return Math.floor(time * (mistakenUnit(time)?.ms ?? 1));
}

/** Converts each time that is in the wrong unit. Arrival times are, if they were derived from event times. */
export function rescaled(producer: Producer): Producer {
  return { ...producer, open: (settings) => rescaledFeed(producer.open(settings)) };
}

function rescaledFeed(feed: Feed): Feed {
  const { partitions, finite, payload, key, startMs, topic, recordBytes, replayed } = feed;
  const log = { ...feed.log };
  return {
    partitions,
    finite,
    payload,
    key,
    log,
    topic,
    recordBytes,
    replayed,
    startMs: startMs && toMilliseconds(startMs),
    fill(timeMs) {
      feed.fill(timeMs);
      const { length, partition, eventTime, arrivalTime, visibleTime } = feed.log;
      const isCopied = length === log.length && log.eventTime !== eventTime;
      if (isCopied) return;
      log.length = length;
      log.partition = partition;
      log.eventTime = eventTime.map(toMilliseconds);
      log.arrivalTime = arrivalTime.map(toMilliseconds);
      log.visibleTime = visibleTime.map(toMilliseconds);
    },
  };
}
