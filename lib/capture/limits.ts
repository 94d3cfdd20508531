import { formatCount } from "../text/words.js";

/** Characters in one row: about sixteen times what a broker accepts by default. */
export const MAX_ROW_LENGTH = 16_000_000;

/** Columns, each nested field counting as one. */
export const MAX_COLUMNS = 2000;

/** Levels of nesting that become columns. What lies deeper is kept whole. */
export const MAX_DEPTH = 8;

/** Bytes held for a file's values. */
export const MAX_STORED_BYTES = 4_000_000_000;

/** A Parquet or Arrow file that comes gzipped or on stdin has to be held whole. */
export const MAX_BUFFERED_BYTES = 1_000_000_000;

/** The characters of its text that a capture keeps beside its columns, so that `sql.replay` can decode them. */
export const MAX_KEPT_LENGTH = 64_000_000;

/** A dump's records are objects, several for each, and these many fit Node's default heap. */
const MAX_DUMP_RECORDS = 1_000_000;
export const MAX_DUMP_LENGTH = 400_000_000;

export function checkColumnCount(count: number): void {
  if (count > MAX_COLUMNS)
    throw pastLimit("The file", MAX_COLUMNS, "columns", "Keep only the fields you need, with jq or cut.");
}

/** `held` records are there already, and one more has come. */
export function checkDumpSize(held: number): void {
  if (held >= MAX_DUMP_RECORDS) throw pastLimit("The dump", MAX_DUMP_RECORDS, "records", "Dump a shorter stretch.");
}

export function pastLimit(what: string, limit: number, unit: string, remedy: string): RangeError {
  return new RangeError(`${what} is past the limit of ${formatCount(limit)} ${unit}. ${remedy}`);
}
