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

/** What a dump may hold. A replay makes several objects of each record, so this depends on the heap. */
export interface DumpLimits {
  readonly records: number;
  readonly characters: number;
}

/** A browser does not tell its heap. This is Node's on a machine of 8 GB. */
const USUAL_HEAP_BYTES = 2_000_000_000;

export function dumpLimits(heapBytes = USUAL_HEAP_BYTES): DumpLimits {
  const thousands = (count: number) => Math.floor(count / 1000) * 1000;
  return { records: thousands(heapBytes / 2500), characters: thousands(heapBytes / 10) };
}

export function checkColumnCount(count: number): void {
  if (count > MAX_COLUMNS)
    throw pastLimit("The file", MAX_COLUMNS, "columns", "Keep only the fields you need, with jq or cut.");
}

export function checkDumpSize(unit: keyof DumpLimits, count: number, limits: DumpLimits): void {
  if (count <= limits[unit]) return;
  const remedy = "Dump a shorter stretch, or give Node a larger heap: NODE_OPTIONS=--max-old-space-size=16000.";
  throw pastLimit("The dump", limits[unit], unit, remedy);
}

export function pastLimit(what: string, limit: number, unit: string, remedy: string): RangeError {
  return new RangeError(`${what} is past the limit of ${formatCount(limit)} ${unit}. ${remedy}`);
}
