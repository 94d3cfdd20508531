import { readFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll, describe, expect, test, vi } from "vitest";
import { SeededRandom } from "../../../../lib/engine/log/random.js";
import { parseCapture, type Capture } from "../../../../lib/index.js";
import { captureKafka, readCapture } from "../../../../lib/node/index.js";
import { cannotRun } from "../../../support/cannot-run.js";
import { missingKafka, startBroker, type Broker, type Produced } from "../../../support/kafka/broker.js";
import { scratchFolder } from "../../../support/scratch.js";

const T0 = Date.UTC(2024, 11, 8);
const MIB = 1 << 20;
const sum = (values: number[]) => values.reduce((total, value) => total + value, 0);
const until = (check: () => unknown) => vi.waitFor(check, { timeout: 60_000, interval: 100 });
/** The producer then fills its batches, however slow the machine. */
const FULL = { "linger.ms": "60000" };

/** JSON of `bytes` bytes, which compresses well. */
function orders(count: number, partition = 0, bytes = 200): Produced[] {
  const random = new SeededRandom(partition + 1);
  return Array.from({ length: count }, (_, i) => {
    const timestamp = T0 + i * 20;
    const start = `{"at":${timestamp - random.int(0, 3000)},"customer":${random.int(0, 99)},"note":"`;
    return { partition, timestamp, key: `k${i % 100}`, value: `${start.padEnd(bytes - 2, "x")}"}` };
  });
}

/** How far the records in a fetch, as the file has it, are from the mean of the consumer's full fetches. */
function error({ capture }: Capture, lengths: number[], partition = 0): number {
  const full = lengths.slice(0, -1);
  expect(full.length).toBeGreaterThan(0);
  const predicted = MIB / capture.recordBytes.byPartition[partition];
  console.log(`${capture.format}: ${Math.floor(predicted)} records in a fetch. The consumer got ${full.join(", ")}.`);
  return Math.abs(predicted / (sum(full) / full.length) - 1);
}

describe.skipIf(cannotRun(missingKafka()))("the length of a fetch, against Kafka's own consumer", () => {
  let broker: Broker;
  let plain: number[][];
  const PLAIN = [...orders(12_000), ...orders(3000, 1, 1000)];

  beforeAll(async () => {
    broker = await startBroker({ properties: { "log.cleaner.backoff.ms": "100" } });
    await broker.createTopic("plain", 3);
    await broker.produce("plain", PLAIN, { producer: FULL });
    plain = [await broker.fetchLengths("plain", 0), await broker.fetchLengths("plain", 1)];
  });
  afterAll(() => broker?.stop());

  async function capture(topic: string, options = {}) {
    const out = join(scratchFolder(), "capture.jsonl");
    await captureKafka({ brokers: broker.bootstrap, topic, out, ...options });
    const text = readFileSync(out, "utf8");
    const events = text.match(/^\{"event":"batches".*/gm).map((line) => JSON.parse(line));
    const batches = (field: string, partition = 0): number[] =>
      events.filter((event) => event.partition === partition).flatMap((event) => event[field]);
    return { data: await readCapture(out), text, batches };
  }

  test("a capture that keeps no payload measures each partition, as kafka-dump-log does to the byte", async () => {
    const [{ data, batches }, printed] = await Promise.all([capture("plain"), broker.dumpLog("plain", [0, 1, 2])]);
    expect(data.capture.recordBytes.measured).toBe(true);
    for (const partition of [0, 1]) expect(error(data, plain[partition], partition)).toBeLessThan(0.01);
    const stored = Array.from(printed.matchAll(/ size: (\d+) magic/g), ([, size]) => Number(size));
    expect([...batches("bytes", 0), ...batches("bytes", 1)].sort()).toEqual(stored.sort());
    expect((await parseCapture(printed)).capture.recordBytes).toEqual(data.capture.recordBytes);
  });

  test("the estimate from kcat's output is near for a topic that is not compressed", async () => {
    const lines = PLAIN.map(({ partition, timestamp: ts, key, value: payload }, offset) =>
      JSON.stringify({ topic: "plain", partition, offset, tstype: "create", ts, broker: 1, key, payload }),
    );
    const data = await parseCapture(lines.join("\n"));
    expect(data.capture.recordBytes.measured).toBe(false);
    for (const partition of [0, 1]) expect(error(data, plain[partition], partition)).toBeLessThan(0.02);
  });

  test("a capture that starts and stops inside a batch, or is cut short, has the same sizes", async () => {
    const { data, text } = await capture("plain", { from: new Date(T0 + 210).toISOString(), count: 20 });
    expect(data.capture.records).toBe(20);
    expect(error(data, plain[0])).toBeLessThan(0.02);
    const afterFirstRecord = text.indexOf("\n", text.indexOf('"offset"')) + 9;
    expect(error(await parseCapture(text.slice(0, afterFirstRecord)), plain[0])).toBeLessThan(0.02);
  });

  test("lz4 makes a fetch many times longer", async () => {
    await broker.createTopic("lz4", 1);
    await broker.produce("lz4", orders(50_000), { compression: "lz4", producer: FULL });
    const lengths = await broker.fetchLengths("lz4", 0);
    expect(lengths[0]).toBeGreaterThan(5 * plain[0][0]);
    expect(error((await capture("lz4", { eventTime: "at" })).data, lengths)).toBeLessThan(0.02);
  });

  test.each([
    ["of one record", 1, 1100, 1000],
    ["of which only one fits in a fetch", 600_000, 8000, 200],
    ["larger than a fetch", 1_500_000, 14_200, 200],
  ])("batches %s", async (_, batchBytes, count, bytes) => {
    const topic = `batches-${batchBytes}`;
    await broker.createTopic(topic, 1, { "max.message.bytes": "2000000" });
    const producer = { ...FULL, "batch.size": String(batchBytes) };
    await broker.produce(topic, orders(count, 0, bytes), { producer });
    const lengths = await broker.fetchLengths(topic, 0);
    expect(error((await capture(topic)).data, lengths)).toBeLessThan(0.01);
  });

  test("markers and aborted transactions take room in a fetch", async () => {
    // A marker has today's time, which would start a new segment, and a fetch stops at the end of one.
    await broker.createTopic("ledger", 1, { "segment.ms": String(Number.MAX_SAFE_INTEGER) });
    for (const transaction of ["commit", "abort", "commit", "abort", "commit"] as const) {
      await broker.produce("ledger", orders(transaction === "commit" ? 2000 : 2880), { transaction, producer: FULL });
    }
    await until(async () =>
      expect(sum(await broker.fetchLengths("ledger", 0, { isolation: "read_committed" }))).toBe(6000),
    );
    const committed = await capture("ledger", { isolation: "read_committed" });
    expect(sum(committed.batches("records"))).toBe(6000);
    expect(committed.batches("bytes").filter((bytes) => bytes === 78)).toHaveLength(5);
    const all = await capture("ledger");
    expect(all.batches("bytes")).toEqual(committed.batches("bytes"));
    expect(error(all.data, await broker.fetchLengths("ledger", 0))).toBeLessThan(0.01);
    const [each] = all.data.capture.recordBytes.byPartition;
    expect(committed.data.capture.recordBytes.byPartition[0]).toBeCloseTo((each * 11_760) / 6000);
  });

  test("a compacted batch counts the records that are left in it", async () => {
    const compact = { "cleanup.policy": "compact", "segment.ms": "1000", "min.cleanable.dirty.ratio": "0" };
    await broker.createTopic("compacted", 1, compact);
    const keyed = orders(300).map((record, i) => ({ ...record, key: i % 3 === 0 ? `k${i}` : "same" }));
    await broker.produce("compacted", keyed, { producer: FULL });
    await broker.produce("compacted", [{ timestamp: T0 + 60_000, key: "last", value: "{}" }]);
    await until(async () => expect(sum(await broker.fetchLengths("compacted", 0))).toBe(102));
    const { data, batches } = await capture("compacted");
    expect(sum(batches("records"))).toBe(102);
    expect(data.capture.recordBytes.byPartition[0]).toBeCloseTo(215, -1);
  });
});
