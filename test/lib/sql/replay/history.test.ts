import { describe, expect, test } from "vitest";
import { explain, parseDump, sql, stream, type SqlResult } from "../../../../lib/index.js";
import { kafkaTable, kcat, NIGHT } from "../../../support/dumps.js";

const TIMED = "id INT, ms BIGINT, t AS TO_TIMESTAMP_LTZ(ms, 3), WATERMARK FOR t AS t - INTERVAL '1' SECOND";
const COUNTS =
  "SELECT COUNT(*) AS n FROM TABLE(TUMBLE(TABLE a, DESCRIPTOR(t), INTERVAL '10' SECOND)) GROUP BY window_start, window_end";
const column = ({ table }: Pick<SqlResult, "table">, name: string) => [...table.array(name)];
const upTo = (count: number) => Array.from({ length: count }, (_, id) => id);

/** One record every `everyMs`, in order, dealt to the partitions in turn. */
const dumpOf = (count: number, everyMs: number, partitions = 1) =>
  parseDump(
    kcat(
      "a",
      upTo(count).map((id) => ({
        at: id * everyMs,
        partition: id % partitions,
        value: { id, ms: NIGHT + id * everyMs },
      })),
    ),
  );

describe("a backfill", async () => {
  const data = { a: await dumpOf(2000, 100, 2) };
  const slowly = { data, backlog: "all", throughput: 1000, fetchSize: 500 } as const;

  test("is not assumed, and the notes and the run say so", () => {
    const { notes, run } = sql.replay(kafkaTable("a", TIMED) + COUNTS, { data });
    expect(notes).toContainEqual(expect.stringMatching(/taken to read live.*--backfill/));
    expect(run.assumptions).toContainEqual(expect.stringContaining("read live"));
  });

  test("is not assumed for an earlier job either, and the last job's notes say so", () => {
    const script = `${kafkaTable("a", TIMED)} ${kafkaTable("b", "id INT")} INSERT INTO b SELECT id FROM a; SELECT * FROM b`;
    expect(sql.replay(script, { data }).notes).toContainEqual(expect.stringContaining("taken to read live"));
  });

  test("starts after the last record, reads a fetch at a time, and ends with the watermark after the last read", () => {
    const job = sql.replay(kafkaTable("a", TIMED) + COUNTS, slowly);
    const { start, end } = job.run.info;
    expect([start - NIGHT, end - start]).toEqual([199_901, 2000]);
    expect(upTo(4).map((fetch) => job.run.records.get("partition", fetch * 500))).toEqual([1, 0, 1, 0]);
    expect(column(job, "n")).toEqual(Array(19).fill(100));
    expect(job.notes.join()).toContain(
      "`a` is backfilled at up to 1,000 records a second for each subtask, in fetches of 500",
    );
    expect(job.notes.join()).not.toContain("read live");
  });

  test("loses rows where the watermarks are made after the source, and a live job loses none", () => {
    const script = kafkaTable("a", TIMED, { connector: "pulsar", "scan.startup.mode": undefined }) + COUNTS;
    expect(sql.replay(script, { data }).run.dropped.numRows()).toBe(0);
    expect(sql.replay(script, slowly).run.dropped.numRows()).toBe(900);
  });

  test("under back pressure lets no partition go idle while it waits for its fetch, as a busy source does", () => {
    const script = kafkaTable("a", TIMED, { "scan.watermark.idle-timeout": "1s" }) + COUNTS;
    const dropped = (backPressure: boolean) =>
      sql.replay(script, { ...slowly, throughput: 100, backPressure }).run.dropped.numRows();
    expect(dropped(true)).toBe(0);
    expect(dropped(false)).toBeGreaterThan(400);
  });

  test("takes the length of a fetch from the bytes of the records, and not of the table's columns", async () => {
    const wide = await parseDump(
      kcat(
        "a",
        upTo(20).map((id) => ({ value: { id, ms: NIGHT, unread: "x".repeat(10_000) } })),
      ),
    );
    const { reading } = sql.replay(kafkaTable("a", TIMED) + COUNTS, { data: wide, backlog: "all" }).run.info.sources[0];
    expect(reading).toMatchObject({ kind: "backfill", throughput: 50_000, fetchSize: 103, fetchEstimated: true });
  });

  test("cannot be made by a table that starts at the latest offset", () => {
    const job = sql.replay(kafkaTable("a", TIMED, { "scan.startup.mode": "latest-offset" }) + COUNTS, slowly);
    expect(job.run.records.numRows()).toBe(0);
    expect(job.notes).toContainEqual(expect.stringContaining("cannot backfill: it skips the 2,000 records"));
  });

  test("that alignment stalls for good ends, and says what it left", async () => {
    const aligned = { "scan.watermark.alignment.group": "g", "scan.watermark.alignment.max-drift": "1s" };
    const records = upTo(4000).map((id) => ({
      at: id * 100,
      partition: id === 0 ? 1 : 0,
      value: { id, ms: NIGHT + id * 100 },
    }));
    const job = sql.replay(kafkaTable("a", TIMED, aligned) + COUNTS, {
      ...slowly,
      throughput: 100,
      data: await parseDump(kcat("a", records)),
    });
    const unread = 4000 - job.run.records.numRows();
    expect(job.notes).toContainEqual(
      expect.stringContaining(`${unread.toLocaleString("en")} records of \`a\` went unread: alignment paused`),
    );
  });

  test("of a table that ends runs until its last window has fired, though alignment holds the end up", () => {
    const options = {
      "scan.bounded.mode": "latest-offset",
      "scan.watermark.alignment.group": "g",
      "scan.watermark.alignment.max-drift": "1s",
    };
    const script = `SET 'parallelism.default' = '2'; ${kafkaTable("a", TIMED, options)} ${COUNTS}`;
    expect(column(sql.replay(script, { ...slowly, throughput: 100 }), "n")).toEqual(Array(20).fill(100));
  });

  test("a slow live job, and one that stalls, are given the time to read everything too", () => {
    for (const slow of [{ throughput: 5 }, { backPressure: [{ at: "190s", duration: "1m" }] }])
      expect(sql.replay(kafkaTable("a", TIMED) + COUNTS, { data, ...slow }).run.records.numRows()).toBe(2000);
  });

  test("a session says when it has read a long backlog at once, unless the stream asks for a backfill", () => {
    const rows = stream.from(
      upTo(6000).map((id) => ({ id, ms: NIGHT + id * 100 })),
      { eventTime: "ms", arrivalTime: "ms" },
    );
    const queryOn = (bound: typeof rows) => {
      const session = sql.session();
      session.execute(kafkaTable("a", TIMED));
      session.bind("a", bound);
      return session.execute(COUNTS);
    };
    expect(queryOn(rows.read({ backlog: "1h" })).notes.join()).toContain(
      "had 6,000 records to read when the job started",
    );
    const backfill = queryOn(rows.read({ backlog: "all", throughput: 100 }));
    expect(backfill.notes.join()).not.toContain("read at once");
    expect(backfill.run.info.sources[0].reading).toMatchObject({ kind: "backfill", throughput: 100 });
  });
});

describe("a failover", async () => {
  const data = { a: await dumpOf(30, 1000) };
  const failing = { data, restarts: [{ at: "15s", down: "2s", from: "checkpoint" }] } as const;
  const SOURCE = `SET 'execution.checkpointing.interval' = '10s'; ${kafkaTable("a", TIMED)}`;
  const copy = (options: Record<string, string>) =>
    `${SOURCE} ${kafkaTable("b", "id INT", options)} INSERT INTO b SELECT id FROM a;`;
  const EXACTLY_ONCE = { "sink.delivery-guarantee": "exactly-once" };
  const REPEATED = [...upTo(15), ...upTo(30).slice(10)];

  test("gives an at-least-once sink the rows since the script's last checkpoint twice", () => {
    const job = sql.replay(copy({}), failing);
    expect(column(job, "id")).toEqual(REPEATED);
    expect(job.notes.join()).toMatch(/at least once, so it keeps the 5 rows.*reads 5 records again/);
  });

  test("takes the replay's own interval over the script's, and needs one of them", () => {
    expect(sql.replay(copy({}), { ...failing, checkpointInterval: "7s" }).table.numRows()).toBe(31);
    expect(() => sql.replay(kafkaTable("a", TIMED) + COUNTS, failing)).toThrow(
      "SET 'execution.checkpointing.interval'",
    );
  });

  test.each([EXACTLY_ONCE, { connector: "filesystem" }])("gives an exactly-once sink each row once: %j", (options) => {
    const job = sql.replay(copy(options), failing);
    expect(column(job, "id")).toEqual(upTo(30));
    expect([...job.run.output.array("id")]).toEqual(REPEATED);
  });

  test("shows its aborted rows to a Kafka reader that does not wait for commits", () => {
    // The reader starts after the failure, so that it does not fail too.
    const read = (level: string) =>
      sql.replay(
        `${copy({ ...EXACTLY_ONCE, "properties.isolation.level": level })}\n-- @advance 40s\nSELECT id FROM b`,
        failing,
      );
    expect(column(read("read_committed"), "id")).toEqual(upTo(30));
    expect(column(read("read_uncommitted"), "id")).toEqual(REPEATED);
  });

  test("leaves a query's own rows, and an upsert sink's, as they are without it", () => {
    const totals = "SELECT COUNT(*) AS n, MOD(id, 4) AS k FROM a GROUP BY MOD(id, 4)";
    const into = (connector: string) =>
      `CREATE TABLE b (n BIGINT PRIMARY KEY NOT ENFORCED, k INT) WITH ('connector' = '${connector}', 'changelog-producer' = 'lookup'); INSERT INTO b ${totals}`;
    const changes = ({ changelog }: SqlResult) => changelog.select("op", "n", "k").objects();
    for (const statement of [totals, into("paimon")])
      expect(changes(sql.replay(SOURCE + statement, failing))).toEqual(
        changes(sql.replay(SOURCE + statement, { data })),
      );
    const held = (options: object) =>
      sql
        .replay(SOURCE + into("jdbc"), options)
        .table.orderby("n")
        .objects();
    expect(held(failing)).toEqual(held({ data }));
  });

  test("that is down when the data ends still reads it all, and one after the end is said not to happen", () => {
    const job = sql.replay(copy({}), { data, restarts: [{ at: "25s", down: "1m" }, { at: "1h" }] });
    expect(column(job, "id")).toEqual(upTo(30));
    expect(job.notes).toContainEqual(expect.stringMatching(/The restart at .* never happens/));
  });
});

test("a subtask that a restart adds to datagen holds nothing back", () => {
  const table = `CREATE TABLE a (t AS LOCALTIMESTAMP, id INT, WATERMARK FOR t AS t) WITH ('connector' = 'datagen', 'rows-per-second' = '5');`;
  const job = sql.replay(table + COUNTS, { restarts: [{ at: "20s", parallelism: 2 }], advance: "55s" });
  expect(column(job, "n")).toEqual(Array(5).fill(50));
});

test("a script may stop its job and start it again on the same dump", async () => {
  const script = `${kafkaTable("a", TIMED)} ${COUNTS};\n-- @advance 15s\nSTOP JOB '1' WITH SAVEPOINT;\n-- @advance 1m
    ALTER TABLE a SET ('scan.startup.mode' = 'latest-offset'); SET 'execution.savepoint.path' = 'savepoint-1'; ${COUNTS}`;
  const job = sql.replay(script, { data: { a: await dumpOf(35, 1000) } });
  expect([column(job, "n"), job.run.records.numRows()]).toEqual([[10, 10], 20]);
  expect(explain(job.run).filter(({ cause }) => cause !== "restart")).toEqual([]);
});

test.each([
  [{ backlog: "all", start: NIGHT }, "sql.replay backlog and sql.replay start both say when the job starts"],
  [{ backPressure: true }, "in sql.replay throughput"],
  [{ throughput: 0 }, "sql.replay throughput: 0 is out of range"],
  [{ restarts: [{ at: "5" }] }, "sql.replay restarts at"],
  [{ timers: "slow" }, "sql.replay timers"],
])("%j is refused", (options, message) => {
  expect(() => sql.replay("SELECT 1", options as never)).toThrow(message);
});
