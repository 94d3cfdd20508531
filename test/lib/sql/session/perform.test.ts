import { expect, test } from "vitest";
import { sql } from "../../../../lib/index.js";

const run = (text, options = {}) => sql.session(options).execute(text);
const rows = (text, options = {}) => run(text, options).table.objects().map(Object.values);
const notes = (text) =>
  sql
    .session()
    .script(text)
    .flatMap((result) => result.notes)
    .join("\n");
const PAIRS = "CREATE TABLE t (a INT, b STRING);";
const HIVE = "CREATE CATALOG lake WITH ('type' = 'hive', 'default-database' = 'ods'); USE CATALOG lake;";

test("a temporary table or view hides the permanent one until it is dropped", () => {
  const script = `CREATE VIEW v AS SELECT 1; CREATE TEMPORARY VIEW v AS SELECT 2; CREATE VIEW reader AS SELECT * FROM v;`;
  expect(rows(`${script} SELECT * FROM reader`)).toEqual([[2]]);
  expect(rows(`${script} DROP TEMPORARY VIEW v; SELECT * FROM reader`)).toEqual([[1]]);
  expect(rows(`${script} DROP VIEW v; SELECT * FROM reader`)).toEqual([[2]]);
  expect(rows(`${PAIRS} CREATE TEMPORARY TABLE t (c INT); SHOW COLUMNS FROM t`).map(([name]) => name)).toEqual(["c"]);
});

test("DROP without TEMPORARY still drops a temporary table, and says that Flink would not", () => {
  expect(notes("CREATE TEMPORARY TABLE t (a INT); DROP TABLE t; CREATE TEMPORARY TABLE t (a INT)")).toContain(
    "only with DROP TEMPORARY TABLE",
  );
});

test("a catalog keeps its options, and starts in its default database", () => {
  const altered = `${HIVE} ALTER CATALOG lake SET ('uri' = 'x'); ALTER CATALOG lake RESET ('default-database');`;
  expect(rows(`${HIVE} SHOW CURRENT DATABASE`)).toEqual([["ods"]]);
  expect(rows(`${altered} DESCRIBE CATALOG EXTENDED lake`).slice(3)).toEqual([
    ["option:type", "hive"],
    ["option:uri", "x"],
  ]);
  expect(rows(`${HIVE} USE CATALOG default_catalog; DROP CATALOG lake; SHOW CATALOGS`).flat()).not.toContain("lake");
});

test("an external catalog's databases and sinks are taken to exist", () => {
  const script = `${HIVE} USE dw; DROP TABLE old; INSERT INTO totals (k, n) VALUES ('a', 1)`;
  expect(run(script).table.objects()).toEqual([{ k: "a", n: 1 }]);
  expect(notes(script)).toMatch(/`dw` is taken to exist[^]*not define `old`[^]*not define `totals`/);
});

test("an external catalog's table is read once the DDL that the error asks for comes first", () => {
  const job = `${HIVE} SELECT * FROM orders`;
  expect(() => run(job)).toThrow("CREATE TEMPORARY TABLE `lake`.`ods`.`orders` (...)");
  expect(
    rows(`CREATE TEMPORARY TABLE lake.ods.orders (n INT); INSERT INTO lake.ods.orders VALUES (4); ${job}`),
  ).toEqual([[4]]);
});

test("on Confluent, an environment and a cluster need no CREATE", () => {
  const script = "SET 'sql.current-catalog' = 'prod'; USE east; CREATE TABLE t (n INT); DESCRIBE prod.east.t";
  expect(rows(script, { platform: "confluent" })).toHaveLength(1);
});

test("CASCADE drops a database that has tables", () => {
  const script = "CREATE DATABASE d COMMENT 'x' WITH ('k' = 'v'); CREATE TABLE d.t (n INT); DROP DATABASE d";
  expect(() => run(`${script} RESTRICT`)).toThrow("Only an empty database");
  expect(rows(`${script} CASCADE; SHOW DATABASES`)).toEqual([["default_database"]]);
});

test("SET and ADD JAR need no quotes, and a // in them begins no comment", () => {
  const script = "\ufeff;; SET state.savepoints.dir=s3://b/p?x=1; set table.local-time-zone = 'Asia/Tokyo' -- east\n;";
  expect(rows(`${script} SET a.b=c d; RESET a.b; SET`)).toEqual([
    ["state.savepoints.dir", "s3://b/p?x=1"],
    ["table.local-time-zone", "Asia/Tokyo"],
  ]);
  expect(rows("ADD JAR hdfs:///a.jar; ADD JAR '/b.jar'; REMOVE JAR '/b.jar'; SHOW JARS")).toEqual([["hdfs:///a.jar"]]);
});

test("modules are listed in the order of their use", () => {
  const script = "LOAD MODULE hive WITH ('hive-version' = '3'); LOAD MODULE geo; USE MODULES hive, core;";
  expect(rows(`${script} SHOW FULL MODULES`)).toEqual([
    ["hive", true],
    ["core", true],
    ["geo", false],
  ]);
  expect(rows(`${script} UNLOAD MODULE hive; SHOW MODULES`)).toEqual([["core"]]);
});

test.each([
  ["INSERT INTO t PARTITION (b = 'x') SELECT 1", [[1, "x"]]],
  ["INSERT INTO t PARTITION (a = 1) (b) VALUES ('x')", [[1, "x"]]],
  ["INSERT INTO t VALUES (9, 'z'); INSERT OVERWRITE t SELECT a + 1, b FROM t", [[10, "z"]]],
  ["INSERT INTO t VALUES (9, 'z'); TRUNCATE TABLE t", []],
  ["INSERT INTO t /*+ OPTIONS('sink.parallelism' = '2') */ (a) VALUES (1)", [[1, null]]],
  ["EXECUTE INSERT INTO t VALUES (1, 'x')", [[1, "x"]]],
  ["BEGIN STATEMENT SET; INSERT INTO t VALUES (1, 'x');; END", [[1, "x"]]],
  ["STATEMENT SET BEGIN INSERT INTO t VALUES (1, 'x'); END; BEGIN STATEMENT SET; END", [[1, "x"]]],
  ["COMPILE PLAN 'p' FOR INSERT INTO t VALUES (1, 'x')", []],
  ["COMPILE PLAN 'p' FOR INSERT INTO t VALUES (1, 'x'); EXECUTE PLAN 'p'", [[1, "x"]]],
  ["COMPILE AND EXECUTE PLAN 'p' FOR STATEMENT SET BEGIN INSERT INTO t VALUES (1, 'x'); END", [[1, "x"]]],
  ["REPLACE TABLE t AS SELECT 5 AS n", [[5]]],
  ["CREATE OR REPLACE TABLE t (y, x) AS SELECT 1 AS x, 2 AS y", [[2, 1]]],
  [
    "DROP TABLE t; CREATE MATERIALIZED TABLE t FRESHNESS = INTERVAL '10' SECOND REFRESH_MODE = CONTINUOUS AS SELECT 3",
    [[3]],
  ],
  ["DROP TABLE t; CREATE VIEW v AS SELECT 1; ALTER VIEW v AS SELECT 2; ALTER VIEW v RENAME TO t", [[2]]],
])("after %s, the table holds %j", (script, expected) => {
  expect(rows(`${PAIRS} ${script}; SELECT * FROM t`)).toEqual(expected);
});

test("ALTER TABLE renames a column with its key, and takes partitions and constraints", () => {
  const script = `CREATE TABLE t (a INT, b STRING, CONSTRAINT pk PRIMARY KEY (a) NOT ENFORCED) COMMENT 'x' PARTITIONED BY (b);
    ALTER TABLE t RENAME a TO c; ALTER TABLE t ADD IF NOT EXISTS PARTITION (b = 'x'); ALTER TABLE t DROP PARTITION (b = 'x');`;
  expect(rows(`${script} DESCRIBE t`)[0]).toEqual(["c", "INT", false, "PRI(c)", null, null]);
  expect(rows(`${script} ALTER TABLE t DROP CONSTRAINT pk; DESCRIBE t`)[0][3]).toBeNull();
});

test("a column may have any of Flink's types", () => {
  const types = `a MULTISET<INT>, b INT MULTISET, c RAW('x.Y', 'AAA'), d VARIANT, e STRUCTURED<'x.Y', n INT>, f ROW<>,
    g INTERVAL DAY(2) TO SECOND(3), h CHARACTER VARYING(4), i BITMAP, j DOUBLE PRECISION NOT NULL`;
  expect(rows(`CREATE TABLE t (${types}); DESC t`).map(([, type]) => type)).toEqual(
    "MULTISET<INT>;MULTISET<INT>;RAW;VARIANT;ROW<`n` INT>;ROW<>;INTERVAL;VARCHAR(4);BITMAP;DOUBLE".split(";"),
  );
});

test("a table in Hive's dialect has its directories as its last columns", () => {
  const ddl = `SET table.sql-dialect=hive; CREATE EXTERNAL TABLE h (a STRING) PARTITIONED BY (dt STRING, hr INT)
    ROW FORMAT DELIMITED FIELDS TERMINATED BY ',' STORED AS parquet LOCATION '/h' TBLPROPERTIES ('k' = 'v');`;
  expect(rows(`${ddl} DESCRIBE h`).map(([name]) => name)).toEqual(["a", "dt", "hr"]);
  expect(rows(`${ddl} SHOW CREATE TABLE h`)[0][0]).toContain("'connector' = 'hive',\n  'k' = 'v'");
});

test("an OPTIONS hint after SELECT is taken, as in Flink, with a note", () => {
  expect(notes("SELECT /*+ OPTIONS('a' = 'b') */ 1")).toContain("The OPTIONS hint after SELECT is left out.");
});

test("SHOW takes LIKE", () => {
  const tables = "CREATE TABLE ab (n INT); CREATE TABLE cd (n INT);";
  expect(rows(`${tables} SHOW TABLES NOT LIKE 'a%'`)).toEqual([["cd"]]);
  expect(rows("SHOW FUNCTIONS ILIKE 'tumble_s%'")).toEqual([["TUMBLE_START"]]);
});

test.each([
  "CALL sys.compact(`table` => 'd.t', order_by => 'a')",
  "ANALYZE TABLE t COMPUTE STATISTICS FOR ALL COLUMNS",
  "DELETE FROM t /*+ OPTIONS('a' = 'b') */ WHERE a = 1",
  "UPDATE t SET a = 2",
  "CREATE MODEL m INPUT (a INT) OUTPUT (b INT) WITH ('provider' = 'x')",
  "QUIT",
])("%s is skipped, with a note", (text) => expect(notes(`${text};`)).toContain("This statement is skipped."));

test("a number past 2^53 is taken, with a note", () => {
  const result = run("SELECT 1 < 9223372036854775807");
  expect([result.table.objects().map(Object.values), result.run.assumptions.join()]).toEqual([
    [[true]],
    expect.stringContaining("past 2^53"),
  ]);
});

test.each([
  ["USE CATALOG default_catalg", "Did you mean `default_catalog`?"],
  ["USE nowhere", "There is no database `nowhere`"],
  ["REPLACE TABLE t AS SELECT 1", "Write CREATE OR REPLACE"],
  ["CREATE TABLE t (a INT, UNIQUE (a))", "Flink has no UNIQUE"],
  ["CREATE TABLE t (a INT, b AS a + 1); ALTER TABLE t RENAME a TO c", "Drop that first"],
  ["SET parallelism.default 2", "Write SET 'key' = 'value'"],
  ["CREATE TABEL t (a INT)", 'Is "TABEL" meant to be TABLE?'],
  ["EXECUTE PLAN 'elsewhere.json'", "Give the INSERT"],
  [`${HIVE} DROP CATALOG lake`, "in use"],
  ["END", "no BEGIN STATEMENT SET"],
])("%s is refused", (text, message) => expect(() => run(text)).toThrow(message));
