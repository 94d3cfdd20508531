import { on } from "../case.js";
import { EVENTS, PAIR, UPSERTS } from "../inputs.js";

const keys = (operator: string) => `SELECT k FROM t ${operator} SELECT k FROM u`;
const TUMBLED = "TABLE(TUMBLE(TABLE t, DESCRIPTOR(ts), INTERVAL '10' SECOND))";
const invalid = { invalid: true };

export const CASES = {
  UNION: on(PAIR, keys("UNION")),
  "UNION of updates": on(UPSERTS, "SELECT id FROM t UNION DISTINCT SELECT id FROM u"),
  INTERSECT: on(PAIR, keys("INTERSECT")),
  "INTERSECT with NULLs": on(PAIR, "SELECT v FROM t INTERSECT SELECT CAST(v AS BIGINT) FROM u"),
  "INTERSECT ALL": on(PAIR, keys("INTERSECT ALL")),
  EXCEPT: on(PAIR, keys("EXCEPT")),
  "EXCEPT ALL": on(PAIR, keys("EXCEPT ALL")),
  "INTERSECT binds tighter than UNION": on(PAIR, "SELECT k FROM t UNION SELECT k FROM u INTERSECT SELECT 'd'"),
  "EXCEPT and UNION ALL go from left to right": on(PAIR, "SELECT k FROM t EXCEPT SELECT 'z' UNION ALL SELECT k FROM u"),

  "GROUPING SETS": on(
    EVENTS,
    "SELECT k, MOD(id, 2) AS odd, SUM(id) AS total FROM t GROUP BY GROUPING SETS ((k, MOD(id, 2)), k, ())",
  ),
  "ROLLUP, with GROUPING": on(
    EVENTS,
    "SELECT k, v, GROUPING(v) AS g, GROUPING_ID(k, v) AS bits, COUNT(v) AS n FROM t GROUP BY ROLLUP (k, v)",
  ),
  "CUBE, with HAVING": on(
    EVENTS,
    "SELECT k, MOD(id, 2) AS odd, MAX(k) AS hi FROM t GROUP BY CUBE (k, MOD(id, 2)) HAVING GROUPING(k) = 1",
  ),
  "ROLLUP in a window": on(
    EVENTS,
    `SELECT window_end, k, COUNT(*) AS n FROM ${TUMBLED} GROUP BY window_start, window_end, ROLLUP (k)`,
  ),
  "GROUP BY DISTINCT": on(EVENTS, "SELECT k, COUNT(*) AS n FROM t GROUP BY DISTINCT ROLLUP (k), ROLLUP (k)"),
  "GROUP BY nothing": on(EVENTS, "SELECT COUNT(*) AS n FROM t GROUP BY ()"),
  "GROUP BY a list in brackets": on(EVENTS, "SELECT k, v, COUNT(*) AS n FROM t GROUP BY (k, v)"),
  "GROUP BY an alias is refused": on(EVENTS, "SELECT k AS code, COUNT(*) FROM t GROUP BY code", invalid),
  "GROUP BY a number is refused": on(EVENTS, "SELECT k, COUNT(*) FROM t GROUP BY 1", invalid),
  "GROUP BY ALL is refused": on(EVENTS, "SELECT k, COUNT(*) FROM t GROUP BY ALL", invalid),

  "QUALIFY as a deduplication": on(
    EVENTS,
    "SELECT id, k FROM t QUALIFY ROW_NUMBER() OVER (PARTITION BY k ORDER BY ts DESC) = 1",
  ),
  "QUALIFY as a Top-N": on(
    EVENTS,
    "SELECT id, ROW_NUMBER() OVER (PARTITION BY k ORDER BY v DESC) AS place FROM t QUALIFY place <= 2",
  ),
  "QUALIFY on a running count": on(EVENTS, "SELECT id FROM t QUALIFY COUNT(*) OVER (PARTITION BY k ORDER BY ts) > 2"),
  "LIMIT with OFFSET": on(EVENTS, "SELECT id FROM t LIMIT 2 OFFSET 3"),
  "OFFSET with FETCH": on(EVENTS, "SELECT id, v FROM t ORDER BY v DESC OFFSET 1 ROW FETCH NEXT 2 ROWS ONLY"),
  "OFFSET alone is refused": on(EVENTS, "SELECT id FROM t ORDER BY v OFFSET 2 ROWS", invalid),
};
