import { after, on } from "../case.js";
import { BOUNDED, EVENTS, INSTANTS, PAIR, PARTITIONED, UPSERTS } from "../inputs.js";

const over = (frame: string, keys = "PARTITION BY k") =>
  `SELECT id, COUNT(*) OVER w AS n, SUM(v) OVER w AS total, MAX(v) OVER w AS hi FROM t
   WINDOW w AS (${keys} ORDER BY ts ${frame})`;
const ranked = (order: string, keep: string, shown = "id, k, v", table = "t") =>
  `SELECT ${shown} FROM (SELECT *, ROW_NUMBER() OVER (PARTITION BY k ORDER BY ${order}) AS place FROM ${table})
   WHERE place ${keep}`;
const interval = (join: string) =>
  `SELECT t.id, u.id AS other FROM t ${join} u ON t.k = u.k
   AND u.ts BETWEEN t.ts - INTERVAL '1' SECOND AND t.ts + INTERVAL '5' SECOND`;
const temporal = (join: string) =>
  on(
    after(PAIR, `CREATE VIEW rates AS ${ranked("ts DESC", "= 1", "id, k, v, ts", "u")}`),
    `SELECT t.id, r.id AS version_id, r.v FROM t ${join} rates FOR SYSTEM_TIME AS OF t.ts AS r ON t.k = r.k`,
  );
const tumbled = (table: string) =>
  `(SELECT * FROM TABLE(TUMBLE(TABLE ${table}, DESCRIPTOR(ts), INTERVAL '10' SECOND)))`;
const joined = (join: string, bounds = "t.ts - INTERVAL '1' SECOND AND t.ts + INTERVAL '5' SECOND") =>
  after(
    PAIR,
    `CREATE VIEW j AS SELECT t.id, t.ts, u.id AS other FROM t ${join} u ON t.k = u.k AND u.ts BETWEEN ${bounds}`,
  );
const WINDOW_WATERMARKS = `SELECT window_end, n, CURRENT_WATERMARK(window_time) AS wm FROM (
  SELECT window_end, window_time, COUNT(*) AS n FROM ${tumbled("j")} GROUP BY window_start, window_end, window_time)`;
const ordered = { ordered: true };
const invalid = { invalid: true };

export const CASES = {
  "ORDER BY time": on(EVENTS, "SELECT id, ts FROM t ORDER BY ts", ordered),
  "ORDER BY time and a second key": on(EVENTS, "SELECT id, ts FROM t ORDER BY ts, id DESC", ordered),
  "ORDER BY time over three partitions": on(PARTITIONED, "SELECT id, ts FROM t ORDER BY ts, id", ordered),
  "ORDER BY time on a bounded table": on(BOUNDED, "SELECT id, ts FROM t ORDER BY ts, id", ordered),
  LIMIT: on(EVENTS, "SELECT id FROM t WHERE k = 'a' LIMIT 3"),
  "ORDER BY a value with LIMIT": on(EVENTS, "SELECT id, v FROM t WHERE v IS NOT NULL ORDER BY v DESC LIMIT 2"),
  "OVER with the default frame": on(EVENTS, over("")),
  "OVER all earlier rows": on(EVENTS, over("ROWS BETWEEN UNBOUNDED PRECEDING AND CURRENT ROW")),
  "OVER the last rows": on(EVENTS, over("ROWS BETWEEN 2 PRECEDING AND CURRENT ROW")),
  "OVER a range of time": on(EVENTS, over("RANGE BETWEEN INTERVAL '6' SECOND PRECEDING AND CURRENT ROW")),
  "OVER with no key, over three partitions": on(PARTITIONED, over("", "")),
  "ROW_NUMBER OVER time": on(INSTANTS, "SELECT id, ROW_NUMBER() OVER (ORDER BY ts) AS place FROM t"),
  LAG: on(EVENTS, "SELECT id, LAG(v) OVER (PARTITION BY k ORDER BY ts) AS earlier FROM t"),
  "CURRENT_WATERMARK beside OVER": on(
    EVENTS,
    "SELECT id, COUNT(*) OVER (ORDER BY ts) AS n, CURRENT_WATERMARK(ts) AS wm FROM t",
  ),
  "OVER on a bounded table": on(BOUNDED, over("RANGE BETWEEN INTERVAL '6' SECOND PRECEDING AND CURRENT ROW", "")),
  "OVER the last rows, with no key": on(EVENTS, over("ROWS BETWEEN 1 PRECEDING AND CURRENT ROW", "")),
  "spread and first values": on(
    EVENTS,
    "SELECT k, STDDEV_POP(v) AS sd, VAR_SAMP(v) AS spread, FIRST_VALUE(v) AS earliest FROM t GROUP BY k",
  ),
  "the spread of integers, over a frame": on(
    EVENTS,
    `SELECT id, VAR_POP(v) OVER w AS vp, VARIANCE(v) OVER w AS vs, STDDEV_SAMP(v) OVER w AS sd,
     ROUND(STDDEV_POP(CAST(v AS DOUBLE)) OVER w, 6) AS exact FROM t WINDOW w AS (ORDER BY ts ROWS 3 PRECEDING)`,
  ),
  "the spread of integers, by window": on(
    EVENTS,
    `SELECT VAR_POP(v) AS vp, VAR_SAMP(v) AS vs, STDDEV_SAMP(v) AS sd FROM ${tumbled("t")}
     GROUP BY window_start, window_end`,
  ),
  "LIMIT after ORDER BY time": on(EVENTS, "SELECT id FROM t ORDER BY ts LIMIT 3"),
  "Top-N of an updating aggregate": on(
    after(EVENTS, "CREATE VIEW w AS SELECT k, MOD(id, 3) AS id, SUM(v) AS v FROM t GROUP BY k, MOD(id, 3)"),
    ranked("v DESC", "<= 1", undefined, "w"),
  ),
  "a window over deduplicated rows": on(
    after(EVENTS, `CREATE VIEW w AS ${ranked("ts", "= 1", "id, k, ts")}`),
    `SELECT window_end, COUNT(*) AS n FROM ${tumbled("w")} GROUP BY window_start, window_end`,
  ),
  "an updating GROUP BY": on(EVENTS, "SELECT k, COUNT(*) AS n, SUM(v) AS total FROM t GROUP BY k", ordered),
  "an unchanged aggregate emits nothing": on(EVENTS, "SELECT k, MAX(v) AS hi FROM t GROUP BY k", ordered),
  "an aggregate with no key": on(EVENTS, "SELECT COUNT(DISTINCT k) AS ks, MIN(v) AS lo, AVG(v) AS mean FROM t"),
  "HAVING on an updating GROUP BY": on(EVENTS, "SELECT k, COUNT(*) AS n FROM t GROUP BY k HAVING COUNT(*) < 4"),
  "an aggregate of an updating aggregate": on(
    EVENTS,
    "SELECT n, COUNT(*) AS ks, MIN(k) AS lo FROM (SELECT k, COUNT(*) AS n FROM t GROUP BY k) GROUP BY n",
  ),
  "GROUP BY an expression of time": on(
    EVENTS,
    "SELECT FLOOR(ts TO MINUTE) AS m, LISTAGG(k) AS ks, LAST_VALUE(v) AS v FROM t GROUP BY FLOOR(ts TO MINUTE)",
  ),
  "SELECT DISTINCT": on(EVENTS, "SELECT DISTINCT k, MOD(id, 2) AS odd FROM t"),
  "deduplication keeps the first row": on(EVENTS, ranked("ts", "= 1")),
  "deduplication keeps the first row, out of order": on(
    after(EVENTS, "CREATE VIEW w AS SELECT * FROM t WHERE id > 4"),
    ranked("ts", "= 1", undefined, "w"),
  ),
  "deduplication keeps the last row": on(EVENTS, ranked("ts DESC", "= 1"), ordered),
  "Top-N with its rank": on(EVENTS, ranked("v DESC", "<= 2", "id, k, v, place")),
  "Top-N without its rank": on(EVENTS, ranked("v", "<= 2")),
  "an interval join": on(PAIR, interval("JOIN")),
  "a left interval join": on(PAIR, interval("LEFT JOIN")),
  "a right interval join": on(PAIR, interval("RIGHT JOIN")),
  "a full interval join": on(PAIR, interval("FULL JOIN")),
  "an interval join in WHERE, with open bounds": on(
    PAIR,
    `SELECT t.id, u.id AS other FROM t, u
     WHERE t.k = u.k AND u.ts > t.ts AND u.ts < t.ts + INTERVAL '10' SECOND AND t.id <> u.id`,
  ),
  "a window over an interval join": on(
    after(PAIR, `CREATE VIEW j AS ${interval("JOIN").replace("t.id,", "t.ts,")}`),
    `SELECT window_end, COUNT(*) AS n FROM ${tumbled("j")} GROUP BY window_start, window_end`,
  ),
  "CURRENT_WATERMARK beside OVER, after an interval join": on(
    joined("JOIN"),
    "SELECT id, other, COUNT(*) OVER (ORDER BY ts) AS n, CURRENT_WATERMARK(ts) AS wm FROM j",
  ),
  "CURRENT_WATERMARK after an outer interval join": on(
    joined("LEFT JOIN"),
    "SELECT id, other, CURRENT_WATERMARK(ts) AS wm FROM j",
  ),
  "CURRENT_WATERMARK after a window over an interval join": on(joined("JOIN"), WINDOW_WATERMARKS),
  "CURRENT_WATERMARK after a window over an outer interval join": on(joined("LEFT JOIN"), WINDOW_WATERMARKS),
  "CURRENT_WATERMARK after a window over an interval join that looks only ahead": on(
    joined("LEFT JOIN", "t.ts + INTERVAL '2' SECOND AND t.ts + INTERVAL '12' SECOND"),
    WINDOW_WATERMARKS,
  ),
  "CURRENT_WATERMARK after a window over an interval join that looks only back": on(
    joined("JOIN", "t.ts - INTERVAL '12' SECOND AND t.ts"),
    WINDOW_WATERMARKS,
  ),
  "a temporal join": temporal("JOIN"),
  "a left temporal join": temporal("LEFT JOIN"),
  "a temporal join with an upsert table": on(
    UPSERTS,
    "SELECT t.id, u.id AS version_id FROM t LEFT JOIN u FOR SYSTEM_TIME AS OF t.ts ON t.k = u.k",
  ),
  "a temporal join with a further condition": on(
    UPSERTS,
    "SELECT t.id, u.id AS version_id FROM t LEFT JOIN u FOR SYSTEM_TIME AS OF t.ts ON t.k = u.k AND u.v > t.v",
  ),
  "an aggregate of an upsert table": on(
    { ...UPSERTS, steps: UPSERTS.steps.filter(({ table }) => table === "u") },
    "SELECT COUNT(*) AS n, SUM(id) AS total FROM u",
  ),
  "a regular join": on(PAIR, "SELECT t.id, u.id AS other FROM t JOIN u ON t.k = u.k AND t.v < u.v"),
  "a regular left join": on(PAIR, "SELECT t.id, u.id AS other FROM t LEFT JOIN u ON t.id = u.id AND t.k = u.k"),
  "a window join": on(
    PAIR,
    `SELECT l.id, r.id AS other, l.window_end FROM ${tumbled("t")} l JOIN ${tumbled("u")} r
     ON l.k = r.k AND l.window_start = r.window_start AND l.window_end = r.window_end`,
  ),
  "IN with a subquery": on(PAIR, "SELECT id FROM t WHERE k IN (SELECT k FROM u)"),
  "ORDER BY a value alone is refused": on(EVENTS, "SELECT id FROM t ORDER BY v", invalid),
  "CURRENT_WATERMARK of a cast is refused": on(
    EVENTS,
    "SELECT CURRENT_WATERMARK(CAST(ts AS TIMESTAMP(0))) FROM t",
    invalid,
  ),
  "a window on a table with no watermark is refused": on(
    after(EVENTS, "ALTER TABLE t DROP WATERMARK"),
    `SELECT COUNT(*) FROM ${tumbled("t")} GROUP BY window_start, window_end`,
    invalid,
  ),
  "TIMESTAMPDIFF with its unit last is refused": on(EVENTS, "SELECT TIMESTAMPDIFF(ts, ts, SECOND) FROM t", invalid),
  "a column outside GROUP BY is refused": on(EVENTS, "SELECT id, COUNT(*) FROM t GROUP BY k", invalid),
};
