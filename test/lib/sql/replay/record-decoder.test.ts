import { describe, expect, test } from "vitest";
import { parseCapture, parseDump, sql } from "../../../../lib/index.js";
import { kafkaTable, kcat, NIGHT } from "../../../support/dumps.js";

async function read(columns: string, options: Record<string, string | undefined>, text: string) {
  const job = sql.replay(`${kafkaTable("t", columns, options)} SELECT * FROM t`, {
    data: { t: await parseDump(text) },
  });
  return { rows: job.table.objects().map(Object.values), notes: job.notes.join("\n"), job };
}

const values = (...all: unknown[]) =>
  kcat(
    "t",
    all.map((value) => ({ value })),
  );
const UPSERT = {
  connector: "upsert-kafka",
  "scan.startup.mode": undefined,
  format: undefined,
  "key.format": "json",
  "value.format": "json",
};

describe("a record that Flink cannot read", () => {
  const dump = kcat("t", [
    { value: { at: "2026-12-10 02:30:00" } },
    { partition: 2, offset: 17, value: { at: "2026-12-10T02:30:00Z" } },
    { value: "{" },
  ]);

  test("is named with its table, partition, offset and remedy", async () => {
    await expect(read("`at` TIMESTAMP(3)", {}, dump)).rejects.toThrow(
      '`t` cannot read the record at partition 2, offset 17 of t (line 2 of the data `t`). `at` is "2026-12-10T02:30:00Z", ' +
        "which is no TIMESTAMP(3). Declare it TIMESTAMP_LTZ(3), and set 'json.timestamp-format.standard' = 'ISO-8601'.",
    );
  });

  test("is counted under ignore-parse-errors", async () => {
    const { rows, notes } = await read("`at` TIMESTAMP(3)", { "json.ignore-parse-errors": "true" }, dump);
    expect(rows).toEqual([[NIGHT], [null]]);
    expect(notes).toMatch(/skipped 1 record. The first is at partition 0, offset 1/);
    expect(notes).toMatch(/made NULL of 1 value. The first is at partition 2, offset 17/);
  });

  test("may be a line of a JSON Lines file", async () => {
    const text = '{"id":1}\n{"id":\n{"id":3}\n';
    await expect(read("id INT", {}, text)).rejects.toThrow("line 2 of");
    expect((await read("id INT", { "json.ignore-parse-errors": "true" }, text)).rows).toEqual([[1], [3]]);
  });
});

test("a long number keeps its digits as text, and is noted where it loses them", async () => {
  const { rows, notes } = await read(
    "a STRING, b BIGINT, c INT",
    {},
    values('{"a":9007199254740993,"b":9007199254740993}'),
  );
  expect(rows).toEqual([["9007199254740993", 2 ** 53, null]]);
  expect(notes).toContain("1 BIGINT past 2^53 lost digits");
  expect(notes).toContain("No record has a value for `c`. The first has `a` and `b`.");
});

test("a field called __proto__ is an ordinary one", async () => {
  expect(
    (await read("r ROW<`__proto__` INT>", {}, values('{"r":{"__proto__":1}}'))).rows[0].map(Object.entries),
  ).toEqual([[["__proto__", 1]]]);
});

describe("keys and headers", () => {
  test("key fields lose their prefix, and a record with no key gives no row", async () => {
    const options = {
      "key.format": "json",
      "key.fields": "k_id",
      "key.fields-prefix": "k_",
      "value.fields-include": "EXCEPT_KEY",
    };
    const dump = kcat("t", [{ key: { id: 7 }, value: { id: 1, k_id: 9 } }, { value: { id: 2 } }]);
    const { rows, notes } = await read("k_id INT, id INT", options, dump);
    expect([rows, notes]).toEqual([[[7, 1]], expect.stringContaining("1 record gave no row for want of a key")]);
  });

  test("an upsert replaces its key's row, and a tombstone deletes it", async () => {
    const dump = kcat("t", [
      { key: "a", value: { n: 1 } },
      { key: "b", value: { n: 2 } },
      { key: "a", value: { n: 3 } },
      { key: "b", value: null },
    ]);
    const options = { ...UPSERT, "key.format": "raw", "value.fields-include": "EXCEPT_KEY" };
    expect((await read("k STRING PRIMARY KEY NOT ENFORCED, n INT NOT NULL", options, dump)).rows).toEqual([["a", 3]]);
  });

  test("a dump with no keys at all takes them from the values", async () => {
    const { rows } = await read(
      "k STRING PRIMARY KEY NOT ENFORCED, n INT",
      UPSERT,
      values({ k: "a", n: 1 }, { k: "a", n: 2 }),
    );
    expect(rows).toEqual([["a", 2]]);
  });

  test.each([
    ["BYTES", new Uint8Array([97])],
    ["STRING", "a"],
  ])("headers are a map of %s", async (type, value) => {
    const dump = kcat("t", [{ value: { id: 1 }, headers: ["trace", "a"] }]);
    expect((await read(`id INT, headers MAP<STRING, ${type}> METADATA VIRTUAL`, {}, dump)).rows).toEqual([
      [1, new Map([["trace", value]])],
    ]);
  });
});

describe("decoded Avro", () => {
  const COLUMNS =
    "id BIGINT, price DECIMAL(6,2), `day` DATE, `at` TIMESTAMP(3), `by` ROW<name STRING>, tags MAP<STRING, INT>";
  const ROW = [7, 125.94, 86_400_000, NIGHT, { name: "x" }, new Map([["map", 1]])];
  const wrapped = {
    id: { long: 7 },
    price: { bytes: "12" },
    day: { int: 1 },
    at: { long: NIGHT * 1000 },
    by: { "shop.User": { name: { string: "x" } } },
    tags: { map: { map: 1 } },
  };

  test.each([wrapped, { id: 7, price: "0x3132", day: 1, at: NIGHT, by: { name: "x" }, tags: { map: 1 } }])(
    "has its unions and logical types read: %#",
    async (value) => {
      expect((await read(COLUMNS, { format: "avro-confluent" }, values(value))).rows).toEqual([ROW]);
    },
  );

  test("in Debezium's envelope is a changelog", async () => {
    const dump = values(
      { before: null, after: { "db.Value": wrapped }, op: "c" },
      { before: { "db.Value": wrapped }, after: { "db.Value": { id: 8 } }, op: "u" },
    );
    const { job } = await read(COLUMNS, { format: "debezium-avro-confluent" }, dump);
    expect(job.changelog.objects().map(({ op, id }: any) => op + id)).toEqual(["+I7", "-U7", "+U8"]);
  });

  test("that is still binary says how to decode it", async () => {
    await expect(read("id INT", { format: "avro-confluent" }, values("\0\0\0\0\x01\x0e"))).rejects.toThrow(
      "-s value=avro",
    );
  });
});

describe("change data capture", () => {
  const created = {
    before: null,
    after: { id: 1, price: "MTI=" },
    source: { ts_ms: NIGHT - 5, table: "prices" },
    op: "c",
  };

  test("the envelope's metadata is read, and a missing schema-include is named", async () => {
    const columns = "id INT, changed TIMESTAMP_LTZ(3) METADATA FROM 'value.source.timestamp' VIRTUAL";
    const options = { format: undefined, "value.format": "debezium-json" };
    const dump = values({ schema: {}, payload: created }, null);
    await expect(read(columns, options, dump)).rejects.toThrow("set 'value.debezium-json.schema-include' = 'true'");
    expect((await read(columns, { ...options, "value.debezium-json.schema-include": "true" }, dump)).rows).toEqual([
      [1, NIGHT - 5],
    ]);
  });

  test("a CDC connector's table takes Debezium's dump", async () => {
    const script = `CREATE TABLE t (id INT PRIMARY KEY NOT ENFORCED, price DECIMAL(6,2), op_ts TIMESTAMP_LTZ(3) METADATA VIRTUAL,
      table_name STRING METADATA VIRTUAL) WITH ('connector' = 'mysql-cdc'); SELECT * FROM t`;
    const { table } = sql.replay(script, { data: { t: await parseDump(values(created)) } });
    expect(table.objects().map(Object.values)).toEqual([[1, 125.94, NIGHT - 5, "prices"]]);
  });

  test("objects may be envelopes, or the table's own rows", () => {
    const script = `${kafkaTable("t", "id INT", { format: "debezium-json" })} SELECT * FROM t`;
    for (const t of [
      [created],
      [
        { id: 2, op: "+I" },
        { id: 1, op: "+I" },
        { id: 2, op: "-D" },
      ],
    ])
      expect(sql.replay(script, { data: { t } }).table.objects()).toEqual([{ id: 1 }]);
  });
});

describe("files", () => {
  test("text with no header is in a csv table's own dialect", async () => {
    const options = { format: "csv", "csv.field-delimiter": "|", "csv.null-literal": "-" };
    expect((await read("id INT, name STRING", options, '1|a,b\n-|"c\nd"\n')).rows).toEqual([
      [1, "a,b"],
      [null, "c\nd"],
    ]);
  });

  test("a header names the columns, also where every cell is a word", async () => {
    for (const format of ["csv", "json"])
      expect((await read("code STRING, name STRING", { format }, "name;code\nEuro;EUR\nFranc;CHF\n")).rows).toEqual([
        ["EUR", "Euro"],
        ["CHF", "Franc"],
      ]);
  });

  test("a spreadsheet's numbers are read where they are clear", async () => {
    const { rows } = await read("id INT, n DOUBLE", {}, "id;n\n1;1,234.5\n2;1.234,5\n3;2,25\n4;n/a\n");
    expect(rows.map(([, n]) => n)).toEqual([1234.5, 1234.5, 2.25, null]);
    await expect(read("id INT, n DOUBLE", {}, "id;n\n1;1,234\n")).rejects.toThrow('"1,234" does not fit DOUBLE');
  });

  test("cells with no header go to the columns in order, and an empty dump is an empty topic", async () => {
    expect((await read("id INT, name STRING", {}, "1,a\n2,b\n")).rows).toEqual([
      [1, "a"],
      [2, "b"],
    ]);
    expect((await read("a STRING, b STRING", {}, "EUR,Euro\nCHF,Franc\n")).rows).toHaveLength(2);
    expect(await read("id INT", {}, "\n")).toMatchObject({
      rows: [],
      notes: expect.stringContaining("has no records"),
    });
  });

  test("one JSON object is a record if it has the table's columns, and otherwise wraps the records", async () => {
    const text = '{"id":1,"items":[{"n":2},{"n":3}]}';
    expect((await read("id INT", {}, text)).rows).toEqual([[1]]);
    expect((await read("n INT", {}, text)).rows).toEqual([[2], [3]]);
  });

  test("each line is a raw table's value", async () => {
    expect((await read("line STRING", { format: "raw" }, 'GET /a, "b\nPUT /c\n')).rows).toEqual([
      ['GET /a, "b'],
      ["PUT /c"],
    ]);
  });

  test("a capture is decoded from its text, not from its columns", async () => {
    const t = await parseCapture(values(`{"ms":${NIGHT},"body":"{ \\"a\\": null }","price":1.50}`));
    const { table } = sql.replay(`${kafkaTable("t", "body STRING, price STRING")} SELECT * FROM t`, { data: { t } });
    expect(table.objects()).toEqual([{ body: '{ "a": null }', price: "1.50" }]);
  });

  const header = (topic: string) =>
    JSON.stringify({ tidemark: "capture", version: 1, topic, partitions: [{}, {}], eventTime: "meta.id" });
  const logged = (topic: string, id: number) =>
    `Dumping /logs/${topic}-1/0.log\n| offset: 4 CreateTime: ${NIGHT} keySize: -1 valueSize: 9 sequence: -1 headerKeys: [] payload: {"meta":{"id":${id}}}\n`;
  const rpk = (topic: string, id: number) =>
    `${JSON.stringify({ topic, value: `{"meta":{"id":${id}}}`, timestamp: NIGHT, partition: 1, offset: 4 }, null, 2)}\n`;
  const captured = (topic: string, id: number) =>
    `${header(topic)}\n{"partition":1,"offset":4,"timestamp":${NIGHT},"value":{"meta.id":${id}}}\n`;
  const exported = (topic: string, id: number) =>
    `${JSON.stringify({ topic, partition: 1, offset: 4, timestamp: NIGHT, value: { meta: { id } } })}\n`;

  const spreadsheet = (topic: string, id: number) =>
    `topic,partition,offset,timestamp,value\n${topic},1,4,2026-12-10T02:30:00Z,"{""meta"":{""id"":${id},""at"":1700000000000}}"\n`;
  const rewritten = (topic: string, id: number) =>
    kcat(topic, [{ at: 0, partition: 1, offset: 4, value: { meta: { id } } }]).replace("{", '{"cluster":"eu",');

  test.each(Object.entries({ logged, rpk, captured, exported, spreadsheet, rewritten }))(
    "a dump of two topics feeds a table its own: %s",
    async (_, dumpOf) => {
      const { rows, job } = await read("meta ROW<id INT>", {}, dumpOf("other", 1) + dumpOf("t", 2));
      expect(rows).toEqual([[{ id: 2 }]]);
      expect(job.run.records.objects()).toMatchObject([{ partition: 1, offset: 4, arrivalTime: NIGHT }]);
    },
  );
});
