import { formatCount } from "../text/words.js";

/** Records in one source's log. */
export const MAX_RECORDS = 50_000_000;

/** Records from one generated source, in a run that does not keep them. They are numbered in 32 bits. */
export const MAX_UNKEPT_RECORDS = 2_000_000_000;

/** The remedy for a generated source that passes either limit. */
export const GENERATE_LESS = "Lower the rate, the backlog or the duration";

export const MAX_PARTITIONS = 10_000;

/** Flink's own upper bound for the number of key groups, and so for parallelism. */
export const MAX_PARALLELISM = 32_768;

/** Each failover runs the job again up to its checkpoint. */
export const MAX_RESTARTS = 100;

export const MAX_WINDOWS_PER_RECORD = 100_000;

/** Characters in one SQL script. */
export const MAX_SQL_LENGTH = 5_000_000;

export function checkRecordCount(where: string, records: number, remedy: string, most = MAX_RECORDS): void {
  if (records <= most) return;
  const [count, limit] = [formatCount(Math.round(records)), formatCount(most)];
  throw new RangeError(`${where}: ${count} records is past the limit of ${limit} in one run. ${remedy}`);
}
