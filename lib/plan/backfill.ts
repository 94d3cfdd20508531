/**
 * Records a second that one source subtask reads from a full topic when nothing holds it up. The two ends were seen on a
 * free-running Flink, with JSON records of 200 bytes. The usual one is near their geometric mean.
 */
export const BACKFILL_PACE = { slowest: 15_000, usual: 50_000, fastest: 190_000 } as const;

/** The default of Kafka's `max.partition.fetch.bytes`. */
export const FETCH_BYTES = 2 ** 20;

/**
 * How far the fetcher thread of a Kafka source is ahead of the task: three to four polls of `max.poll.records`, which is
 * 500. A pause does not stop those records.
 */
export const READ_AHEAD_RECORDS = 1750;

/** The default of the Kafka source's `partition.discovery.interval.ms`. */
export const DEFAULT_DISCOVERY_INTERVAL_MS = 300_000;
