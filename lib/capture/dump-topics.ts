import type { Contents, DumpRecord } from "../sql/replay/dump.js";
import { createdTimes, describeAdded, type Noticed } from "./topic/added-partitions.js";
import { sizesOfRows } from "./topic/row-sizes.js";
import type { TopicSizes } from "./topic/sizes.js";

/** What a Kafka tool's output told of one topic, besides its records. */
export interface Told {
  readonly sizes: TopicSizes;
  readonly added: Noticed;
}

/** Adds what a backfill needs to know of each topic. `ownPartitions` is false if the user chose another column. */
export function withTopicFacts(
  contents: Contents,
  told: ReadonlyMap<string | undefined, Told>,
  ownPartitions: boolean,
): Contents {
  const notes = [...contents.notes];
  const entries = Array.from(byTopic(contents), ([topic, records]) => {
    const partitions = contents.partitions.get(topic) ?? 1;
    const { sizes, added } = told.get(topic) ?? {};
    const isTold = sizes !== undefined && !sizes.isEmpty;
    const recordBytes = isTold
      ? sizes.recordBytes({ partitions, ownPartitions })
      : sizesOfRows(records.length, (row) => records[row]).recordBytes({ partitions, ownPartitions: true });
    const arrivals = {
      length: records.length,
      partitionAt: (index: number) => records[index].partition,
      arrivalAt: (index: number) => records[index].arrivalMs,
    };
    const createdMs = added && ownPartitions ? createdTimes(added, partitions, arrivals) : undefined;
    notes.push(...describeAdded(createdMs));
    return [topic, { recordBytes, createdMs }] as const;
  });
  return { ...contents, notes, topicFacts: new Map(entries) };
}

function byTopic({ partitions, records }: Contents): Map<string | undefined, DumpRecord[]> {
  const groups = new Map(Array.from(partitions.keys(), (topic) => [topic, [] as DumpRecord[]]));
  for (const record of records) {
    const group = groups.get(record.topic);
    if (group) group.push(record);
    else groups.set(record.topic, [record]);
  }
  return groups;
}
