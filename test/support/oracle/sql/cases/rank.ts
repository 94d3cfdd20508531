import { after, on } from "../case.js";
import { EVENTS, UPSERTS } from "../inputs.js";

const numbered = (order = "v DESC", name = "ROW_NUMBER") =>
  `SELECT id, k, v, ${name}() OVER (PARTITION BY k ORDER BY ${order}) AS r FROM t`;
const VIEWS = after(
  EVENTS,
  `CREATE VIEW ranked AS ${numbered()}`,
  "CREATE VIEW renamed AS SELECT id, r AS place FROM ranked",
  `CREATE VIEW versions AS ${numbered("ts DESC")}`,
);
const limited = (where: string, items = "id, r") => on(EVENTS, `SELECT ${items} FROM (${numbered()}) WHERE ${where}`);
const over = (call: string, window: string) =>
  `SELECT id, ${call} OVER (PARTITION BY k ORDER BY ${window}) AS x FROM t`;
const INVALID = { invalid: true };

export const CASES = {
  "a Top-N that a view's reader limits": on(VIEWS, "SELECT id, r FROM ranked WHERE r <= 2"),
  "a Top-N limited through a further view": on(VIEWS, "SELECT id, place FROM renamed WHERE place < 3"),
  "a deduplication that a view's reader limits": on(VIEWS, "SELECT id FROM versions WHERE r = 1"),
  "a view's Top-N with no limit": on(VIEWS, "SELECT id, r FROM ranked", INVALID),
  "BETWEEN 2 AND 3": limited("r BETWEEN 2 AND 3"),
  "BETWEEN 1 AND 2, without the number": limited("r BETWEEN 1 AND 2", "id"),
  "the second place, without the number": limited("r = 2", "id"),
  "a range with reversed operands": limited("1 < r AND 4 > r"),
  "a limit that is worked out": limited("r <= 1 + 1"),
  "a column as the limit": on(
    EVENTS,
    `SELECT id, r FROM (SELECT id, CASE k WHEN 'a' THEN 1 ELSE 3 END AS most,
     ROW_NUMBER() OVER (PARTITION BY k ORDER BY v DESC) AS r FROM t) WHERE r <= most`,
  ),
  "all rows are equal by processing time": on(
    EVENTS,
    `SELECT id, r FROM (${numbered("PROCTIME() DESC")}) WHERE r <= 2`,
  ),
  "NULLS FIRST": on(EVENTS, `SELECT id, r FROM (${numbered("v DESC NULLS FIRST")}) WHERE r <= 2`),
  "NULLS LAST": on(EVENTS, `SELECT id, r FROM (${numbered("v NULLS LAST")}) WHERE r <= 2`),
  "a Top-N by RANK": on(EVENTS, `SELECT id FROM (${numbered("v", "RANK")}) WHERE r <= 2`, INVALID),
  "ORDER BY with LIMIT and OFFSET": on(EVENTS, "SELECT id, v FROM t ORDER BY v DESC LIMIT 2 OFFSET 1"),
  "LIMIT and OFFSET": on(EVENTS, "SELECT id FROM t LIMIT 2 OFFSET 3"),
  "OFFSET with no LIMIT": on(EVENTS, "SELECT id, v FROM t ORDER BY v OFFSET 1 ROWS", INVALID),
  "ORDER BY time with OFFSET": on(EVENTS, "SELECT id FROM t ORDER BY ts OFFSET 1 ROWS", INVALID),
  "RANK in event time": on(EVENTS, over("RANK()", "ts")),
  "DENSE_RANK in event time": on(EVENTS, over("DENSE_RANK()", "ts")),
  LEAD: on(EVENTS, over("LEAD(v)", "ts"), INVALID),
  NTILE: on(EVENTS, over("NTILE(2)", "ts"), INVALID),
  "ROWS from the current row": on(EVENTS, over("SUM(v)", "ts ROWS BETWEEN CURRENT ROW AND CURRENT ROW"), INVALID),
  "RANGE from the current row": on(EVENTS, over("SUM(v)", "ts RANGE BETWEEN CURRENT ROW AND CURRENT ROW"), INVALID),
  "ROWS 0 PRECEDING": on(EVENTS, over("SUM(v)", "ts ROWS 0 PRECEDING")),
  "a RANGE by value": on(EVENTS, over("SUM(id)", "MOD(id, 4)"), { ordered: true }),
  "ROWS by value": on(EVENTS, over("COUNT(*)", "MOD(id, 4) ROWS UNBOUNDED PRECEDING"), { ordered: true }),
  "MAX by value, with a NULL": on(EVENTS, over("MAX(id)", "v")),
  "ROW_NUMBER by value": on(EVENTS, over("ROW_NUMBER()", "v")),
  "a RANGE by value, over upserts": on(UPSERTS, "SELECT k, COUNT(*) OVER (ORDER BY v) AS n FROM u"),
  "a bounded frame by value": on(EVENTS, over("SUM(v)", "id ROWS 2 PRECEDING"), INVALID),
  "OVER by value, descending": on(EVENTS, over("SUM(v)", "id DESC"), INVALID),
  "a MAP as a key": on(EVENTS, "SELECT MAP[k, MOD(id, 2)] AS m, COUNT(*) AS n FROM t GROUP BY MAP[k, MOD(id, 2)]"),
};
