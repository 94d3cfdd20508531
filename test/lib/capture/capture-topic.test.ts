import { expect, test } from "vitest";
import { parseCapture, parseDump } from "../../../lib/capture/read.js";
import { boundedOutOfOrderness } from "../../../lib/index.js";
import { TEXT_SAMPLES } from "./samples.js";
import { batches, captureOf, jsonLines, kcat, record, T0 } from "./topic/samples.js";

const seen = (partition: number, offset: number, afterMs: number) => record(partition, offset, { seen: T0 + afterMs });
const grown = (at: unknown, ...more: object[]) =>
  captureOf([seen(0, 0, 0), { event: "partitions", count: 4, at }, ...more], { follow: true });
const factsOf = async (text: string, options = {}) => (await parseDump(text, options)).source.read([]).topicFacts;
const exported = (...topics: string[]) =>
  jsonLines(topics.map((topic, offset) => ({ topic, partition: 0, offset, timestamp: T0, value: '{"n":1}' })));

test.each([
  ["tidemark-capture", "payments"],
  ["kcat", "page-views"],
  ["kafka-dump-log", "page-views"],
  ["rpk", "t"],
  ["kafka-console-consumer", null],
  ["csv", null],
])("the topic of %s is %s, whatever the source is named", async (format, topic) => {
  const data = await parseCapture(TEXT_SAMPLES[format], { name: "mine" });
  expect(data.capture.topic).toBe(topic);
  expect(data.run().records.array("source")[0]).toBe("mine");
});

test("the console consumer's topic is taken from a command that was copied with its output", async () => {
  const command = "$ kafka-console-consumer.sh --bootstrap-server b:9092 \\\n  --topic page.views --from-beginning\n";
  expect((await parseCapture(command + TEXT_SAMPLES["kafka-console-consumer"])).capture.topic).toBe("page.views");
});

test("an export of Kafka records names its topic if it has only one, and a user's own column names none", async () => {
  const topicOf = async (text: string) => (await parseCapture(text)).capture.topic;
  expect(await topicOf(exported("a", "a"))).toBe("a");
  expect(await topicOf(exported("a", "b"))).toBeNull();
  expect(await topicOf(`topic,ts\nsport,${T0}\n`)).toBeNull();
});

test("a partition is added when the capture noticed it, or with its first record if that is sooner", async () => {
  const appended = record(3, 0, { timestamp: T0 + 4500, timestampType: "LogAppendTime", seen: T0 + 5010 });
  const text = grown(T0 + 5000, seen(2, 0, 9000), appended);
  const { capture } = await parseCapture(text, { partitions: 5 });
  expect(capture.addedPartitions).toEqual([
    { partition: 2, createdAt: T0 + 5000 },
    { partition: 3, createdAt: T0 + 4500 },
  ]);
  expect(capture.choices.join()).toContain("gained 2 partitions during the capture: 2 at 2024-12-08 00:00:05");
  expect((await factsOf(text)).get("orders").createdMs).toEqual([-Infinity, -Infinity, T0 + 5000, T0 + 4500]);
});

test.each([undefined, -1, T0 / 1000, 1e300, "soon", null])(
  "noticed at %j, it is added with its first record",
  async (at) => {
    const { capture } = await parseCapture(grown(at, seen(2, 0, 9000)));
    expect(capture).toMatchObject({ partitions: 4, addedPartitions: [{ partition: 2, createdAt: T0 + 9000 }] });
  },
);

test("added partitions say nothing of another column that is chosen as the partition", async () => {
  const text = grown(T0 + 5000, seen(2, 3, 9000));
  expect((await parseCapture(text, { partition: "offset" })).capture.addedPartitions).toEqual([]);
  expect((await factsOf(text, { partition: "offset" })).get("orders").createdMs).toBeUndefined();
});

test("a dump keeps each topic's sizes apart", async () => {
  const measured = (topic: string, bytes: number) => captureOf([batches(0, [bytes], [1]), record(0, 0)], { topic });
  const captures = await factsOf(measured("a", 100) + measured("b", 300));
  expect(captures.get("a").recordBytes).toMatchObject({ byPartition: [100, 100], measured: true });
  expect(captures.get("b").recordBytes).toMatchObject({ byPartition: [300, 300], measured: true });

  const mixed = await factsOf(jsonLines([kcat(0, 0, "x".repeat(200)), kcat(0, 0, "x".repeat(500), { topic: "b" })]));
  expect([...mixed].map(([topic, { recordBytes }]) => [topic, Math.round(recordBytes.byPartition[0])])).toEqual([
    ["orders", 211],
    ["b", 512],
  ]);
});

test("the last batch of one topic in kafka-dump-log's output does not count for the next", async () => {
  const text = TEXT_SAMPLES["kafka-dump-log"].replaceAll("page-views-1", "clicks-0");
  const facts = await factsOf(text);
  expect(facts.get("page-views").recordBytes.byPartition[0]).toBe(429 / 3);
  expect(facts.get("clicks").recordBytes.byPartition).toEqual([228]);
});

test.each(Object.keys(TEXT_SAMPLES))("a dump of %s has a size for each partition of its topic", async (format) => {
  const { records, partitions, topicFacts } = (await parseDump(TEXT_SAMPLES[format])).source.read([]);
  const { byPartition } = topicFacts.get(records[0].topic).recordBytes;
  expect(byPartition.filter((bytes) => bytes > 10 && bytes < 300)).toHaveLength(partitions.get(records[0].topic) ?? 1);
});

test("a replay reads an added partition once the job has discovered it", async () => {
  const data = await parseCapture(grown(T0 + 5000, seen(2, 0, 9000), seen(0, 1, 90_000)));
  const { records } = data.read({ discoveryInterval: "1m" }).run();
  expect(Array.from(records.array("processingTime"), (ms: number) => ms - T0)).toEqual([0, 60_000, 90_000]);
});

test("a backfill takes as many records of each partition as its batches put in a fetch", async () => {
  const sizes = [batches(0, [1 << 20], [4]), batches(1, [1 << 20], [2])];
  const rows = [0, 1, 2, 3, 4, 5].flatMap((offset) => [record(0, offset), record(1, offset)]);
  const run = (await parseCapture(captureOf([...sizes, ...rows]))).read({ backlog: "all" }).run();
  expect(run.records.array("partition").join("")).toBe("000011001111");
  expect(run.assumptions.join()).toContain("measured from 2 record batches");
});

test("the topic, and not the source's name, decides which subtask reads partition 0", async () => {
  const data = await parseCapture(captureOf([record(0, 0)], { topic: "even" }), { name: "orders" });
  const { watermarks } = data.read({ parallelism: 4 }).watermark(boundedOutOfOrderness(0)).run();
  expect(watermarks.objects().find((row) => row.scope === "partition" && row.partition === 0).subtask).toBe(2);
});
