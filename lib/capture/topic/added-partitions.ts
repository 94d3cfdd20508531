import { formatCount, instant, listed } from "../../text/words.js";

/** When a capture noticed each partition that was added while it followed. Infinity if the file's time is damaged. */
export type Noticed = ReadonlyMap<number, number>;

interface Arrivals {
  readonly length: number;
  partitionAt(index: number): number | undefined;
  arrivalAt(index: number): number | undefined;
}

/** When each partition came into being, or undefined if all were there from the start. */
export function createdTimes(noticed: Noticed, partitions: number, arrivals: Arrivals): number[] | undefined {
  if (noticed.size === 0) return undefined;
  const createdMs = Array.from({ length: partitions }, (_, partition) => noticed.get(partition) ?? -Infinity);
  // A capture notices a partition some time after it is made, and its first records may be older than that.
  for (let index = 0; index < arrivals.length; index++) {
    const partition = arrivals.partitionAt(index) ?? 0;
    const arrivalMs = arrivals.arrivalAt(index) ?? Infinity;
    if (arrivalMs < createdMs[partition]) createdMs[partition] = arrivalMs;
  }
  if (!createdMs.some(Number.isFinite)) return undefined;
  return createdMs.map((ms) => (ms === Infinity ? -Infinity : ms));
}

export function addedPartitions(createdMs: readonly number[] = []): { partition: number; createdAt: number }[] {
  const all = createdMs.map((createdAt, partition) => ({ partition, createdAt }));
  return all.filter(({ createdAt }) => createdAt > -Infinity);
}

export function describeAdded(createdMs?: readonly number[]): string[] {
  const added = addedPartitions(createdMs).map(({ partition, createdAt }) => `${partition} at ${instant(createdAt)}`);
  if (added.length === 0) return [];
  return [`The topic gained ${formatCount(added.length, "partition")} during the capture: ${listed(added, 4)}.`];
}
