/** By subtask, the partitions that it reads. */
export type Assignment = readonly (readonly number[])[];

/**
 * By partition, the subtask that reads it. A restored job keeps the partitions of `saved` where they were, or at another
 * parallelism deals them out anew.
 */
export function ownersOf(
  partitions: number,
  parallelism: number,
  topic: string | null,
  saved: Assignment = [],
): number[] {
  // KafkaSourceEnumerator.getSplitOwner
  const first = topic === null ? 0 : (Math.imul(hashCode(topic), 31) & 0x7fffffff) % parallelism;
  const owners = Array.from({ length: partitions }, (_, partition) => (first + partition) % parallelism);
  const restored =
    saved.length === parallelism
      ? saved
      : dealAnew(
          saved.flatMap((own) => inSavedOrder(own, topic)),
          parallelism,
        );
  restored.forEach((own, subtask) => {
    for (const partition of own) if (partition < partitions) owners[partition] = subtask;
  });
  return owners;
}

/** Java's String.hashCode. */
function hashCode(text: string): number {
  let hash = 0;
  for (let at = 0; at < text.length; at++) hash = (Math.imul(hash, 31) + text.charCodeAt(at)) | 0;
  return hash;
}

/** The order in which Java's HashMap lists them. */
function inHashOrder(partitions: readonly number[], hashOf: (partition: number) => number): number[] {
  let buckets = 16;
  while (partitions.length > 0.75 * buckets) buckets *= 2;
  const bucketOf = (hash: number) => (hash ^ (hash >>> 16)) & (buckets - 1);
  return [...partitions].sort((a, b) => bucketOf(hashOf(a)) - bucketOf(hashOf(b)));
}

/** SourceReaderBase saves a subtask's splits from a HashMap of their ids. */
function inSavedOrder(partitions: readonly number[], topic: string | null): number[] {
  return inHashOrder(partitions, (partition) => hashCode(topic === null ? `${partition}` : `${topic}-${partition}`));
}

/** Kafka's consumer takes its partitions in turn from a HashMap of them (SubscriptionState.assignFromUser). */
export function inFetchOrder(partitions: readonly number[], topic: string | null): readonly number[] {
  if (topic === null) return partitions;
  const ofTopic = hashCode(topic);
  return inHashOrder(partitions, (partition) => (31 * (31 + partition) + ofTopic) | 0);
}

/** RoundRobinOperatorStateRepartitioner cuts the list into stretches, of which the first are one longer. */
function dealAnew(partitions: readonly number[], parallelism: number): Assignment {
  const each = Math.floor(partitions.length / parallelism);
  const longer = partitions.length % parallelism;
  const startOf = (subtask: number) => subtask * each + Math.min(subtask, longer);
  return Array.from({ length: parallelism }, (_, subtask) => partitions.slice(startOf(subtask), startOf(subtask + 1)));
}
