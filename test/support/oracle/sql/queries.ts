import { on, type Input, type SqlCase } from "./case.js";

const TEN_SECONDS = "TABLE t, DESCRIPTOR(ts), INTERVAL '10' SECOND";
const WITHIN_5S = "ON t.k = u.k AND u.ts BETWEEN t.ts - INTERVAL '5' SECOND AND t.ts + INTERVAL '5' SECOND";
const windowsOf = (table: string) => `(SELECT * FROM TABLE(TUMBLE(${TEN_SECONDS.replace("t,", `${table},`)})))`;

/** One query for each way of depending on the watermark of t. */
export const QUERIES = {
  CURRENT_WATERMARK: "SELECT id, CURRENT_WATERMARK(ts) AS mark FROM t",
  "a tumbling window": `SELECT k, window_end, COUNT(*) AS n FROM TABLE(TUMBLE(${TEN_SECONDS})) GROUP BY k, window_start, window_end`,
  "a session window":
    "SELECT k, SESSION_END(ts, INTERVAL '4' SECOND) AS until, COUNT(*) AS n FROM t GROUP BY k, SESSION(ts, INTERVAL '4' SECOND)",
  OVER: "SELECT id, COUNT(*) OVER (PARTITION BY k ORDER BY ts) AS n, CURRENT_WATERMARK(ts) AS mark FROM t",
  "ORDER BY": "SELECT id FROM t ORDER BY ts",
};

/** The same for two tables, t and u. */
export const JOINS = {
  "an outer interval join": `SELECT t.id, u.id AS other FROM t FULL JOIN u ${WITHIN_5S}`,
  "a window join": `SELECT a.id, b.id AS other FROM ${windowsOf("t")} a LEFT JOIN ${windowsOf("u")} b ON a.k = b.k AND a.window_start = b.window_start AND a.window_end = b.window_end`,
  "a sorted union": "SELECT id, k FROM (SELECT id, k, ts FROM t UNION ALL SELECT id, k, ts FROM u) ORDER BY ts",
};

/** Each of the queries on one input, named by the query and the condition. */
export function underEach(condition: string, input: Input, queries: Record<string, string>): Record<string, SqlCase> {
  return Object.fromEntries(Object.entries(queries).map(([name, query]) => [`${name} ${condition}`, on(input, query)]));
}
