import type { Run } from "../../tables/run.js";
import { cells, column } from "./view.js";

/** For each row of `run.records`, 1 if a failover made the job read it again. There are none if no failover did. */
export function rereadRows({ info, records }: Run): Uint8Array | undefined {
  if (!info.restarts?.some(({ readAgain }) => readAgain > 0)) return undefined;
  const source = cells(records, "source");
  const partitions = column(records, "partition");
  const offsets = column(records, "offset");
  const highestBySource = new Map<unknown, number[]>(info.sources.map(({ name }) => [name, []]));
  const flags = new Uint8Array(offsets.length);
  for (let row = 0; row < flags.length; row++) {
    const highest = highestBySource.get(source(row)) ?? [];
    if (offsets[row] <= highest[partitions[row]]) flags[row] = 1;
    else highest[partitions[row]] = offsets[row];
  }
  return flags;
}
