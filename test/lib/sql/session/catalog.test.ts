import { expect, test } from "vitest";
import { sql } from "../../../../lib/index.js";

const confluent = (text) => sql.session({ platform: "confluent" }).execute(text);
const rows = ({ table }) => table.objects().map(Object.values);
const KAFKA = "CREATE TABLE k (a INT, ts TIMESTAMP(3), WATERMARK FOR ts AS ts) WITH ('connector' = 'kafka');";

test("$rowtime shows only in DESCRIBE EXTENDED, and when asked for", () => {
  const table = "CREATE TABLE t (k INT); INSERT INTO t VALUES (1);";
  expect(rows(confluent(`${table} DESCRIBE t`))).toEqual([["k", "INT", "NULL", "", ""]]);
  expect(rows(confluent(`${table} DESCRIBE EXTENDED t`))[1]).toEqual([
    "$rowtime",
    "TIMESTAMP_LTZ(3) *ROWTIME*",
    "NOT NULL",
    "METADATA VIRTUAL, WATERMARK AS `SOURCE_WATERMARK`()",
    "SYSTEM",
  ]);
  expect(confluent(`${table} SELECT * FROM t`).table.objects()).toEqual([{ k: 1 }]);
  expect(rows(confluent(`${table} SELECT $rowtime FROM t`))).toEqual([[Date.UTC(2024, 11, 8)]]);
});

test("moving the watermark moves the one rowtime, and dropping it brings the default back", () => {
  const moved =
    "CREATE TABLE t (n BIGINT); ALTER TABLE t ADD ts AS TO_TIMESTAMP_LTZ(n, 3); ALTER TABLE t MODIFY WATERMARK FOR ts AS ts;";
  const rowtimes = (text) =>
    rows(confluent(`${text} DESCRIBE EXTENDED t`))
      .filter(([, type]) => type.includes("ROWTIME"))
      .map(([name]) => name);
  expect([rowtimes(moved), rowtimes(`${moved} ALTER TABLE t DROP WATERMARK;`)]).toEqual([["ts"], ["$rowtime"]]);
});

test("SHOW CREATE TABLE makes the same table again", () => {
  const ddl = (text) => confluent(`${text}; SHOW CREATE TABLE \`a b\``).table.get("result", 0);
  const first =
    ddl(`CREATE TABLE \`a b\` (k INT COMMENT 'it''s', p INT METADATA FROM 'partition' VIRTUAL, ts AS $rowtime,
    WATERMARK FOR ts AS ts - INTERVAL '1' SECOND, PRIMARY KEY (k) NOT ENFORCED) DISTRIBUTED BY (k) INTO 2 BUCKETS WITH ('x' = 'y')`);
  expect(first).toContain("INTO 2 BUCKETS");
  expect(ddl(first)).toBe(first);
});

test("LIKE copies the schema, less what is excluded", () => {
  const copy = (rule) => rows(sql.session().execute(`${KAFKA} CREATE TABLE c (b INT) LIKE k ${rule}; DESCRIBE c`));
  expect(copy("").map(([name, type]) => `${name} ${type}`)).toEqual(["a INT", "ts TIMESTAMP(3) *ROWTIME*", "b INT"]);
  expect(copy("(EXCLUDING WATERMARKS)")[1][1]).toBe("TIMESTAMP(3)");
});

test("a view finds its tables where it was created, and USE, SHOW and DROP see the catalog", () => {
  const session = sql.session();
  session.execute(
    `${KAFKA} INSERT INTO k VALUES (7, TIMESTAMP '2024-01-01 00:00:00'); CREATE VIEW v (n) AS SELECT a FROM k`,
  );
  expect(rows(session.execute("USE examples.marketplace; SHOW TABLES")).flat()).toEqual([
    "clicks",
    "customers",
    "orders",
    "products",
  ]);
  expect(session.execute("SELECT * FROM default_catalog.default_database.v").table.objects()).toEqual([{ n: 7 }]);
  expect(
    rows(session.execute("USE CATALOG default_catalog; DROP VIEW v; DROP TABLE IF EXISTS nope; SHOW TABLES")),
  ).toEqual([["k"]]);
});

test.each([
  ["ALTER TABLE examples.marketplace.clicks DROP url", "read-only"],
  ["INSERT INTO clicks SELECT * FROM clicks", "read-only"],
  ["DROP TABLE examples.marketplace.clicks", "read-only"],
  [`${KAFKA} ALTER TABLE k ADD WATERMARK FOR ts AS ts`, "A table has one rowtime"],
  [`${KAFKA} ALTER TABLE k MODIFY WATERMARK FOR a AS a`, "TO_TIMESTAMP_LTZ(a, 3)"],
  [`${KAFKA} ALTER TABLE k DROP ts`, "Drop the watermark first"],
  [`${KAFKA} ${KAFKA}`, "exists already"],
  [`${KAFKA} SELECT * FROM kk`, "Did you mean `k`?"],
  [`${KAFKA} INSERT INTO k VALUES (1)`, "takes 2: a, ts"],
  [`${KAFKA} INSERT INTO k SELECT * FROM k`, "for ever"],
  [`${KAFKA} INSERT INTO k SELECT a, MAX(ts) FROM k GROUP BY a`, "only takes inserts"],
  ["CREATE TABLE t (p INT METADATA FROM 'partiton')", "Did you mean `partition`?"],
  ["CREATE TABLE t (a INT) WITH ('scan.watermark.idle-timout' = '1s')", "Did you mean `scan.watermark.idle-timeout`?"],
  [`${KAFKA} SELECT * FROM k /*+ OPTIONS('scan.watermark.gap' = '1') */`, "There is no option"],
  ["SET 'table.exec.source.idle-timeuot' = '1s'", "Did you mean `table.exec.source.idle-timeout`?"],
  ["SET 'sql.tables.scan.idle-timeout' = 'soon'", "is not a duration"],
])("%s is refused", (text, message) => expect(() => sql.session().execute(text)).toThrow(message));

test("a statement that fails changes nothing", () => {
  const session = sql.session();
  expect(() => session.execute("CREATE TABLE a (n INT); SELEC 1")).toThrow("SELECT");
  expect(() => session.execute("CREATE TABLE b AS SELECT nope FROM clicks")).toThrow("nope");
  session.execute("CREATE TABLE c (n INT NOT NULL)");
  expect(() => session.execute("INSERT INTO c VALUES (1), (CAST(NULL AS INT))")).toThrow("NOT NULL");
  expect([rows(session.execute("SHOW TABLES")), rows(session.execute("SELECT * FROM c"))]).toEqual([[["c"]], []]);
});
