import { after, on, type Input } from "../case.js";
import { columns, input, oneByOne, records, topic } from "../inputs.js";

/** Each row is a key, a time in seconds and a value. */
function valued(text: string, partitions = 1) {
  const values = text.split(/,\s*/).map((row) => JSON.parse(row.split(" ")[2]));
  return records(text, partitions).map((row, at) => ({ ...row, value: { ...row.value, v: values[at] } }));
}

// With a 2 s bound: a 3 is out of order, b 5 is at the watermark and a 2 behind it. Two rows of a share 9.
const PRICES = `a 1 9, b 2 5, a 4 4, a 3 7, b 4 3, a 7 8, b 5 1, a 2 1, b 8 6, a 9 5, a 9 2, b 10 null, a 11 6, b 12 7,
  a 13 9, b 14 2, a 15 3, b 16 8, a 22 7, b 23 4, a 24 1, b 25 9, a 26 6, c 60 0`;
const withRows = (rows: string, type?: string) => input([topic("t", columns(type))], oneByOne(valued(rows)));
const TICKS = withRows(PRICES);
const ENDING: Input = {
  ...input([topic("t", columns(), ", 'scan.bounded.mode' = 'latest-offset'")], [{ table: "t", rows: valued(PRICES) }]),
  ends: true,
};
/** The match from the second row is complete at 3 s, while the one from the first row is open. */
const OVERTAKEN = withRows("a 1 1, a 2 2, a 3 2, a 4 5, b 8 0, b 9 0, b 15 0, b 20 0, a 21 1, a 22 1, b 40 0");
const SAME_AGAIN = "A AS A.v IN (1, 2), C AS C.v = A.v";

const DIP = "A AS A.v > 4, B AS B.v < A.v, C AS C.v > LAST(B.v)";
const ROWS = "A.id AS a, FIRST(B.id) AS b, COUNT(B.id) AS n, C.id AS c";

function query({ by = "PARTITION BY k ORDER BY ts", measures = ROWS, skip = "", pattern = "(A B+ C)", define = DIP }) {
  const clauses = [by, `MEASURES ${measures}`, skip, `PATTERN ${pattern}`, `DEFINE ${define}`];
  return `SELECT * FROM t MATCH_RECOGNIZE (${clauses.join(" ")})`;
}

type Parts = Parameters<typeof query>[0];
const match = (parts: Parts, rows = TICKS) => on(rows, query(parts));
const refused = (parts: Parts) => on(TICKS, query(parts), { invalid: true });
const skipping = (skip: string, pattern = "(A B{2,}? C)") => ({
  skip: `ONE ROW PER MATCH AFTER MATCH SKIP ${skip}`,
  pattern,
  define: "B AS B.v IS NOT NULL, C AS C.v > 4",
});
const onB = (condition: string) => ({ define: `B AS ${condition}, C AS C.v > 5` });
const overMatches = (measures: string, select: string, more = {}) =>
  on(after(TICKS, `CREATE VIEW m AS ${query({ measures })}`), select, more);
const PER_WINDOW = `SELECT window_end, COUNT(*) AS n FROM TABLE(TUMBLE(TABLE m, DESCRIPTOR(x), INTERVAL '10' SECOND))
  GROUP BY window_start, window_end`;
const onClock = (steps: Input["steps"]) => input([topic("t", `pt AS PROCTIME(), ${columns()}`)], steps);
const PARALLEL = "SET 'parallelism.default' = '2'";
const MINI_BATCH = Object.entries({ enabled: "true", "allow-latency": "5 s", size: "100" }).map(
  ([key, value]) => `SET 'table.exec.mini-batch.${key}' = '${value}'`,
);
const spreadOf = (values: number[]) => (values.length > 0 ? Math.max(...values) - Math.min(...values) : null);
const inTokyo = after(withRows(PRICES, "TIMESTAMP_LTZ(3)"), "SET 'table.local-time-zone' = 'Asia/Tokyo'");

export const CASES = {
  "a dip, with late rows and disorder": match({}),
  "a dip over three partitions": match({}, input([topic("t", columns())], oneByOne(valued(PRICES, 3)), 3)),
  "a dip in an input that ends": match({}, ENDING),
  "no PARTITION BY": match({ by: "ORDER BY ts" }),
  "a second key orders the rows of one time": match({ by: "PARTITION BY t.k ORDER BY t.ts, v" }),
  "processing time, which drops nothing": match({ by: "PARTITION BY k ORDER BY pt" }, onClock(TICKS.steps)),
  "WITHIN on processing time releases a match on the clock": match(
    {
      by: "PARTITION BY k ORDER BY pt",
      measures: `${ROWS}, MATCH_PROCTIME() AS x`,
      pattern: "(A B*? C) WITHIN INTERVAL '6' SECOND",
      define: SAME_AGAIN,
    },
    onClock(OVERTAKEN.steps),
  ),
  "a second key orders the rows of one millisecond of processing time": match(
    { by: "ORDER BY pt, v DESC", measures: `${ROWS}, MATCH_PROCTIME() AS x`, pattern: "(A B C)" },
    onClock([0, 4, 8, 12, 16].map((from) => ({ table: "t", rows: valued(PRICES).slice(from, from + 4) }))),
  ),
  "two subtasks": match({}, after(input([topic("t", columns())], oneByOne(valued(PRICES, 2)), 2), PARALLEL)),
  "mini-batches delay the watermark that it waits for": match({}, after(TICKS, ...MINI_BATCH)),
  "state TTL ends no partial match": match({}, after(TICKS, "SET 'table.exec.state.ttl' = '1 s'")),
  "a pattern in the results of a window": on(
    after(
      TICKS,
      `CREATE VIEW w AS SELECT window_time AS ts, MIN(id) AS id, MAX(v) AS v
       FROM TABLE(TUMBLE(TABLE t, DESCRIPTOR(ts), INTERVAL '2' SECOND)) GROUP BY window_start, window_end, window_time`,
    ),
    query({ by: "ORDER BY ts" }).replace("FROM t", "FROM w"),
  ),
  "PARTITION BY against the input's order swaps the values": match({
    by: "PARTITION BY v, id ORDER BY ts",
    measures: "A.k AS x",
    pattern: "(A)",
    define: "A AS A.v > 7",
  }),
  "an alias on each side, and a filter after": on(
    TICKS,
    `SELECT m.k, m.c FROM (SELECT * FROM t WHERE v > 1) AS s ${query({}).replace("SELECT * FROM t", "")} AS m WHERE m.n = 1`,
  ),

  "a greedy variable takes every row that it can": match(onB("B.v < 8")),
  "a reluctant variable stops at the first chance": match({ ...onB("B.v < 8"), pattern: "(A B+? C)" }),
  "a greedy variable that has reached its bound still blocks the next": match({
    ...onB("B.v < 8"),
    pattern: "(A B{1,2} C)",
  }),
  "optional variables at both ends": match({ pattern: "(A? B C?)", define: "A AS v > 6, B AS v < 5, C AS v > 5" }),
  "brackets and anchors change nothing": match({ pattern: "(^(A (B)+) C $)" }),

  "SKIP PAST LAST ROW": match(skipping("PAST LAST ROW")),
  "SKIP TO NEXT ROW": match(skipping("TO NEXT ROW")),
  "SKIP TO FIRST": match(skipping("TO FIRST B")),
  "SKIP TO LAST": match(skipping("TO LAST B")),
  "SKIP TO a variable": match(skipping("TO C")),
  "a skip to the first row fails": on(TICKS, query(skipping("TO FIRST A")), { fails: true }),
  "a skip to a variable with no row fails": on(TICKS, query(skipping("TO LAST B", "(A B*? C)")), { fails: true }),

  "WITHIN excludes its end": match({ pattern: "(A B+ C) WITHIN INTERVAL '6' SECOND" }),
  "WITHIN zero is no limit": match({ pattern: "(A B+ C) WITHIN INTERVAL '0' SECOND" }),
  "a match waits for an earlier partial match to complete": match(
    { measures: `${ROWS}, MATCH_ROWTIME() AS x`, pattern: "(A B*? C)", define: SAME_AGAIN },
    OVERTAKEN,
  ),
  "a match waits for WITHIN to end an earlier one, and gets the watermark's time": match(
    { measures: `${ROWS}, MATCH_ROWTIME() AS x`, pattern: "(A B*? C) WITHIN INTERVAL '10' SECOND", define: SAME_AGAIN },
    OVERTAKEN,
  ),

  "navigation in MEASURES": match({
    measures: `v AS a, FIRST(v) AS b, LAST(v, 2) AS c, FIRST(B.v, 1) AS d, LAST(B.v * B.id + 1, 1) AS e,
      LAST(COALESCE(B.v, -1), 5) AS f, FINAL LAST(B.ts) AS g, C.ts AS h`,
  }),
  "aggregates in MEASURES, also of no rows": match({
    pattern: "(A B* C)",
    define: "B AS B.v < A.v, C AS C.v > A.v",
    measures: `COUNT(*) AS a, SUM(v) AS b, SUM(B.v * 2) AS c, AVG(B.v) AS d, MIN(B.v) AS e, MAX(B.ts) AS f,
      LISTAGG(B.k, '-') AS g, ARRAY_AGG(B.v) AS h, LAST_VALUE(B.v) AS i, SUM(LAST(B.v)) AS j`,
  }),
  "an aggregate in DEFINE counts the row in question": match(onB("SUM(B.v) < 12 AND COUNT(*) < 4")),
  "LAST with an offset in DEFINE": match(onB("B.v < COALESCE(LAST(B.v, 1), A.v)")),
  "a later variable has no rows yet": match(onB("C.v IS NULL AND v < 6")),
  "PREV of no variable is the match's row before": match(onB("v < PREV(v)")),
  "PREV of another variable is LAST with an offset": match(onB("PREV(A.v) IS NULL AND PREV(B.v, 0) < 6")),
  "a SUBSET, the table and a variable outside the pattern have no rows": match({
    measures: "A.id AS a, U.v AS b, COUNT(t.v) AS c, Z.v AS d",
    pattern: "(A B+ C) SUBSET U = (A, B)",
    define: `${DIP}, Z AS TRUE`,
  }),

  "a window over MATCH_ROWTIME": overMatches("MATCH_ROWTIME() AS x", PER_WINDOW),
  "a window over MATCH_PROCTIME": overMatches("MATCH_PROCTIME() AS x", PER_WINDOW),
  "a pattern in the matches of another": overMatches(
    "MATCH_ROWTIME() AS x, C.id AS id",
    "SELECT * FROM m MATCH_RECOGNIZE (ORDER BY x, id MEASURES P.id AS p, Q.id AS q PATTERN (P Q) DEFINE Q AS Q.k <> P.k)",
  ),
  "a user's functions in DEFINE and MEASURES": on(
    after(
      TICKS,
      "CREATE FUNCTION twice AS 'tidemark.sql.Functions$Twice'",
      "CREATE FUNCTION spread AS 'tidemark.sql.Functions$Spread'",
    ),
    query({ measures: "twice(LAST(B.v)) AS x, spread(v) AS y", ...onB("spread(B.v) < 4 AND twice(B.v) < 16") }),
    {
      functions: {
        twice: { returns: "INT", eval: (value: number | null) => value && value * 2 },
        spread: {
          returns: "INT",
          aggregate: (values: (number | null)[]) => spreadOf(values.filter((v) => v !== null)),
        },
      },
    },
  ),
  "a sort over MATCH_ROWTIME": overMatches("MATCH_ROWTIME(ts) AS x", "SELECT * FROM m ORDER BY x, k"),
  "a measure of the time attribute is none itself": overMatches("C.ts AS x", PER_WINDOW, { invalid: true }),
  "MATCH_ROWTIME of a TIMESTAMP_LTZ": match({ measures: "MATCH_ROWTIME(ts) AS x, A.ts AS y" }, inTokyo),
  "MATCH_ROWTIME with no argument reads a TIMESTAMP_LTZ as UTC": match({ measures: "MATCH_ROWTIME() AS x" }, inTokyo),

  "a greedy end is refused": refused({ pattern: "(A B C+)" }),
  "a pattern that can be empty is refused": refused({ pattern: "(A? B*? C?)" }),
  "a reluctant optional variable is refused": refused({ pattern: "(A B?? C)" }),
  "an optional variable after a greedy one is refused": refused({ pattern: "(A+ B* C)" }),
  "a repeated variable is refused": refused({ pattern: "(A B C A)" }),
  "a quantified group is refused": refused({ pattern: "((A B)+ C)" }),
  "alternatives are refused": refused({ pattern: "(A B | C)" }),
  "PERMUTE is refused": refused({ pattern: "(PERMUTE(A, B) C)" }),
  "an exclusion is refused": refused({ pattern: "(A {- B -} C)" }),
  "a quantifier with no lower bound is refused": refused({ pattern: "(A B{,2} C)" }),
  "a quantifier of no rows is refused": refused({ pattern: "(A B{0} C)" }),
  "WITHIN a month is refused": refused({ pattern: "(A B C) WITHIN INTERVAL '1' MONTH" }),
  "ALL ROWS PER MATCH is refused": refused({ skip: "ALL ROWS PER MATCH" }),
  "a skip to no variable is refused": refused(skipping("TO LAST Z")),
  "an order without time is refused": refused({ by: "ORDER BY id" }),
  "a descending order is refused": refused({ by: "ORDER BY ts DESC" }),
  "an expression in PARTITION BY is refused": refused({ by: "PARTITION BY UPPER(k) ORDER BY ts" }),
  "PARTITION BY against the input's order is refused for two types": refused({ by: "PARTITION BY k, id ORDER BY ts" }),
  "a measure with a key's name is refused": refused({ measures: "A.k AS k" }),
  "CLASSIFIER is refused": refused({ measures: "CLASSIFIER() AS x" }),
  "RUNNING is refused": refused({ measures: "RUNNING SUM(B.v) AS x" }),
  "COUNT of a variable's star is refused": refused({ measures: "COUNT(B.*) AS x" }),
  "DISTINCT is refused": refused({ measures: "COUNT(DISTINCT B.v) AS x" }),
  "an aggregate of two variables is refused": refused({ measures: "SUM(A.v + B.v) AS x" }),
  "an aggregate of no column is refused": refused({ measures: "COUNT(1) AS x" }),
  "PREV of the variable itself is refused": refused(onB("B.v < PREV(B.v)")),
  "NEXT is refused": refused(onB("B.v < NEXT(B.v)")),
  "a path into a ROW is refused": on(
    input([topic("t", `r ROW<x INT>, ${columns()}`)], TICKS.steps),
    query({ measures: "A.r.x AS x" }),
    { invalid: true },
  ),
};
