import { after, on } from "../case.js";
import { columns, input, PAIR, topic, UPSERTS } from "../inputs.js";

const windowed = (call: string) =>
  after(
    PAIR,
    ...["t", "u"].map(
      (table) => `CREATE VIEW w${table} AS SELECT * FROM TABLE(${call.replace("?", `TABLE ${table}, DESCRIPTOR(ts)`)})`,
    ),
  );
const TUMBLED = windowed("TUMBLE(?, INTERVAL '10' SECOND)");
const SAME_WINDOW = "wt.window_start = wu.window_start AND wt.window_end = wu.window_end";
const windowJoin = (join: string) =>
  `SELECT wt.id, wu.id AS other, wu.window_end FROM wt ${join} wu ON wt.k = wu.k AND ${SAME_WINDOW}`;
const empty = (join: string) =>
  `SELECT t.id, u.id AS other FROM t ${join} u ON t.k = u.k AND u.ts BETWEEN t.ts + INTERVAL '5' SECOND AND t.ts`;
const SIDES = after(PAIR, "CREATE VIEW l AS SELECT id, k FROM t", "CREATE VIEW r AS SELECT v, k FROM u WHERE id < 6");
const LEFT_JOIN = "SELECT t.id, u.id AS other FROM t LEFT JOIN u ON t.k = u.k";
const leftJoin = (where: string) => `${LEFT_JOIN} WHERE ${where}`;
const CLOCKED = after(
  PAIR,
  ...["t", "u"].map((table) => `CREATE VIEW p${table} AS SELECT id, k, PROCTIME() AS pt FROM ${table}`),
);
const onClock = (join: string) =>
  `SELECT l.id, r.id AS other FROM pt AS l ${join} pu AS r ON l.k = r.k
   AND r.pt BETWEEN l.pt - INTERVAL '1' SECOND AND l.pt + INTERVAL '3.5' SECOND`;
const SHORT_LIVED = after(PAIR, "SET 'table.exec.state.ttl' = '4500ms'");
const REPEATED = input([topic("t", columns()), topic("u", `${columns()}, PRIMARY KEY (k) NOT ENFORCED`)], PAIR.steps);

export const CASES = {
  "a right window join": on(TUMBLED, windowJoin("RIGHT JOIN")),
  "a full join of hopping windows": on(
    windowed("HOP(?, INTERVAL '5' SECOND, INTERVAL '10' SECOND)"),
    windowJoin("FULL JOIN"),
  ),
  "a left join of cumulating windows": on(
    windowed("CUMULATE(?, INTERVAL '5' SECOND, INTERVAL '10' SECOND)"),
    windowJoin("LEFT JOIN"),
  ),
  "a window semi join with IN": on(
    TUMBLED,
    `SELECT id, window_end FROM wt WHERE k IN (SELECT k FROM wu WHERE ${SAME_WINDOW})`,
  ),
  "a window anti join with NOT IN": on(
    TUMBLED,
    `SELECT id FROM wt WHERE v NOT IN (SELECT v + 1 FROM wu WHERE ${SAME_WINDOW})`,
  ),
  "a window anti join with NOT EXISTS": on(
    TUMBLED,
    `SELECT id FROM wt WHERE NOT EXISTS (SELECT * FROM wu WHERE wt.k = wu.k AND ${SAME_WINDOW})`,
  ),
  "an aggregate after a window semi join": on(
    TUMBLED,
    `SELECT window_end, COUNT(*) AS n FROM wt WHERE EXISTS (SELECT * FROM wu WHERE wt.k = wu.k AND ${SAME_WINDOW}) GROUP BY window_start, window_end`,
  ),
  "a window join with USING": on(
    TUMBLED,
    "SELECT window_end, k, wt.id, wu.id AS other FROM wt JOIN wu USING (k, window_start, window_end)",
  ),

  "a left join with an empty interval": on(PAIR, empty("LEFT JOIN")),
  "a full join with an empty interval": on(PAIR, empty("FULL JOIN")),
  "an outer interval join with a clean-up interval": on(
    after(PAIR, "SET 'table.exec.interval-join.min-cleanup-interval' = '15s'"),
    "SELECT t.id, u.id AS other FROM t FULL JOIN u ON t.k = u.k AND u.ts BETWEEN t.ts AND t.ts + INTERVAL '2' SECOND",
  ),
  "an interval join bounded by TIMESTAMPADD": on(
    PAIR,
    `${LEFT_JOIN} AND u.ts >= t.ts AND u.ts < TIMESTAMPADD(SECOND, 5, t.ts)`,
  ),
  "a third bound makes a regular join": on(
    PAIR,
    `${LEFT_JOIN} AND u.ts BETWEEN t.ts AND t.ts + INTERVAL '5' SECOND AND u.ts < t.ts + INTERVAL '9' SECOND`,
  ),
  "a view's reader bounds its join": on(
    after(
      PAIR,
      "CREATE VIEW pairs AS SELECT t.ts, u.ts AS later FROM t JOIN u ON t.k = u.k",
      "CREATE VIEW w AS SELECT ts FROM pairs WHERE later BETWEEN ts AND pairs.ts + INTERVAL '5' SECOND",
    ),
    "SELECT COUNT(*) AS n FROM TABLE(TUMBLE(TABLE w, DESCRIPTOR(ts), INTERVAL '10' SECOND)) GROUP BY window_start, window_end",
  ),
  "a temporal join after a regular join": on(
    after(UPSERTS, "CREATE VIEW j AS SELECT t.* FROM t JOIN (VALUES ('a'), ('b')) AS n (code) ON k = code"),
    "SELECT j.id, u.id AS other FROM j JOIN u FOR SYSTEM_TIME AS OF j.ts ON j.k = u.k",
  ),
  "an interval join on the same instant": on(
    PAIR,
    "SELECT t.id, u.id AS other FROM t LEFT JOIN u ON t.k = u.k AND t.ts = u.ts",
  ),
  "a temporal join with further conditions": on(
    UPSERTS,
    "SELECT t.id, u.id AS other FROM t LEFT JOIN u FOR SYSTEM_TIME AS OF t.ts ON t.k = u.k AND u.v > t.v AND t.id > 1",
  ),
  "a temporal join with a condition on its versions": on(
    UPSERTS,
    "SELECT t.id, u.id AS other FROM t JOIN u FOR SYSTEM_TIME AS OF t.ts ON t.k = u.k AND u.v > 10 WHERE u.id < 9",
  ),

  "an interval join on processing time": on(CLOCKED, onClock("JOIN")),
  "a full interval join on processing time": on(CLOCKED, onClock("FULL JOIN")),
  "a row replaces the one that a join holds under its primary key": on(
    REPEATED,
    "SELECT t.id, u.id AS other FROM t JOIN u ON t.k = u.k",
  ),
  "a regular join with a time to live": on(SHORT_LIVED, "SELECT t.id, u.id AS other FROM t JOIN u ON t.k = u.k"),
  "an outer join with a time to live": on(SHORT_LIVED, "SELECT t.id, u.id AS other FROM t FULL JOIN u ON t.k = u.k"),
  "an anti join with a time to live": on(
    SHORT_LIVED,
    "SELECT id FROM t WHERE NOT EXISTS (SELECT 1 FROM u WHERE u.k = t.k)",
  ),
  "a time to live for each side": on(
    SHORT_LIVED,
    "SELECT /*+ STATE_TTL('a' = '2500ms', 'u' = '1d') */ a.id, u.id AS other FROM t AS a JOIN u ON a.k = u.k",
  ),
  "a temporal join with a time to live": on(
    after(UPSERTS, "SET 'table.exec.state.ttl' = '2300ms'"),
    "SELECT t.id, u.id AS other FROM t LEFT JOIN u FOR SYSTEM_TIME AS OF t.ts ON t.k = u.k",
  ),
  "a view that is joined with itself": on(
    after(PAIR, "CREATE VIEW totals AS SELECT k, SUM(id) AS total FROM t GROUP BY k"),
    "SELECT a.k, b.k AS lower_k FROM totals AS a JOIN totals AS b ON a.total > b.total",
    { net: true },
  ),

  USING: on(SIDES, "SELECT * FROM l JOIN r USING (k)"),
  "FULL JOIN with USING": on(SIDES, "SELECT * FROM l FULL JOIN r USING (k)"),
  "a common column, bare and qualified": on(SIDES, "SELECT k, l.k AS lk, r.* FROM l RIGHT JOIN r USING (k)"),
  "NATURAL JOIN": on(SIDES, "SELECT * FROM l NATURAL LEFT JOIN r"),
  "a join in brackets": on(
    SIDES,
    "SELECT id, v, label FROM l LEFT JOIN (r JOIN (VALUES ('a', 7)) AS n (code, label) ON r.k = code) ON l.k = r.k",
  ),
  "a join on IS NOT DISTINCT FROM": on(
    PAIR,
    "SELECT t.id, u.id AS other FROM t JOIN u ON t.v IS NOT DISTINCT FROM u.v",
  ),
  "a filter on the padded side makes a left join an inner one": on(PAIR, leftJoin("u.v > 10")),
  "IS NULL keeps a left join": on(PAIR, leftJoin("u.v IS NULL OR u.v > 20")),
  "a filter on an upsert side comes before the join": on(
    UPSERTS,
    "SELECT t.id, u.id AS other FROM t JOIN u ON t.k = u.k WHERE u.v > 5",
  ),
  "a filter on one side makes a full join a left one": on(
    UPSERTS,
    "SELECT t.id, u.id AS other FROM t FULL JOIN u ON t.k = u.k WHERE t.id IS NOT NULL",
  ),
};
