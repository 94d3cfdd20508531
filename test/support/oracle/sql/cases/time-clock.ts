import { after, on } from "../case.js";
import { columns, input, mixed, oneByOne, topic } from "../inputs.js";

const s = (seconds: number) => `INTERVAL '${seconds}' SECOND`;
const TABLE = topic("t", `${columns()}, pt AS PROCTIME()`);
const SILENCE = { table: "t", rows: [], lastsMs: 20_000 };
/** A row a second, and then none. */
const STEADY = input([TABLE], [...oneByOne(mixed()), SILENCE]);
const UNTIMED = input([topic("t", "id INT, k STRING, v INT, pt AS PROCTIME()", "")], STEADY.steps);
const BURSTS = input(
  [TABLE],
  [0, 4, 8, 12].map((from) => ({ table: "t", rows: mixed().slice(from, from + 4) })),
);
const ENDING = {
  ...input(
    [topic("t", `${columns()}, pt AS PROCTIME()`, ", 'scan.bounded.mode' = 'latest-offset'")],
    [{ table: "t", rows: mixed() }],
  ),
  ends: true,
};

const call = (name: string, sizes: string, table = "t") => `TABLE(${name}(TABLE ${table}, DESCRIPTOR(pt), ${sizes}))`;
const TUMBLE = call("TUMBLE", s(5));
const SESSION = call("SESSION", s(2), "t PARTITION BY k");
const byKey = (from: string, where = "") =>
  `SELECT k, window_start, window_end, COUNT(*) AS n, SUM(v) AS total FROM ${from} ${where} GROUP BY k, window_start, window_end`;
const grouped = (name: string, sizes: string) =>
  `SELECT k, ${name}_START(pt, ${sizes}) AS s, ${name}_END(pt, ${sizes}) AS e, COUNT(*) AS n FROM t GROUP BY k, ${name}(pt, ${sizes})`;
const over = (frame: string) => `SELECT id, SUM(v) OVER (PARTITION BY k ORDER BY pt ${frame}) AS total FROM t`;
const ranked = (order: string) =>
  `SELECT id FROM (SELECT *, ROW_NUMBER() OVER (PARTITION BY window_start, window_end ORDER BY ${order}) AS r FROM ${TUMBLE}) WHERE r = 1`;

export const CASES = {
  TUMBLE: on(STEADY, byKey(TUMBLE)),
  HOP: on(STEADY, byKey(call("HOP", `${s(2)}, ${s(6)}`))),
  CUMULATE: on(STEADY, byKey(call("CUMULATE", `${s(2)}, ${s(8)}`))),
  // With a watermark ahead of the clock, Flink 2.3 drops the rows of this window as late.
  SESSION: on(UNTIMED, byKey(SESSION)),
  "TUMBLE in Kolkata": on(after(STEADY, "SET 'table.local-time-zone' = 'Asia/Kolkata'"), byKey(TUMBLE)),
  "TUMBLE in New York": on(after(STEADY, "SET 'table.local-time-zone' = 'America/New_York'"), byKey(TUMBLE)),
  "the end of the input fires no window": on(
    ENDING,
    `SELECT n FROM (${byKey(TUMBLE)}) UNION ALL SELECT CAST(id AS BIGINT) FROM t`,
  ),
  "HOP with no aggregate": on(STEADY, `SELECT id, window_start, window_end FROM ${call("HOP", `${s(2)}, ${s(4)}`)}`),
  "SESSION with no aggregate": on(STEADY, `SELECT id, window_start, window_end FROM ${SESSION}`),
  "an aggregate over a view of windows": on(
    after(STEADY, `CREATE VIEW w AS SELECT * FROM ${TUMBLE} WHERE v > 3`),
    byKey("w"),
  ),
  "a filter on the window makes a plain GROUP BY": on(
    STEADY,
    byKey(TUMBLE, "WHERE window_start > TIMESTAMP '2024-12-08 00:00:01'"),
  ),
  "grouping a window's results by their window": on(
    STEADY,
    `SELECT window_start, SUM(n) AS n FROM (${byKey(TUMBLE)}) GROUP BY window_start, window_end`,
  ),
  "GROUP BY TUMBLE": on(STEADY, grouped("TUMBLE", s(5))),
  "GROUP BY HOP": on(STEADY, grouped("HOP", `${s(2)}, ${s(5)}`)),
  "GROUP BY SESSION": on(STEADY, grouped("SESSION", s(2))),
  "a window over TUMBLE_PROCTIME": on(
    STEADY,
    `SELECT TUMBLE_END(p, ${s(10)}) AS e, SUM(n) AS n FROM
     (SELECT TUMBLE_PROCTIME(pt, ${s(3)}) AS p, COUNT(*) AS n FROM t GROUP BY TUMBLE(pt, ${s(3)})) GROUP BY TUMBLE(p, ${s(10)})`,
  ),
  "TUMBLE_ROWTIME of a processing-time window": on(
    STEADY,
    `SELECT TUMBLE_ROWTIME(pt, ${s(10)}) AS r FROM t GROUP BY TUMBLE(pt, ${s(10)})`,
    { invalid: true },
  ),
  "a window Top-N": on(STEADY, ranked("v DESC"), { invalid: true }),
  "a window deduplication": on(STEADY, ranked("pt"), { invalid: true }),
  "OVER, unbounded": on(BURSTS, over("")),
  "OVER ROWS": on(BURSTS, over("ROWS 2 PRECEDING")),
  "OVER RANGE": on(BURSTS, over(`RANGE ${s(1)} PRECEDING`)),
  "LAG and RANK": on(
    BURSTS,
    "SELECT id, LAG(v) OVER w AS l, RANK() OVER w AS r FROM t WINDOW w AS (PARTITION BY k ORDER BY pt)",
  ),
  "ORDER BY": on(BURSTS, "SELECT id FROM t ORDER BY pt", { ordered: true }),
  "ORDER BY, with a key for ties": on(BURSTS, "SELECT id, v FROM t ORDER BY pt, v DESC", { ordered: true }),
  "the first two rows of each key": on(
    BURSTS,
    "SELECT id, r FROM (SELECT id, ROW_NUMBER() OVER (PARTITION BY k ORDER BY pt) AS r FROM t) WHERE r <= 2",
  ),
};
