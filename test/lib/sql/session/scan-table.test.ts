import { describe, expect, test } from "vitest";
import { explain, sql, stream } from "../../../../lib/index.js";

const START = Date.parse("2024-12-08T00:00:00Z");
const TIMED = "n INT, ts TIMESTAMP_LTZ(3), WATERMARK FOR ts AS ts";
const PER_MINUTE = "SELECT COUNT(*) AS n FROM t GROUP BY TUMBLE(ts, INTERVAL '1' MINUTE)";

function table(columns: string, options: Record<string, string>, name = "t"): string {
  const pairs = Object.entries(options).map(([key, value]) => `'${key}' = '${value}'`);
  return `CREATE TABLE ${name} (${columns}) WITH (${pairs.join(", ")});`;
}

function run(script: string, length = "1s") {
  const session = sql.session();
  const result = session.script(script).at(-1);
  session.advance(length);
  return result;
}

const numbers = (result) => [...result.table.array("n")];
const notes = (result) => result.run.assumptions.join("\n");

/** What a query reads of 1, 2 and 3, written a second apart before it starts, and of 4, written after. */
function read(options: Record<string, string>) {
  const inserts = [1, 2, 3].map((n) => `INSERT INTO t VALUES (${n});\n-- @advance 1s\n`).join("");
  const session = sql.session();
  const query = session.script(`${table("n INT", options)} ${inserts} SELECT n FROM t`).at(-1);
  session.execute("INSERT INTO t VALUES (4)");
  session.advance("1s");
  return numbers(query);
}

describe("where a table starts and ends", () => {
  const second = String(START + 1000);
  const offsets = (side: string, at: number) => ({
    [`scan.${side}.mode`]: "specific-offsets",
    [`scan.${side}.specific-offsets`]: `partition:0,offset:${at}`,
  });
  const time = (side: string, ms: string) => ({
    [`scan.${side}.mode`]: "timestamp",
    [`scan.${side}.timestamp-millis`]: ms,
  });

  test.each([
    ["kafka", {}, [1, 2, 3, 4]],
    ["kafka", { "properties.auto.offset.reset": "latest" }, [4]],
    ["kafka", { "properties.auto.offset.reset": "latest", "scan.startup.mode": "earliest-offset" }, [1, 2, 3, 4]],
    ["kafka", offsets("startup", 2), [3, 4]],
    ["kafka", offsets("startup", 99), [1, 2, 3, 4]],
    ["kafka", offsets("bounded", 2), [1, 2]],
    ["kafka", offsets("bounded", 4), [1, 2, 3, 4]],
    ["kafka", time("startup", second), [2, 3, 4]],
    ["kafka", time("startup", "9999999999999"), [4]],
    ["kafka", time("bounded", second), [1]],
    ["kafka", time("bounded", "9999999999999"), [1, 2, 3]],
    ["kinesis", {}, [4]],
    ["kinesis", { "scan.stream.initpos": "TRIM_HORIZON" }, [1, 2, 3, 4]],
    [
      "kinesis",
      { "source.init.position": "AT_TIMESTAMP", "source.init.timestamp": "2024-12-08T00:00:02.000Z" },
      [3, 4],
    ],
    ["pulsar", { "source.start.publish-time": second, "source.stop.at-message-id": "latest" }, [2, 3]],
    ["filesystem", {}, [1, 2, 3]],
    ["filesystem", { "source.monitor-interval": "1s" }, [1, 2, 3, 4]],
    ["jdbc", {}, [1, 2, 3]],
    ["mysql-cdc", { "scan.startup.mode": "initial" }, [1, 2, 3, 4]],
    ["mysql-cdc", { "scan.startup.mode": "snapshot" }, [1, 2, 3]],
    ["postgres-cdc", { "scan.startup.mode": "latest-offset" }, [4]],
    ["paimon", { "scan.mode": "latest" }, [4]],
    ["iceberg", {}, [1, 2, 3]],
    ["iceberg", { streaming: "true" }, [1, 2, 3, 4]],
    ["rabbitmq", {}, [1, 2, 3, 4]],
  ])("%s with %j reads %j", (connector, options, expected) => {
    expect(read({ connector, ...options })).toEqual(expected);
  });

  test("the options of Flink 1.10 count as today's", () => {
    expect(read({ "connector.type": "kafka", "connector.startup-mode": "latest-offset" })).toEqual([4]);
    const listed = { "connector.properties.0.key": "auto.offset.reset", "connector.properties.0.value": "latest" };
    expect(read({ "connector.type": "kafka", "connector.startup-mode": "group-offsets", ...listed })).toEqual([4]);
  });

  test("a table with no connector has its catalog's", () => {
    const script = `CREATE CATALOG lake WITH ('type' = 'iceberg'); USE CATALOG lake; CREATE DATABASE d; USE d;
      CREATE TABLE t (${TIMED}); INSERT INTO t VALUES (1, TO_TIMESTAMP_LTZ(${START}, 3)); ${PER_MINUTE}`;
    expect(numbers(run(script))).toEqual([1]);
  });

  test("a file that a stream was bound to ends after the stream's last row", () => {
    const session = sql.session();
    session.execute(table(TIMED, { connector: "filesystem" }));
    session.bind(
      "t",
      stream.from(
        [10, 30, 70].map((n) => ({ n, ts: START + n * 1000 })),
        { eventTime: "ts" },
      ),
    );
    const query = session.execute(PER_MINUTE);
    session.advance("2m");
    expect(numbers(query)).toEqual([2, 1]);
  });

  test.each([
    [{ connector: "kafka" }, "a group that has none fails the job"],
    [{ connector: "kafka", "properties.auto.offset.reset": "newest" }, "which Flink would refuse"],
    [{ connector: "kafka", "properties.isolation.level": "committed" }, "Here the default applies"],
    [{ connector: "kinesis" }, "is read from its latest record"],
    [{ connector: "mysql-cdc", "scan.startup.mode": "specific-offset" }, "cannot tell where 'scan.startup.mode'"],
    [{ connector: "jdbc" }, "ends after the rows that it has, and it has none yet"],
    [
      { connector: "rabbitmq" },
      "does not know the connector 'rabbitmq'. `t` is taken to give inserts from its first row",
    ],
  ])("what is assumed of %j is stated", (options, text) => {
    expect(notes(run(`${table("n INT", options)} SELECT n FROM t`))).toContain(text);
  });

  test.each([
    [{ "scan.startup.mode": "specific-offsets" }, "needs 'scan.startup.specific-offsets' too"],
    [{ "scan.bounded.mode": "timestamp" }, "needs 'scan.bounded.timestamp-millis' too"],
    [{ "scan.startup.specific-offsets": "0:42" }, "Write it like 'partition:0,offset:42"],
  ])("%j is refused", (options, message) => {
    expect(() => read({ connector: "kafka", ...options })).toThrow(message);
  });
});

describe("watermarks", () => {
  // Partition 1 runs a minute behind partition 0.
  function lateIn(connector: string, options = {}) {
    const rows = Array.from({ length: 20 }, (_, n) => ({
      n,
      at: START + n * 1000,
      ts: START + n * 1000 - (n % 2) * 60_000,
      partition: n % 2,
    }));
    const session = sql.session();
    session.execute(table(TIMED, { connector, ...options }));
    session.bind("t", stream.from(rows, { eventTime: "ts", arrivalTime: "at", partition: "partition" }));
    const query = session.execute("SELECT n FROM t WHERE ts < CURRENT_WATERMARK(ts)");
    session.advance("30s");
    return query;
  }

  test("a partition that is behind is late only where they are made after the source", () => {
    expect(numbers(lateIn("kafka"))).toEqual([]);
    expect(numbers(lateIn("pulsar"))).toEqual([1, 3, 5, 7, 9, 11, 13, 15, 17, 19]);
  });

  test("an assigner leaves the table's watermark options unused, and says so", () => {
    const query = lateIn("pulsar", { "scan.watermark.idle-timeout": "1s" });
    expect(query.run.watermarks.objects().filter(({ state }) => state === "idle")).toEqual([]);
    expect(notes(query)).toContain("Flink does not use its 'scan.watermark.idle-timeout'");
  });

  test("an interval of zero silences Kafka, and waiting names it", () => {
    const script = (options) => `SET 'pipeline.auto-watermark-interval' = '0'; ${table(TIMED, options)}
      INSERT INTO t VALUES (1, TO_TIMESTAMP_LTZ(${START}, 3)), (2, TO_TIMESTAMP_LTZ(${START + 300_000}, 3)); ${PER_MINUTE}`;
    const silent = run(script({ connector: "kafka", "scan.watermark.idle-timeout": "1s" }), "1m");
    expect(numbers(silent)).toEqual([]);
    expect(silent.waiting).toContain("'pipeline.auto-watermark-interval' is 0");
    expect(numbers(run(script({ connector: "kafka", "scan.watermark.emit.strategy": "on-event" })))).toEqual([1]);
    expect(numbers(run(script({ connector: "pulsar" })))).toEqual([1]);
  });

  test("a NULL rowtime is named, and has no event time in the run", () => {
    const script = (connector) => `${table(TIMED, { connector })}
      INSERT INTO t VALUES (1, TO_TIMESTAMP_LTZ(${START}, 3)), (2, NULL); SELECT n FROM t`;
    const query = run(script("kafka"));
    expect(numbers(query)).toEqual([1, 2]);
    expect(query.run.records.objects().map(({ eventTime }) => Number.isFinite(eventTime))).toEqual([true, false]);
    expect(query.notes.join()).toContain("`ts` is NULL in `t` at partition 0, offset 1");
    expect(() => run(script("jdbc"))).toThrow("fails the job, as on Flink with the jdbc connector");
  });

  test("a window that has had only NULL rowtimes says that, and does not ask for a newer row", () => {
    const script = (rows) => `${table(TIMED, { connector: "kafka" })} INSERT INTO t VALUES ${rows}; ${PER_MINUTE}`;
    const noTime = "(1, CAST(NULL AS TIMESTAMP_LTZ(3)))";
    expect(run(script(noTime)).waiting).toContain("the rowtime is NULL in every row that partition 0 of `t` has had");
    expect(run(script(`${noTime}, (2, TO_TIMESTAMP_LTZ(30000, 3))`)).waiting).toContain("needs a newer row");
  });

  test("a table with no rows is named where another table of the job has some", () => {
    const kafka = { connector: "kafka" };
    const { run: job } = run(`${table(TIMED, kafka)} ${table(TIMED, kafka, "empty")} ${table("n INT", kafka, "out")}
      INSERT INTO t VALUES (1, TO_TIMESTAMP_LTZ(${START}, 3));
      EXECUTE STATEMENT SET BEGIN INSERT INTO out SELECT n FROM t; INSERT INTO out SELECT n FROM empty; END`);
    expect(explain(job).map(({ message }) => message)).toEqual([expect.stringContaining("has been read from empty")]);
  });

  test("the table's parallelism setting beats the general one", () => {
    const settings = "SET 'table.exec.resource.default-parallelism' = '3'; SET 'parallelism.default' = '2';";
    expect(
      run(`${settings} ${table(TIMED, { connector: "kafka" })} SELECT n FROM t`).run.info.sources[0].parallelism,
    ).toBe(3);
  });
});

describe("changes", () => {
  const KEYED = "k INT PRIMARY KEY NOT ENFORCED, n INT";
  const changes = (connector: string, settings = "") =>
    run(`${settings} ${table(KEYED, { connector })} INSERT INTO t VALUES (1, 1), (1, 2); SELECT * FROM t`);
  const ops = (query) => query.changelog.objects().map(({ op, n }) => `${op} ${n}`);
  const kinds = (query) => [...query.run.operators.array("kind")];

  test("a CDC table takes old rows back itself, and needs no state for it unless events may repeat", () => {
    expect(ops(changes("mysql-cdc"))).toEqual(["+I 1", "-U 1", "+U 2"]);
    expect(kinds(changes("mysql-cdc"))).not.toContain("normalize");
    const repeating = changes("mysql-cdc", "SET 'table.exec.source.cdc-events-duplicate' = 'true';");
    expect(ops(repeating)).toEqual(["+I 1", "-U 1", "+U 2"]);
    expect(kinds(repeating)).toContain("normalize");
  });

  test("a database gives each key's last row, as an insert", () => {
    expect(ops(changes("jdbc"))).toEqual(["+I 2"]);
  });

  test("the connector's metadata can be read, and a slip in Kafka's is refused", () => {
    const columns = "k INT, n STRING METADATA FROM 'row_kind' VIRTUAL";
    expect(
      numbers(run(`${table(columns, { connector: "mysql-cdc" })} INSERT INTO t VALUES (1); SELECT n FROM t`)),
    ).toEqual(["+I"]);
    expect(() => run(table(columns, { connector: "kafka" }))).toThrow("There is no metadata key `row_kind`");
  });
});

test("in batch mode no row is late, and a topic ends", () => {
  const rows = [120, 0, 121].map((s) => `(1, TO_TIMESTAMP_LTZ(${START + s * 1000}, 3))`);
  const script = `${table(TIMED, { connector: "filesystem" })} INSERT INTO t VALUES ${rows}; ${PER_MINUTE}`;
  const batch = "SET 'execution.runtime-mode' = 'batch';";
  expect(numbers(run(script))).toEqual([2]);
  expect(numbers(run(batch + script))).toEqual([1, 2]);
  const topic = run(batch + script.replace("filesystem", "kafka"));
  expect(numbers(topic)).toEqual([1, 2]);
  expect(notes(topic)).toContain("Flink would refuse it in batch mode");
});
