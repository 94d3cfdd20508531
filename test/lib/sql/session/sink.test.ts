import { expect, test } from "vitest";
import { sql } from "../../../../lib/index.js";

const CLICKS = `CREATE TABLE clicks (page STRING) WITH ('connector' = 'kafka');
  INSERT INTO clicks VALUES ('a'), ('b'), ('a');`;
const COUNTS = "INSERT INTO s SELECT page, COUNT(*) FROM clicks GROUP BY page";

const sink = (options: string, key = "") =>
  `CREATE TABLE s (page STRING, n BIGINT${key && `, PRIMARY KEY (${key}) NOT ENFORCED`}) WITH (${options});`;
const rows = (script: string) =>
  sql
    .session()
    .execute(script)
    .table.objects()
    .map(({ page, n }) => `${page} ${n}`)
    .sort();

test.each([
  ["'connector' = 'jdbc'", "page"],
  ["'connector.type' = 'jdbc'", ""],
  ["'connector' = 'upsert-kafka'", "page"],
  ["'connector' = 'kafka', 'format' = 'canal-json'", ""],
  ["'connector' = 'elasticsearch-7'", "page"],
  ["'connector' = 'paimon', 'changelog-producer' = 'lookup'", "page"],
  ["'connector' = 'print'", ""],
  ["'connector' = 'clickhouse'", ""],
])("a table with %s takes updates, and then holds the final rows", (options, key) => {
  expect(rows(`${CLICKS} ${sink(options, key)} ${COUNTS}; SELECT * FROM s`)).toEqual(["a 2", "b 1"]);
});

test.each([
  ["jdbc", "give the table a primary key"],
  ["kafka", "write upserts to an upsert-kafka table"],
  ["filesystem", "write to a table that takes upserts"],
])("updates into %s with no key are refused, with the remedy", (connector, remedy) => {
  expect(() => rows(`${CLICKS} ${sink(`'connector' = '${connector}'`)} ${COUNTS}`)).toThrow(remedy);
});

test("a file with a primary key takes updates, with a note that Flink would not", () => {
  const script = `${CLICKS} ${sink("'connector' = 'filesystem', 'source.monitor-interval' = '1s'", "page")} ${COUNTS}`;
  expect(sql.session().execute(script).notes.join()).toContain("Flink would refuse updates to the filesystem table");
  expect(rows(`${script}; SELECT * FROM s`)).toEqual(["a 2", "b 1"]);
});

test("a batch job writes only its final rows, so a file takes them", () => {
  const script = `SET 'execution.runtime-mode' = 'batch'; ${CLICKS} ${sink("'connector' = 'filesystem'")} ${COUNTS}`;
  const changes = sql.session().execute(script).changelog.objects();
  expect(changes.map(({ op, page, n }) => `${op} ${page} ${n}`)).toEqual(["+I b 1", "+I a 2"]);
});

test("under another key than the query's, taking one row back leaves the others of that key", () => {
  const script = `${CLICKS} ${sink("'connector' = 'jdbc'", "n")} ${COUNTS}; SELECT * FROM s`;
  expect(rows(script)).toEqual(["a 2", "b 1"]);
  expect(rows(`SET 'table.exec.sink.upsert-materialize' = 'NONE'; ${script}`)).toEqual(["a 2"]);
});

test("ON CONFLICT waits for the watermark, and then keeps the first row or fails", () => {
  const start = (action: string) => {
    const session = sql.session();
    const insert = session.execute(`${sink("'connector' = 'upsert-kafka'", "page")}
      CREATE TABLE t (page STRING, n BIGINT, ts AS TO_TIMESTAMP_LTZ(n, 3), WATERMARK FOR ts AS ts) WITH ('connector' = 'kafka');
      INSERT INTO t VALUES ('a', 1), ('a', 2); INSERT INTO s SELECT page, n FROM t ON CONFLICT DO ${action}`);
    expect(insert.table.numRows()).toBe(0);
    session.advance("1s");
    return insert.changelog.objects();
  };
  expect(start("NOTHING")).toEqual([{ op: "+I", emittedAt: Date.parse("2024-12-08T00:00:00.200Z"), page: "a", n: 1 }]);
  expect(() => start("ERROR")).toThrow('have the primary key page = "a"');
});

test("the enforcers drop a NULL and trim or refuse long text, when told to", () => {
  const script = (setting: string) => `SET 'table.exec.sink.not-null-enforcer' = 'DROP'; ${setting}
    CREATE TABLE s (page VARCHAR(2), n BIGINT NOT NULL) WITH ('connector' = 'kafka');
    INSERT INTO s VALUES ('home', 1), ('x', CAST(NULL AS INT)); SELECT * FROM s`;
  const length = (value: string) => `SET 'table.exec.sink.type-length-enforcer' = '${value}';`;
  expect(rows(script(""))).toEqual(["home 1"]);
  expect(rows(script(length("TRIM_PAD")))).toEqual(["ho 1"]);
  expect(() => rows(script(length("ERROR")))).toThrow("has a length of 4");
});

test.each([
  ["'connector' = 'kafka', 'sink.delivery-guarantee' = 'exactly-once'", 26],
  [
    "'connector' = 'kafka', 'sink.delivery-guarantee' = 'exactly-once', 'properties.isolation.level' = 'read_committed'",
    20,
  ],
  ["'connector' = 'kafka', 'properties.isolation.level' = 'read_committed'", 26],
  ["'connector' = 'paimon'", 20],
])("after 25 s, with a checkpoint every 10 s, a reader of %s has %i rows", (options, expected) => {
  const session = sql.session();
  const query = session.execute(`SET 'execution.checkpointing.interval' = '10s'; ${sink(options)}
    CREATE TABLE ticks (page STRING, n BIGINT) WITH ('connector' = 'datagen', 'rows-per-second' = '1');
    INSERT INTO s SELECT * FROM ticks; SELECT * FROM s`);
  session.advance("25s");
  expect(query.table.numRows()).toBe(expected);
});

test("a topic that stamps its records keeps none of their own timestamps", () => {
  const { table } = sql.session().execute(`CREATE TABLE t (ts TIMESTAMP_LTZ(3) METADATA FROM 'timestamp')
    WITH ('kafka.message-timestamp-type' = 'LogAppendTime'); INSERT INTO t VALUES (TO_TIMESTAMP_LTZ(5, 3)); SELECT ts FROM t`);
  expect(table.array("ts")).toEqual([Date.parse("2024-12-08T00:00:00Z")]);
});

test("a job may write the topic that it reads, if it filters", () => {
  const session = sql.session();
  const query = session.execute(
    `${CLICKS} INSERT INTO clicks SELECT 'c' FROM clicks WHERE page = 'b'; SELECT * FROM clicks`,
  );
  session.advance("1s");
  expect(query.table.array("page")).toEqual(["a", "b", "a", "c"]);
});
