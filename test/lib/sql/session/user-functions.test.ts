import { describe, expect, test } from "vitest";
import { sql } from "../../../../lib/index.js";

const NOON = Date.parse("2024-06-01T12:00:00Z");
const KAFKA = "WITH ('connector' = 'kafka', 'scan.startup.mode' = 'earliest-offset')";
const TIMED = "ts AS TO_TIMESTAMP_LTZ(ms, 3), WATERMARK FOR ts AS ts";
const MINUTES = "TABLE(TUMBLE(TABLE t, DESCRIPTOR(ts), INTERVAL '1' MINUTE))";
const ROWS = [
  { k: "a", n: 1, ms: NOON + 1000 },
  { k: "b", n: 2, ms: NOON + 2000 },
  { k: "a", n: 3, ms: NOON + 61_000 },
];

function run(query: string, functions = {}, time = TIMED) {
  const session = sql.session({ functions });
  session.execute(
    `CREATE FUNCTION f AS 'com.example.F'; CREATE TABLE t (k STRING, n INT, ms BIGINT, ${time}) ${KAFKA}`,
  );
  session.bind("t", ROWS);
  const result = session.execute(query);
  session.advance("1s");
  return result;
}
const rows = (...args: Parameters<typeof run>) =>
  run(...args)
    .table.objects()
    .map(Object.values);

describe("a function that is not supplied", () => {
  test("is named among the assumptions, also from inside a view or a computed column", () => {
    const named = expect.stringContaining("The function `f` has a stand-in");
    const assumptions = (...args: Parameters<typeof run>) => [...run(...args).run.assumptions];
    expect(assumptions("SELECT f(n) FROM t")).toContainEqual(named);
    expect(assumptions("CREATE VIEW v AS SELECT f(n) AS x FROM t; SELECT * FROM v")).toContainEqual(named);
    expect(assumptions("SELECT x FROM t", {}, "x AS f(n)")).toContainEqual(named);
    expect(assumptions("SELECT n FROM t")).not.toContainEqual(named);
  });

  test.each([
    "f(n) * 2",
    "COALESCE(f(n), 0)",
    "f(n) IS NULL",
    "f(n).field",
    "CASE WHEN f(n) > 1 THEN 'big' ELSE 'small' END",
    "COALESCE(CAST(f(n) AS INT), 0)",
    "DATE_FORMAT(f(n), 'HH')",
  ])("makes up no value for %s", (expression) => {
    expect(rows(`SELECT ${expression} FROM t LIMIT 1`)).toEqual([[null]]);
  });

  test("leaves a window's firing and its other aggregates as they are", () => {
    const query = `SELECT COUNT(*), SUM(n), SUM(f(n)), COUNT(f(n)), f(n, k) FROM ${MINUTES} GROUP BY window_start, window_end`;
    expect(rows(query)).toEqual([[2, 3, null, null, null]]);
  });

  test("may be an aggregate beside others, with no GROUP BY", () => {
    expect(rows("SELECT f(n), COUNT(*) FROM t")).toEqual([[null, 3]]);
  });

  test("as the key of a left lookup, leaves it unknown whether a row was found", () => {
    const script = `CREATE TABLE d (k STRING, label STRING) WITH ('connector' = 'jdbc');
      SELECT n, COALESCE(label, 'none') FROM t LEFT JOIN d FOR SYSTEM_TIME AS OF t.seen ON f(t.k) = d.k`;
    expect(rows(script, {}, "seen AS PROCTIME()")).toEqual(ROWS.map(({ n }) => [n, null]));
  });

  test("lets through the rows that the rest of a filter does not refuse, and says so", () => {
    const result = run("SELECT n FROM (SELECT *, f(n) AS x FROM t) WHERE x IS NOT NULL AND k = 'a'");
    expect(result.table.array("n")).toEqual([1, 3]);
    expect(result.notes.join()).toContain("Which rows pass a filter depends on `f`");
  });

  test.each([
    ["SELECT n, w FROM t, LATERAL TABLE(f(k)) AS s (w)"],
    ["SELECT n, w FROM t, LATERAL TABLE(f(k))"],
    ["SELECT t.n, s.w FROM t, LATERAL TABLE(f(k)) AS s"],
    ["SELECT n, w FROM t CROSS JOIN UNNEST(f(k)) AS s (w)"],
  ])("gives one row for each row in %s", (query) => {
    expect(rows(query)).toEqual(ROWS.map(({ n }) => [n, null]));
  });

  test("may be written to a column that is NOT NULL", () => {
    expect(rows(`CREATE TABLE s (x INT NOT NULL) ${KAFKA}; INSERT INTO s SELECT f(n) FROM t`)).toHaveLength(3);
  });

  const SESSIONS = (table: string) => `FROM ${table} GROUP BY SESSION(ts, INTERVAL '5' SECOND)`;
  test.each([
    ["the event time", "SELECT n FROM t", "ts AS f(ms), WATERMARK FOR ts AS ts - INTERVAL '1' SECOND"],
    ["a part of the event time", "SELECT n FROM t", "ts AS TO_TIMESTAMP_LTZ(f(ms), 3), WATERMARK FOR ts AS ts"],
    ["the watermark", "SELECT n FROM t", "ts AS TO_TIMESTAMP_LTZ(ms, 3), WATERMARK FOR ts AS f(ts)"],
    ["a join's key", "SELECT a.n FROM t a JOIN t b ON f(a.k) = b.k", TIMED],
    ["a session's key", `SELECT COUNT(*) ${SESSIONS("t")}, f(k)`, TIMED],
    ["a session's rows", `SELECT COUNT(*) ${SESSIONS("(SELECT * FROM t WHERE f(k))")}`, TIMED],
    [
      "a pattern",
      "SELECT * FROM t MATCH_RECOGNIZE (ORDER BY ts MEASURES A.n AS n PATTERN (A) DEFINE A AS f(A.k))",
      TIMED,
    ],
  ])("is asked for when it decides %s", (_, query, time) => {
    expect(() => run(query, {}, time)).toThrow(/depends on the function `f`.*Supply it in TypeScript/);
  });

  test("stops no job through a table that the job does not read", () => {
    expect(rows("SELECT 1", {}, "ts AS f(ms), WATERMARK FOR ts AS ts")).toEqual([[1]]);
  });
});

describe("a function with no declared type", () => {
  test.each([
    ["f(n) * 3", (n) => n / 2, 1.5],
    ["f(k) || '!'", (k) => k.toUpperCase(), "A!"],
    ["CHAR_LENGTH(f(k))", (k) => k.repeat(4), 4],
    ["ABS(f(n))", (n) => -n / 4, 0.25],
    ["COALESCE(f(n), 0)", (n) => n / 2, 0.5],
    ["CASE WHEN f(n) THEN 'yes' END", (n) => n === 1, "yes"],
    ["CAST(f(n) AS DECIMAL(5, 2))", (n) => n / 3, 0.33],
    ["f(n).sizes[2]", (n) => ({ sizes: [n, n + 6] }), 7],
    ["f(ms) + INTERVAL '1' SECOND", (ms) => new Date(ms), NOON + 2000],
    ["f(n)", () => undefined, null],
  ])("takes the type that %s needs", (expression, f, value) => {
    expect(rows(`SELECT ${expression} FROM t LIMIT 1`, { f })).toEqual([[value]]);
  });

  test("is summed through a view, and written in the sink's type", () => {
    const script = `CREATE VIEW v AS SELECT f(n) AS x FROM t;
      CREATE TABLE s (total DECIMAL(5, 1)) WITH ('connector' = 'print'); INSERT INTO s SELECT SUM(x) FROM v`;
    expect(rows(script, { f: (n) => n * 1.11 })).toEqual([[6.7]]);
  });

  test("gives the event time", () => {
    const query = `SELECT window_start, COUNT(*) FROM ${MINUTES} GROUP BY window_start, window_end`;
    expect(rows(query, { F: (ms) => new Date(ms + 60_000) }, "ts AS f(ms), WATERMARK FOR ts AS ts")).toEqual([
      [NOON + 60_000, 2],
    ]);
  });

  test("may yield rows, by position or by name", () => {
    const f = function* (n) {
      if (n < 3) yield { half: n / 2, whole: n };
    };
    expect(rows("SELECT y FROM t, LATERAL TABLE(f(n)) AS s (x, y)", { f })).toEqual([[1], [2]]);
    expect(rows("SELECT half FROM t, LATERAL TABLE(f(n))", { f })).toEqual([[0.5], [1]]);
  });

  test("is told to declare one when the guess is wrong", () => {
    expect(() => run("SELECT f(n) || '!' FROM t", { f: (n) => n })).toThrow(
      "`f` gave 1 where STRING was expected. Declare its type",
    );
  });
});

test("an aggregate gets an array for each argument", () => {
  const f = { aggregate: (keys, counts) => keys.map((key, at) => key.repeat(counts[at])).join() };
  expect(rows("SELECT f(k, n) FROM t", { f })).toEqual([["a,bb,aaa"]]);
});

test("a supplied function needs no CREATE FUNCTION, and any other name is refused", () => {
  expect(rows("SELECT g(2)", { g: (n) => n + 1 })).toEqual([[3]]);
  expect(() => run("SELECT h(2)")).toThrow("There is no function `H`");
});

test.each([
  [(n) => n.missing.field, /f\(1\) failed: Cannot read/],
  [() => Promise.resolve(1), "It is async"],
  [{ returns: "INT", eval: () => "many" }, 'What `f` gave is wrong: "many" does not fit INT'],
])("a fault in the function fails the job, and points at the call (%#)", (f, error) => {
  expect(() => run("SELECT f(n) FROM t", { f })).toThrow(error);
});

test.each([
  [[], "is not an object of functions"],
  [{ f: 1 }, "functions.f: 1 is not a function"],
  [{ f: { returns: "INT" } }, "functions.f.eval: undefined is not a function"],
  [{ f: { returns: "NUMBER WANG", eval: Number } }, "is not a SQL type"],
  [{ f: { returns: "INT, d INT", eval: Number } }, "is not a SQL type"],
  [{ f: Number, F: Number }, "is there twice"],
])("the option functions is checked (%#)", (functions, error) => {
  expect(() => sql.session({ functions })).toThrow(error);
});
