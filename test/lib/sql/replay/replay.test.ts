import { from } from "arquero";
import { describe, expect, test } from "vitest";
import { examples, parseCapture, parseDump, sql, stream } from "../../../../lib/index.js";
import { kafkaTable, kcat, NIGHT } from "../../../support/dumps.js";

const TIMED = "id INT, ms BIGINT, t AS TO_TIMESTAMP_LTZ(ms, 3), WATERMARK FOR t AS t - INTERVAL '1' SECOND";
const COUNTS = (table: string) =>
  `SELECT COUNT(*) AS n FROM TABLE(TUMBLE(TABLE ${table}, DESCRIPTOR(t), INTERVAL '10' SECOND)) GROUP BY window_start, window_end`;
const row = (seconds: number) => ({ id: seconds, ms: NIGHT + seconds * 1000 });
const dumpOf = (topic: string, seconds: number[], partitionOf = (_: number) => 0) =>
  parseDump(
    kcat(
      topic,
      seconds.map((s) => ({ at: s * 1000, partition: partitionOf(s), value: row(s) })),
    ),
  );
const column = ({ table }, name: string) => [...table.array(name)];

describe("the clock", () => {
  test("starts just before the first record, and stops once the last record's watermark is emitted", async () => {
    const job = sql.replay(kafkaTable("a", TIMED) + COUNTS("a"), { data: { a: await dumpOf("a", [0, 5, 11]) } });
    expect(column(job, "n")).toEqual([2]);
    expect([job.run.info.start - NIGHT, job.run.info.end - NIGHT]).toEqual([-1, 11_199]);
  });

  test("a partition does not go idle after the dump's end, unless the clock is told to run on", async () => {
    const script = kafkaTable("a", TIMED, { "scan.watermark.idle-timeout": "15s" }) + COUNTS("a");
    const data = { a: await dumpOf("a", [0, 1, 12], (s) => (s === 1 ? 1 : 0)) };
    expect(sql.replay(script, { data }).waiting).toContain("goes idle within");
    expect(column(sql.replay(script, { data, advance: "10s" }), "n")).toEqual([2]);
  });

  test("two streams keep their distance, which bind loses and says so", () => {
    const side = (delay: number) =>
      stream.from(
        [0, 1, 2].map((s) => ({ ...row(s), at: NIGHT + s * 1000 + delay })),
        { eventTime: "ms", arrivalTime: "at" },
      );
    const tables = kafkaTable("a", TIMED) + kafkaTable("b", TIMED);
    const query = "SELECT a.id FROM a JOIN b ON a.id = b.id";
    const job = sql.replay(tables + query, { data: { a: side(0), b: side(90_000) } });
    expect([...job.changelog.array("emittedAt")].map((ms) => ms - NIGHT)).toEqual([90_000, 91_000, 92_000]);
    expect(job.notes).toContainEqual(expect.stringMatching(/`a`: Its data ends .* 1m 30s before the last record/));

    for (const queriesFirst of [true, false]) {
      const session = sql.session();
      session.execute(tables);
      const early = queriesFirst && session.execute(query);
      session.bind("a", side(0));
      session.bind("b", side(90_000));
      const { notes, run } = early || session.execute(query);
      expect(notes).toContainEqual(expect.stringContaining("`b` arrives 1m 30s earlier against `a`"));
      expect(run.assumptions.filter((text) => text.startsWith("bind starts"))).toHaveLength(1);
    }
  });

  test("a job that reads another's sink gets the last watermark too", async () => {
    const script = `${kafkaTable("a", TIMED)} ${kafkaTable("b", TIMED)}
      INSERT INTO b SELECT id, ms FROM a ORDER BY t; ${COUNTS("b")}`;
    expect(column(sql.replay(script, { data: await dumpOf("a", [0, 11, 13]) }), "n")).toEqual([1]);
  });

  test("a job that has been stopped does not stand in the way of a later one", () => {
    const script = `${kafkaTable("a", "id INT")} ${kafkaTable("b", "id INT")}
      INSERT INTO b SELECT * FROM a; STOP JOB '1'; INSERT INTO a SELECT id + 1 FROM b`;
    expect(column(sql.replay(script, { data: { a: [{ id: 1 }] } }), "id")).toEqual([2]);
  });

  test("a mini-batch gives up its last rows", async () => {
    const script = `SET 'table.exec.mini-batch.enabled' = 'true'; SET 'table.exec.mini-batch.allow-latency' = '5s';
      SET 'table.exec.mini-batch.size' = '100'; ${kafkaTable("a", "id INT")} SELECT COUNT(*) AS n FROM a`;
    expect(column(sql.replay(script, { data: await dumpOf("a", [0, 6, 7]) }), "n")).toEqual([3]);
  });

  test("a later start makes a backlog, which a table that starts at the latest skips", async () => {
    const options = { data: await dumpOf("a", [0, 5, 9]), start: NIGHT + 6000 };
    const ids = (mode: string) =>
      column(sql.replay(`${kafkaTable("a", TIMED, { "scan.startup.mode": mode })} SELECT id FROM a`, options), "id");
    expect([ids("earliest-offset"), ids("latest-offset")]).toEqual([[0, 5, 9], [9]]);
  });

  test("a table that stops at the latest offset reads the whole dump", async () => {
    const script = kafkaTable("a", TIMED, { "scan.bounded.mode": "latest-offset" }) + COUNTS("a");
    expect(column(sql.replay(script, { data: await dumpOf("a", [0, 5, 11]) }), "n")).toEqual([2, 1]);
  });

  test("a fast generator runs for less than a minute, and a slow one until its first window", () => {
    const windows = (rate: number, size: string) =>
      sql.replay(`CREATE TABLE d (t AS LOCALTIMESTAMP, n INT, WATERMARK FOR t AS t) WITH ('connector' = 'datagen', 'rows-per-second' = '${rate}');
        SELECT COUNT(*) AS n FROM TABLE(TUMBLE(TABLE d, DESCRIPTOR(t), INTERVAL ${size})) GROUP BY window_start, window_end`);
    expect(windows(2000, "'1' SECOND").notes).toContainEqual(expect.stringContaining("the job ran for 15s"));
    expect(column(windows(1, "'5' MINUTE"), "n")).toEqual([300]);
  });

  test("a script with no data runs for a minute", () => {
    const job = sql.replay(
      "CREATE TABLE d (n INT) WITH ('connector' = 'datagen', 'rows-per-second' = '1'); SELECT n FROM d",
    );
    expect(job.table.numRows()).toBe(61);
  });
});

describe("data with no arrival times", () => {
  const latest = kafkaTable("a", TIMED, { "scan.startup.mode": "latest-offset" });

  test.each([[[row(0), row(11), row(2)]], [from([row(0), row(11), row(2)])]])(
    "rows come at once, and are not skipped",
    (a) => {
      const job = sql.replay(latest + COUNTS("a"), { data: { a } });
      expect(column(job, "n")).toEqual([2]);
      expect(job.notes).toContainEqual(expect.stringContaining("arrives just after the start"));
    },
  );

  test.each([parseDump, parseCapture])(
    "a file is paced by the table's event time, so a late row is late",
    async (parse) => {
      const a = await parse(["id,ms", ...[0, 11, 12, 2].map((s) => `${s},${row(s).ms}`)].join("\n"));
      const job = sql.replay(latest + COUNTS("a"), { data: { a } });
      expect([column(job, "n"), job.run.dropped.numRows()]).toEqual([[1], 1]);
      expect(job.run.assumptions).toContainEqual(expect.stringContaining("arrives at the highest `t` so far"));
    },
  );

  test("a lookup table is there from the start, whatever times it holds", async () => {
    const script = `${kafkaTable("a", "id INT, p AS PROCTIME()")}
      CREATE TABLE names (id INT, name STRING) WITH ('connector' = 'jdbc');
      SELECT name FROM a JOIN names FOR SYSTEM_TIME AS OF a.p ON a.id = names.id`;
    const names = await parseDump("ID,Name,received_at\n0,zero,2030-01-01 00:00:00\n");
    expect(column(sql.replay(script, { data: { a: await dumpOf("a", [0, 1]), names } }), "name")).toEqual(["zero"]);
  });

  test("a lookup table whose rows have arrival times changes as they come", async () => {
    const script = `${kafkaTable("a", "id INT, p AS PROCTIME()")}
      CREATE TABLE names (id INT PRIMARY KEY NOT ENFORCED) WITH ('connector' = 'jdbc');
      SELECT a.id FROM a JOIN names FOR SYSTEM_TIME AS OF a.p ON a.id = names.id`;
    const names = stream.from(
      [0, 9].map((id) => ({ id, ms: NIGHT + 5000 })),
      { eventTime: "ms" },
    );
    expect(column(sql.replay(script, { data: { a: await dumpOf("a", [0, 9]), names } }), "id")).toEqual([9]);
  });

  test("old versions in a file do not move the start of a dump", async () => {
    const b = await parseDump(`{"id":0,"ms":1000000000000}\n{"id":1,"ms":1000000001000}\n`);
    const script = `${kafkaTable("a", TIMED)} ${kafkaTable("b", TIMED)} SELECT id FROM a UNION ALL SELECT id FROM b`;
    const job = sql.replay(script, { data: { a: await dumpOf("a", [7]), b } });
    expect([column(job, "id"), job.run.info.start - NIGHT]).toEqual([[0, 1, 7], 6999]);
  });
});

describe("which table takes which data", () => {
  const both =
    kcat("eu", [{ value: { id: 1 } }, { partition: 1, value: { id: 2 } }]) +
    kcat("us", [{ at: 5000, value: { id: 3 } }]);
  const WHERE = "id INT, topic STRING METADATA VIRTUAL, part INT METADATA FROM 'partition' VIRTUAL";

  test.each([{ topic: "eu;us" }, { topic: undefined, "topic-pattern": "[a-z]{2}" }])(
    "several topics: %j",
    async (options) => {
      const job = sql.replay(`${kafkaTable("a", WHERE, options)} SELECT * FROM a`, { data: await parseDump(both) });
      expect(job.table.objects().map(Object.values)).toEqual([
        [1, "eu", 0],
        [2, "eu", 1],
        [3, "us", 0],
      ]);
      expect([...job.run.records.array("partition")]).toEqual([0, 1, 2]);
    },
  );

  test("a topic that no table takes, and a table with no data, are told", async () => {
    const script = `${kafkaTable("a", "id INT", { topic: "us" })} ${kafkaTable("b", "id INT")} SELECT * FROM a UNION ALL SELECT * FROM b`;
    const job = sql.replay(script, { data: { dump: await parseDump(both) } });
    expect(column(job, "id")).toEqual([3]);
    expect(job.notes).toContain("No table takes the records of eu from the data `dump`.");
    expect(job.notes).toContainEqual(expect.stringContaining("`b` is read, but has no data"));
  });

  test("a misspelt name is refused, and an unread table's data is noted", () => {
    const script = `${kafkaTable("orders", "id INT")} ${kafkaTable("other", "id INT")} SELECT * FROM orders`;
    expect(() => sql.replay(script, { data: { order: [{ id: 1 }] } })).toThrow("Did you mean `orders`?");
    expect(sql.replay(script, { data: { other: [{ id: 1 }] } }).notes).toContain(
      "No job reads `other`, so its data is not used.",
    );
  });

  test("each table on a topic decodes it for itself, also with LIKE, a hint, or in another catalog", async () => {
    const data = { a: await parseDump(kcat("elsewhere", [{ value: { id: "x", name: "n" } }])) };
    const script = `${kafkaTable("a", "id INT")} CREATE CATALOG c WITH ('type' = 'generic_in_memory');
      CREATE TEMPORARY TABLE c.\`default\`.b (name STRING) WITH ('json.ignore-parse-errors' = 'true') LIKE a;
      SELECT name FROM c.\`default\`.b UNION ALL
      SELECT COALESCE(CAST(id AS STRING), 'none') FROM a /*+ OPTIONS('json.ignore-parse-errors' = 'true') */`;
    expect(column(sql.replay(script, { data }), "name")).toEqual(["n", "none"]);
  });

  test("a qualified name tells two tables of one name apart", () => {
    const script = `CREATE DATABASE d; ${kafkaTable("a", "id INT")} ${kafkaTable("d.a", "id INT")} SELECT id FROM a UNION ALL SELECT -id FROM d.a`;
    expect(column(sql.replay(script, { data: { "d.a": [{ id: 1 }] } }), "id")).toEqual([-1]);
  });

  test("files of one topic are put in the order of their offsets, and their overlap is read once", async () => {
    const part = (offsets: number[]) =>
      parseDump(
        kcat(
          "a",
          offsets.map((offset) => ({ offset, at: offset, value: { id: offset } })),
        ),
      );
    const script = `${kafkaTable("a", "id INT, o BIGINT METADATA FROM 'offset' VIRTUAL")} SELECT o FROM a`;
    expect(column(sql.replay(script, { data: { a: [await part([42, 45]), await part([40, 42])] } }), "o")).toEqual([
      40, 42, 45,
    ]);
  });

  test("a topic that the script writes is not fed from the dump as well", async () => {
    const script = `${kafkaTable("eu", "id INT")} ${kafkaTable("us", "id INT")} INSERT INTO us SELECT * FROM eu; SELECT * FROM us`;
    expect(column(sql.replay(script, { data: await parseDump(both) }), "id")).toEqual([1, 2]);
  });

  test.each([
    [{ a: "a.json" }, "readDump"],
    [[{ id: 1 }], "does not say which table"],
    [{ a: stream.generate(examples.clicks) }, "never ends"],
    [{ a: [{ other: 1 }] }, "It has `other`, and the table has `id`"],
    [{ d: [{ id: 1 }] }, "makes up its rows"],
  ])("unusable data is refused: %#", (data, message) => {
    const script = `${kafkaTable("a", "id INT")} CREATE TABLE d (id INT) WITH ('connector' = 'datagen'); SELECT * FROM a, d`;
    expect(() => sql.replay(script, { data: data as never })).toThrow(message);
  });
});

test("an INSERT holds the rows that it wrote, and a statement set those of each sink", () => {
  const job = sql.replay(
    `${kafkaTable("a", "id INT")} ${kafkaTable("copy", "wide BIGINT")}
    CREATE TABLE totals (id INT PRIMARY KEY NOT ENFORCED, n BIGINT) WITH ('connector' = 'upsert-kafka', 'topic' = 't');
    EXECUTE STATEMENT SET BEGIN INSERT INTO copy SELECT id FROM a; INSERT INTO totals SELECT id, COUNT(*) FROM a GROUP BY id; END;
    SHOW TABLES`,
    { data: { a: [{ id: 1 }, { id: 2 }, { id: 1 }] } },
  );
  expect(job.table.objects()).toEqual([
    { id: 1, n: 2 },
    { id: 2, n: 1 },
  ]);
  expect([...job.changelog.array("n")]).toEqual([1, 1, 2]);
  expect(job.sinks[0]).toMatchObject({ name: "copy", columns: [{ name: "wide", type: "BIGINT" }] });
  expect(column(job.sinks[0], "wide")).toEqual([1, 2, 1]);
});
