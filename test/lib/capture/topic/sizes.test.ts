import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { parseCapture } from "../../../../lib/capture/read.js";
import { fixture, TEXT_SAMPLES } from "../samples.js";
import { batches, captureOf, jsonLines, kcat, MIB, record, T0 } from "./samples.js";

const sizesOf = async (data, options = {}) => (await parseCapture(data, options)).capture.recordBytes;
const times = <T>(length: number, make: (i: number) => T) => Array.from({ length }, (_, i) => make(i));
const BOTH = [record(0, 0), record(1, 0)];

describe("measured sizes", () => {
  test("are each partition's bytes over its records, markers included", async () => {
    const events = [batches(0, [1000, 78], [10, 0]), batches(1, [300], [1]), batches(0, [922], [10])];
    expect(await sizesOf(captureOf([...events, ...BOTH]))).toEqual({
      byPartition: [100, 300],
      measured: true,
      basis: "A record takes about 200 bytes of a fetch, measured from 4 record batches as the broker stores them.",
    });
  });

  test.each([
    ["only whole batches fit in a fetch", 400_000, 200],
    ["a batch that is larger than a fetch comes whole", 3_000_000, 100],
  ])("%s", async (_, bytes, inFetch) => {
    const event = batches(0, Array(5).fill(bytes), Array(5).fill(100));
    expect(MIB / (await sizesOf(captureOf([event, ...BOTH]))).byPartition[0]).toBeCloseTo(inFetch);
  });

  test("a partition with no batch that holds a record gets the topic's mean", async () => {
    const text = captureOf([batches(0, [500], [5]), batches(1, [78], [0]), ...BOTH]);
    expect((await sizesOf(text, { partitions: 3 })).byPartition).toEqual([100, 100, 100]);
  });

  test("tombstones and bad rows that are left out still take their room", async () => {
    const sound = { value: { at: T0 } };
    const rows = [sound, { value: null }, { error: "The payload is not JSON." }, sound];
    const lines = [batches(0, [400], [4]), batches(1, [100], [1]), ...rows.map((row, i) => record(0, i, row))];
    const text = captureOf([...lines, record(1, 0, sound)], { eventTime: "at" });
    expect((await sizesOf(text, { skipBadRows: true })).byPartition).toEqual([200, 100]);
  });

  test.each([["offset"], [null]])("with the partition column %s, all have the topic's mean", async (partition) => {
    const text = captureOf([batches(0, [100], [1]), batches(1, [300], [1]), record(0, 0), record(1, 1)]);
    expect((await sizesOf(text, { partition, partitions: 2 })).byPartition).toEqual([200, 200]);
  });

  test("kafka-dump-log gives them, with its markers and the tombstone that is left out", async () => {
    const { byPartition, measured } = await sizesOf(fixture("kafka-dump-log.txt"));
    expect(measured).toBe(true);
    expect(byPartition).toEqual([(132 + 69 + 78 + 150) / 2, 150 + 78, (429 + 228) / 3]);
  });

  test("a batch of kafka-dump-log whose records are not printed is one record of its whole size", async () => {
    const lines = TEXT_SAMPLES["kafka-dump-log"].split("\n").filter((line) => /^(Dumping|baseOffset)/.test(line));
    const { byPartition } = await sizesOf(lines.join("\n").replaceAll("count: 1 ", "count: 9 "));
    expect(byPartition.slice(0, 2)).toEqual([429 / 3, 228]);
  });
});

describe("damaged sizes", () => {
  const DAMAGED = [-1, 1.5, 1e300, 2 ** 32, "100", "x", null, [], {}, true];

  test.each([
    ...[...DAMAGED, 0].map((value) => batches(0, [value], [1])),
    ...[...DAMAGED, 2_000_000].map((value) => batches(0, [100], [value])),
    ...DAMAGED.map((value) => batches(value, [100], [1])),
    batches(0, 100, 1),
    batches(0, [100, 100], [1]),
    { event: "batches" },
  ])("%j is left out, and the basis says so", async (event) => {
    const sizes = await sizesOf(captureOf([batches(0, [500], [10]), event, ...BOTH]));
    expect(sizes).toMatchObject({ byPartition: [50, 50], measured: true, basis: expect.stringContaining("damaged") });
  });

  test.each(["-132", "1e999", "many"])("kafka-dump-log with every size %s is estimated", async (size) => {
    const sizes = await sizesOf(TEXT_SAMPLES["kafka-dump-log"].replace(/ size: \d+/g, ` size: ${size}`));
    expect(sizes).toMatchObject({ measured: false, basis: expect.stringMatching(/keys, values.*damaged/) });
  });
});

describe("estimated sizes", () => {
  const near = (bytes: number) => expect.closeTo(bytes, 0);

  test("count the bytes of the key, the value and the headers, and Kafka's own", async () => {
    const lines = [kcat(0, 0, "x".repeat(200)), kcat(1, 0, "é".repeat(200), { key: "abc", headers: ["id", "12345"] })];
    const { byPartition, measured, basis } = await sizesOf(jsonLines(lines));
    expect(byPartition).toEqual([near(211), near(424)]);
    expect(measured).toBe(false);
    expect(basis).toMatch(/estimated.*keys, values.*Compression would make fetches longer.*capture.*fetchSize/);
  });

  test("follow a long file whose records grow", async () => {
    const lines = times(4000, (i) => kcat(0, i, "x".repeat(i < 1000 ? 100 : 500)));
    expect((await sizesOf(jsonLines(lines))).byPartition[0]).toBeCloseTo(411, -1);
  });

  test("are the same from each tool", async () => {
    const fromKcat = (await sizesOf(fixture("kcat.txt"))).byPartition;
    expect((await sizesOf(fixture("kafka-console-consumer.txt"))).byPartition).toEqual(fromKcat.slice(0, 2));
  });

  test.each([
    [900, near(914)],
    [-5, near(211)],
    ["900", near(211)],
    [1e300, near(211)],
  ])("take the size %j that rpk prints in place of a value, if it is one", async (size, bytes) => {
    const line = { topic: "orders", value_size: size, timestamp: T0, partition: 0, offset: 0 };
    expect((await sizesOf(jsonLines([line]))).byPartition).toEqual([bytes]);
  });

  test("take the size of a value from kafka-dump-log's records, where its batches were filtered out", async () => {
    const line = `| offset: 0 CreateTime: ${T0} keySize: -1 valueSize: 900 sequence: 0 headerKeys: []\n`;
    expect((await sizesOf(line)).byPartition).toEqual([near(914)]);
  });

  test("a capture with no sizes that kept only event times rests on a guess, and says so", async () => {
    const sizes = await sizesOf(readFileSync(new URL("../../../../notebooks/payments.jsonl", import.meta.url)));
    expect(sizes).toMatchObject({ byPartition: times(4, () => near(211)), measured: false });
    expect(sizes.basis).toContain("a guess of 200 bytes");
  });

  test("a capture with no sizes that kept payloads is estimated from them", async () => {
    const value = { at: T0, note: "x".repeat(470) };
    const sizes = await sizesOf(captureOf([record(0, 0, { value })], { eventTime: "at" }));
    expect(sizes).toMatchObject({ byPartition: [near(512), near(512)], basis: expect.stringContaining("as JSON") });
  });

  test("a row is its fields as JSON, however the file writes them", async () => {
    const rows = times(5000, (i) => ({ partition: i % 2, ts: T0 + i, note: "x".repeat(i % 2 ? 470 : 170) }));
    const csv = ["partition,ts,note", ...rows.map((row) => Object.values(row).join())].join("\n");
    for (const text of [csv, jsonLines(rows), JSON.stringify(rows, null, 4)]) {
      expect((await sizesOf(text)).byPartition).toEqual([near(211), near(512)]);
    }
  });

  test("an export of Kafka records counts only their keys and values", async () => {
    const value = JSON.stringify({ at: T0, note: "x".repeat(170) });
    const row = { topic: "orders", partition: 0, offset: 7, timestamp: T0, key: "abc", value };
    expect((await sizesOf(jsonLines([row, row]), { eventTime: "value.at" })).byPartition).toEqual([near(214)]);
  });

  test("Parquet has an estimate, and a file with no records has none", async () => {
    expect(await sizesOf(fixture("clicks-zstd.parquet"))).toMatchObject({ measured: false });
    expect(await sizesOf(captureOf([]))).toBeNull();
  });
});
