import type { Recording } from "../engine/log/recorded.js";
import type { TopicFacts } from "../plan/source.js";
import type { Collector } from "./collector.js";
import type { StoredColumn } from "./column.js";
import type { Roles } from "./roles.js";
import { createdTimes } from "./topic/added-partitions.js";
import { sizesOfRows } from "./topic/row-sizes.js";

/** The records that are replayed. `row` gives each one's place in the columns. */
interface Placed extends Pick<Recording, "partition" | "partitions" | "partitionNames" | "arrivalTime"> {
  readonly row: Int32Array;
}

/** What a backfill needs to know of the topic that a file is from. */
export function topicOf(collector: Collector, roles: Partial<Roles>, placed: Placed): TopicFacts {
  const { facts, sizes, added } = collector;
  const { row, partition, partitions, arrivalTime } = placed;
  if (sizes.isEmpty && row.length > 0) return ofRows(collector, roles, placed);
  const ownPartitions = roles.partition?.name === facts.partition || row.length === 0;
  const isPlaced = ownPartitions && partition !== undefined && placed.partitionNames === undefined;
  const kept = isPlaced ? countEach(partition, partitions) : [row.length];
  const arrivals = {
    length: row.length,
    partitionAt: (index: number) => partition?.[index],
    arrivalAt: (index: number) => arrivalTime[index],
  };
  return {
    topic: facts.topic,
    recordBytes: sizes.recordBytes({ partitions, ownPartitions: isPlaced, kept }),
    createdMs: ownPartitions ? createdTimes(added, partitions, arrivals) : undefined,
  };
}

/** Rows with a partition and an offset are an export of Kafka records, whose other columns are not all in the value. */
function ofRows({ columns }: Collector, roles: Partial<Roles>, { row, partition, partitions }: Placed) {
  const topics = roles.offset && columns.find(({ name }) => /^topic$/i.test(name));
  const inValue = columns.filter(({ name }) => roles.offset && /^(value|payload)\./.test(name));
  const others = columns.filter((column) => ![roles.partition, roles.offset, topics].includes(column));
  const fields = inValue.length > 0 ? inValue : others;
  const nameOf = ({ name }: StoredColumn) => (inValue.length > 0 ? name.slice(name.indexOf(".") + 1) : name);
  const sizes = sizesOfRows(row.length, (index) => {
    const cells = fields.map((column) => [nameOf(column), column.get(row[index])] as const);
    return {
      partition: partition?.[index],
      key: inValue.length > 0 ? roles.key?.get(row[index]) : undefined,
      value: Object.fromEntries(cells.filter(([, value]) => value !== null)),
    };
  });
  return {
    topic: topics && onlyText(topics, row),
    recordBytes: sizes.recordBytes({ partitions, ownPartitions: partition !== undefined }),
  };
}

function onlyText(column: StoredColumn, rows: Int32Array): string | undefined {
  const first = column.raw(rows[0]);
  return typeof first === "string" && rows.every((row) => column.raw(row) === first) ? first : undefined;
}

function countEach(partition: Int32Array, partitions: number): number[] {
  const counts = new Array<number>(partitions).fill(0);
  for (let index = 0; index < partition.length; index++) counts[partition[index]]++;
  return counts;
}
