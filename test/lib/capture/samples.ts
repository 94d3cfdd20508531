import { readFileSync } from "node:fs";

export const fixture = (name: string) => readFileSync(new URL(`formats/fixtures/${name}`, import.meta.url));

const TEN = Date.UTC(2024, 9, 6, 10);
const ROWS = [0, 1, 2, 3].map((i) => ({ partition: i % 2, offset: i, key: `k${i}`, ts: TEN + i, tags: { n: [i] } }));
const lines = (write) => ROWS.map((row) => `${write(row)}\n`).join("");
const rpk = ({ key, ts, partition, offset }) => {
  const [value, headers] = [JSON.stringify({ ts }), [{ key: "h", value: "1" }]];
  return JSON.stringify({ topic: "t", key, value, headers, timestamp: ts, partition, offset }, null, 2);
};
const payments = readFileSync(new URL("../../../notebooks/payments.jsonl", import.meta.url), "utf8").split("\n");
const EVENTS = [
  '{"event":"batches","partition":0,"bytes":[190,78,305],"records":[1,0,2],"at":1797872601700}',
  '{"event":"batches","partition":1,"bytes":[190],"records":[1],"at":1797872601700}',
  '{"event":"partitions","count":6,"at":1797872601800}',
];

/** A small sound file in each format of text, by the format's name. */
export const TEXT_SAMPLES = {
  csv: `Orders\npartition,offset,ts,note\n${lines(({ offset }) => `0,${offset},2024-10-06T10:00:00Z,"a ""b"",\nc"`)}`,
  tsv: `ts\treceived\tvalue\n${lines(({ ts }) => `13/10/2024 10:00\t${ts / 1000}\t{"a":1}`)}`,
  json: JSON.stringify({ count: 4, rows: ROWS }, null, 1),
  jsonl: lines((row) => JSON.stringify({ ...row, key: { id: row.key } })),
  "key-value": lines(({ key, ts }) => `${key}:{"ts":${ts}}`),
  rpk: lines(rpk),
  kcat: String(fixture("kcat.txt")),
  "kafka-console-consumer": String(fixture("kafka-console-consumer.txt")),
  "kafka-dump-log": String(fixture("kafka-dump-log.txt")),
  "tidemark-capture": [...payments.slice(0, 5), ...EVENTS, ...payments.slice(-2)].join("\n"),
};
