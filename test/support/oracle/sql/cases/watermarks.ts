import { after, on } from "../case.js";
import { bursts, columns, EVENTS, input, INSTANTS, mixed, ON_EVENT, oneByOne } from "../inputs.js";
import { PAIR, PARTITIONED, topic, withColumns } from "../inputs.js";

const WATERMARK = "SELECT id, ts, CURRENT_WATERMARK(ts) AS wm FROM t";
const hinted = (strategy: string) => `${WATERMARK} /*+ OPTIONS('scan.watermark.emit.strategy' = '${strategy}') */`;
const BOUND = "WATERMARK FOR ts AS ts - INTERVAL '2' SECOND";

export const CASES = {
  "CURRENT_WATERMARK of a TIMESTAMP": on(EVENTS, WATERMARK),
  "CURRENT_WATERMARK of a TIMESTAMP_LTZ": on(INSTANTS, WATERMARK),
  "CURRENT_WATERMARK over three partitions": on(PARTITIONED, WATERMARK),
  "an empty partition holds the watermark back": on({ ...PARTITIONED, partitions: 4 }, WATERMARK),
  "periodic watermarks, the default": on(bursts(""), WATERMARK),
  "on-event watermarks": on(bursts(ON_EVENT), WATERMARK),
  "a hint turns on-event watermarks on": on(bursts(""), hinted("on-event")),
  "a hint turns on-event watermarks off": on(bursts(ON_EVENT), hinted("on-periodic")),
  "a watermark with no bound": on(withColumns(columns(undefined, "ts")), WATERMARK),
  "a bound of a millisecond": on(withColumns(columns(undefined, "ts - INTERVAL '0.001' SECOND")), WATERMARK),
  "a watermark from TIMESTAMPADD": on(withColumns(columns(undefined, "TIMESTAMPADD(SECOND, -3, ts)")), WATERMARK),
  "a watermark that depends on another column": on(
    withColumns(columns(undefined, "CASE WHEN k = 'a' THEN ts ELSE ts - INTERVAL '1' MINUTE END")),
    WATERMARK,
  ),
  "a rowtime computed from epoch milliseconds": on(
    withColumns(`id INT, ms BIGINT, ts AS TO_TIMESTAMP_LTZ(ms, 3), ${BOUND}`),
    WATERMARK,
  ),
  "a rowtime computed from text": on(withColumns(`id INT, txt STRING, ts AS TO_TIMESTAMP(txt), ${BOUND}`), WATERMARK),
  "a rowtime from the Kafka timestamp": on(
    withColumns(
      "id INT, sent TIMESTAMP_LTZ(3) METADATA FROM 'timestamp', WATERMARK FOR sent AS sent - INTERVAL '2' SECOND",
    ),
    "SELECT id, sent, CURRENT_WATERMARK(sent) AS wm FROM t",
  ),
  "partition, offset and computed columns in SELECT *": on(
    input(
      [topic("t", "id INT, `partition` INT METADATA VIRTUAL, o BIGINT METADATA FROM 'offset' VIRTUAL, d AS id * 2")],
      oneByOne(mixed(3)),
      3,
    ),
    "SELECT * FROM t",
  ),
  "ALTER TABLE MODIFY WATERMARK": on(
    after(EVENTS, "ALTER TABLE t MODIFY WATERMARK FOR ts AS ts - INTERVAL '5' SECOND"),
    WATERMARK,
  ),
  "ALTER TABLE ADD and DROP": on(
    after(
      EVENTS,
      "ALTER TABLE t DROP WATERMARK",
      "ALTER TABLE t DROP v",
      "ALTER TABLE t ADD twice AS id * 2",
      "ALTER TABLE t ADD WATERMARK FOR ts AS ts - INTERVAL '1' SECOND",
    ),
    "SELECT *, CURRENT_WATERMARK(ts) AS wm FROM t",
  ),
  "CURRENT_WATERMARK of a rowtime plus an interval": on(
    EVENTS,
    "SELECT CURRENT_WATERMARK(ts + INTERVAL '1' SECOND) AS wm FROM t",
  ),
  "CREATE TABLE LIKE": on(
    { ...after(EVENTS, "CREATE TABLE c (twice AS id * 2) LIKE t"), steps: oneByOne(mixed(), "c") },
    "SELECT *, CURRENT_WATERMARK(ts) AS wm FROM c",
  ),
  "keeping only late rows": on(EVENTS, "SELECT id FROM t WHERE ts <= CURRENT_WATERMARK(ts)"),
  "dropping late rows": on(
    EVENTS,
    "SELECT id FROM t WHERE CURRENT_WATERMARK(ts) IS NULL OR ts > CURRENT_WATERMARK(ts)",
  ),
  "a filtered row still moves the watermark": on(EVENTS, `${WATERMARK} WHERE k = 'b'`),
  "the lag behind the watermark": on(
    INSTANTS,
    "SELECT id, TIMESTAMPDIFF(SECOND, CURRENT_WATERMARK(ts), ts) AS behind FROM t",
  ),
  "UNION ALL": on(PAIR, "SELECT id, k, ts FROM t UNION ALL SELECT id + 100, k, ts FROM u"),
  "a window over UNION ALL waits for both inputs": on(
    after(PAIR, "CREATE VIEW b AS SELECT k, ts FROM t UNION ALL SELECT k, ts FROM u"),
    `SELECT window_start, COUNT(*) AS n FROM TABLE(TUMBLE(TABLE b, DESCRIPTOR(ts), INTERVAL '10' SECOND))
     GROUP BY window_start, window_end`,
  ),
  "CURRENT_WATERMARK after UNION ALL": on(
    PAIR,
    "SELECT id, CURRENT_WATERMARK(ts) AS wm FROM (SELECT id, ts FROM t UNION ALL SELECT id + 100, ts FROM u)",
  ),
  "CURRENT_WATERMARK after ORDER BY": on(EVENTS, `${WATERMARK} ORDER BY ts`),
  "CURRENT_WATERMARK after a window": on(
    EVENTS,
    `SELECT window_end, CURRENT_WATERMARK(window_time) AS wm
     FROM TUMBLE(TABLE t, DESCRIPTOR(ts), INTERVAL '10' SECOND) GROUP BY window_start, window_end, window_time`,
  ),
  "CURRENT_WATERMARK after an interval join": on(
    PAIR,
    `SELECT t.id, u.id AS other, CURRENT_WATERMARK(t.ts) AS wm FROM t JOIN u ON t.k = u.k
     AND u.ts BETWEEN t.ts - INTERVAL '1' SECOND AND t.ts + INTERVAL '5' SECOND`,
  ),
  "CURRENT_WATERMARK inside an aggregate": on(
    EVENTS,
    "SELECT k, SUM(CASE WHEN ts <= CURRENT_WATERMARK(ts) THEN 1 ELSE 0 END) AS late FROM t GROUP BY k",
  ),
  "a view keeps the rowtime": on(
    after(EVENTS, "CREATE VIEW w AS SELECT id, ts AS moment FROM t WHERE v > 5"),
    "SELECT id, CURRENT_WATERMARK(moment) AS wm FROM w",
  ),
  "WITH and a subquery keep the rowtime": on(
    EVENTS,
    `WITH w AS (SELECT id, k, ts FROM t WHERE id > 1)
     SELECT s.id, CURRENT_WATERMARK(s.ts) AS wm FROM (SELECT * FROM w WHERE k = 'a') AS s`,
  ),
};

export const LACKING = { "CURRENT_WATERMARK of a rowtime plus an interval": "with nothing computed from it" };
