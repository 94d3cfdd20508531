import type { RecordBytes, TopicFacts } from "../../plan/source.js";
import type { Contents } from "./dump.js";

/**
 * What a table's data tells of its topics, by the table's own partitions. `firstOf` has the number of each topic's
 * first. `recordsPerRow` turns a record's size into a row's, since a fetch is counted in rows.
 */
export function topicFactsOf(
  contents: readonly Contents[],
  firstOf: ReadonlyMap<string | undefined, number>,
  recordsPerRow: number,
): TopicFacts {
  const topics = new Set(contents.flatMap(({ partitions }) => [...partitions.keys()]));
  const byTopic = new Map(contents.flatMap(({ topicFacts = [] }) => [...topicFacts]));
  const sizes: number[] = [];
  const created: number[] = [];
  const bases: RecordBytes[] = [];
  for (const [topic, { recordBytes, createdMs }] of byTopic) {
    const first = firstOf.get(topic) ?? 0;
    recordBytes?.byPartition.forEach((bytes, partition) => (sizes[first + partition] = bytes * recordsPerRow));
    createdMs?.forEach((timeMs, partition) => (created[first + partition] = timeMs));
    if (recordBytes) bases.push(recordBytes);
  }
  const recordBytes = {
    byPartition: Array.from(sizes, (bytes = 0) => bytes),
    measured: bases.every(({ measured }) => measured),
    basis: [...new Set(bases.map(({ basis }) => basis))].join(" "),
  };
  return {
    topic: topics.size === 1 ? [...topics][0] : undefined,
    recordBytes: bases.length > 0 ? recordBytes : undefined,
    createdMs: created.length > 0 ? Array.from(created, (timeMs = -Infinity) => timeMs) : undefined,
  };
}
