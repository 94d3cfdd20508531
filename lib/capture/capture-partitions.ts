import { columnarPayload } from "../engine/log/payload.js";
import { MAX_PARTITIONS } from "../plan/limits.js";
import { readPartitions } from "../stream/partitions.js";
import { show } from "../time/show.js";
import type { StoredColumn } from "./column.js";

/** The partitions of these rows of a column. */
export function place(
  row: Int32Array,
  column: StoredColumn | undefined,
  declared: number | undefined,
  choices: string[],
) {
  // Numbers too large for partitions, such as device ids, are names.
  const asNames =
    column !== undefined && declared === undefined && row.some((at) => column.number(at) >= MAX_PARTITIONS);
  const read = (index: number): unknown => (asNames ? `#${String(column.raw(row[index]))}` : column?.raw(row[index]));
  const rows = { ...columnarPayload(["partition"], () => read), length: row.length, typed: () => null };
  return readPartitions(
    rows,
    column ? "partition" : null,
    declared,
    choices,
    `The partition column ${show(column?.name)}`,
  );
}
