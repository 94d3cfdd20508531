import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { parseCapture, parseDump, sql } from "../../../../lib/index.js";
import { fixture } from "../samples.js";

// Recorded from a real broker in format version 1, which must open for ever. Do not record it again.
const SAMPLE = readFileSync(new URL("../../../../notebooks/payments.jsonl", import.meta.url), "utf8");
const LINES = SAMPLE.trimEnd().split(/\r?\n/);
const RECORDS = LINES.slice(1, -1).map((line) => JSON.parse(line));

test("the sample of version 1 opens with its empty partition, its event times and the times it saw", async () => {
  const payments = await parseCapture(SAMPLE);
  expect(JSON.parse(LINES[0]).version).toBe(1);
  expect(payments.capture).toMatchObject({ format: "tidemark-capture", partitions: 4, records: RECORDS.length });
  const read = payments.run().records.objects();
  const brief = ({ source, partition, offset, eventTime, arrivalTime }) =>
    [source, partition, offset, eventTime, arrivalTime].join();
  const expected = RECORDS.map((r) => ({
    ...r,
    source: "payments",
    eventTime: Date.parse(r.value.paid_at),
    arrivalTime: r.seen,
  }));
  expect(read.map(brief).sort()).toEqual(expected.map(brief).sort());
});

// Also from a real broker. Each record came in a batch of its own, and the topic gained a partition after two seconds.
const GROWN = fixture("capture-grown.jsonl");
const ADDED = { partition: 2, createdAt: 1798155138096 };

test("the sample with batches opens with its sizes and its added partition", async () => {
  expect((await parseCapture(GROWN)).capture).toMatchObject({
    records: 32,
    recordBytes: { byPartition: [94, 94, 94], measured: true },
    addedPartitions: [ADDED],
  });
});

test("a SQL job gets the sizes and the added partition from the same sample", async () => {
  const script = `CREATE TABLE live (n INT) WITH ('connector' = 'kafka', 'topic' = 'live', 'format' = 'json',
    'scan.startup.mode' = 'earliest-offset', 'scan.topic-partition-discovery.interval' = '3 s'); SELECT n FROM live`;
  const data = await parseDump(GROWN);
  const reading = (options = {}) => sql.replay(script, { data, ...options }).run.info.sources[0].reading;
  expect(reading().discovered).toEqual([{ ...ADDED, at: 1798155139097 }]);
  expect(reading({ backlog: "all" }).fetchSize).toBe(Math.floor(2 ** 20 / 94));
});

test("a file cut anywhere in a line opens with the whole records before the cut", async () => {
  for (let length = 0; length <= LINES[4].length; length++) {
    const { capture } = await parseCapture(`${LINES.slice(0, 4).join("\n")}\n${LINES[4].slice(0, length)}`);
    expect(capture.records).toBe(length === LINES[4].length ? 4 : 3);
    expect(capture.choices.join()).toContain("cut short");
  }
});

test("the order of the header's fields does not matter", async () => {
  const header = JSON.stringify(Object.fromEntries(Object.entries(JSON.parse(LINES[0])).reverse()));
  expect((await parseCapture(LINES.with(0, header).join("\n"))).capture).toEqual((await parseCapture(SAMPLE)).capture);
});

test("a header alone is a topic with no records", async () => {
  expect((await parseCapture(`${LINES[0]}\n`)).capture).toMatchObject({ records: 0, partitions: 4 });
});

test("a damaged line that is not the last is a bad row", async () => {
  const damaged = LINES.with(2, LINES[2].slice(0, 20)).join("\n");
  await expect(parseCapture(damaged)).rejects.toThrow(/line 3/i);
  expect((await parseCapture(damaged, { skipBadRows: true })).capture.skipped).toBe(1);
});

test("added partitions count, and an unknown event is passed over", async () => {
  const events = ['{"event":"partitions","count":6}', '{"event":"new"}'];
  const { capture } = await parseCapture(LINES.toSpliced(5, 0, ...events).join("\n"));
  expect(capture).toMatchObject({ partitions: 6, records: RECORDS.length });
});

test("a later version, and two captures in one file, are refused", async () => {
  await expect(parseCapture(SAMPLE.replace('"version":1', '"version":2'))).rejects.toThrow("Upgrade Tidemark");
  await expect(parseCapture(SAMPLE + SAMPLE)).rejects.toThrow("second capture");
});
