import { after, on, type Input } from "../case.js";
import { BOUNDED, bursts, columns, EVENTS, input, INSTANTS, oneByOne, PARTITIONED } from "../inputs.js";
import { records, topic, zoned } from "../inputs.js";

const s = (seconds: number) => `INTERVAL '${seconds}' SECOND`;
const call = (name: string, sizes: string, table = "t") => `TABLE(${name}(TABLE ${table}, DESCRIPTOR(ts), ${sizes}))`;
const TUMBLE = call("TUMBLE", s(10));
const HOP = call("HOP", `${s(5)}, ${s(10)}`);
const CUMULATE = call("CUMULATE", `${s(5)}, ${s(20)}`);
const SESSION = call("SESSION", s(4), "t PARTITION BY k");
const HOURLY = call("TUMBLE", "INTERVAL '1' HOUR");
const DAILY = call("TUMBLE", "INTERVAL '1' DAY");

const byKey = (source: Input, from: string) =>
  on(
    source,
    `SELECT k, window_start, window_end, window_time, COUNT(*) AS n, SUM(v) AS total FROM ${from}
     GROUP BY k, window_start, window_end, window_time`,
  );

const grouped = (source: Input, name: string, sizes: string) =>
  on(
    source,
    `SELECT k, ${name}_START(ts, ${sizes}) AS s, ${name}_END(ts, ${sizes}) AS e, ${name}_ROWTIME(ts, ${sizes}) AS r,
     COUNT(*) AS n, SUM(v) AS total FROM t GROUP BY k, ${name}(ts, ${sizes})`,
  );

const day = (date: string, rows: string) => rows.replace(/(\d\d:\d\d(:\d\d)?)/g, `${date}T$1`);
const SPRING = [
  day("2024-03-30", "a 22:30, a 23:30"),
  day("2024-03-31", "a 00:30, a 01:00, a 01:30, a 02:30, a 21:30, a 22:30"),
  "a 2024-04-02T00:00",
].join(", ");
const AUTUMN = [
  day("2024-10-26", "a 21:30, a 23:30"),
  day("2024-10-27", "a 00:30, a 01:10, a 01:30, a 02:30, a 22:30, a 23:30"),
  "a 2024-10-29T00:00",
].join(", ");
const berlin = (rows: string, type = "TIMESTAMP_LTZ(3)") => zoned("Europe/Berlin", type, rows);

const THREE_MINUTES = day("2025-04-25", "a 10:44:25, a 10:44:28, a 10:45:33, a 10:45:38, a 10:46:03, a 10:46:51");
const HOURS_APART = `${day(
  "2023-07-09",
  "a 01:00, b 02:00:10, b 02:00:20, b 02:01, a 01:00:30, a 01:01, c 09:00, d 12:00, c 09:00:30, e 02:30",
)}, e 2023-07-10T02:31`;

export const CASES = {
  "three minutes of data, one result": byKey(
    input([topic("t", columns(undefined, `ts - ${s(5)}`), "")], oneByOne(records(THREE_MINUTES))),
    call("TUMBLE", "INTERVAL '1' MINUTE"),
  ),
  "hours out of order, yet counted": byKey(
    {
      ...input([topic("t", columns(undefined, "ts"), "")], [{ table: "t", rows: records(HOURS_APART) }]),
      backlog: true,
    },
    call("SESSION", "INTERVAL '2' MINUTE", "t PARTITION BY k"),
  ),
  TUMBLE: byKey(EVENTS, TUMBLE),
  "TUMBLE with an offset": byKey(EVENTS, call("TUMBLE", `${s(10)}, ${s(3)}`)),
  "TUMBLE over three partitions": byKey(PARTITIONED, TUMBLE),
  "TUMBLE with periodic watermarks": byKey(bursts(""), TUMBLE),
  "TUMBLE on a bounded table": byKey(BOUNDED, TUMBLE),
  HOP: byKey(EVENTS, HOP),
  "HOP of a TIMESTAMP_LTZ": byKey(INSTANTS, HOP),
  CUMULATE: byKey(EVENTS, CUMULATE),
  SESSION: byKey(EVENTS, SESSION),
  "SESSION with no key": on(
    EVENTS,
    `SELECT window_start, window_end, COUNT(*) AS n FROM ${call("SESSION", s(3))} GROUP BY window_start, window_end`,
  ),
  "TUMBLE with no aggregate": on(EVENTS, `SELECT id, window_start, window_end, window_time FROM ${TUMBLE}`),
  "HOP with no aggregate": on(EVENTS, `SELECT id, window_start, window_end FROM ${HOP}`),
  "CUMULATE with no aggregate": on(EVENTS, `SELECT id, window_start, window_end FROM ${CUMULATE}`),
  "SESSION with no aggregate": on(EVENTS, `SELECT id, window_start, window_end FROM ${SESSION}`),
  "named arguments": byKey(EVENTS, `TABLE(TUMBLE(DATA => TABLE t, TIMECOL => DESCRIPTOR(ts), SIZE => ${s(10)}))`),
  "aggregates of a window, and HAVING": on(
    EVENTS,
    `SELECT window_end, COUNT(v) AS n, COUNT(DISTINCT k) AS ks, MIN(v) AS lo, MAX(ts) AS hi, AVG(v) AS mean,
     AVG(CAST(v AS DOUBLE)) AS exact, SUM(v) FILTER (WHERE k = 'a') AS a FROM ${TUMBLE}
     GROUP BY window_start, window_end HAVING COUNT(*) > 1`,
  ),
  "grouping by window_start alone is an updating aggregate": on(
    EVENTS,
    `SELECT window_start, COUNT(*) AS n FROM ${TUMBLE} GROUP BY window_start`,
  ),
  "a window over a window": on(
    after(
      EVENTS,
      `CREATE VIEW w AS SELECT window_time AS ts, COUNT(*) AS n FROM ${call("TUMBLE", s(5))}
       GROUP BY window_start, window_end, window_time`,
    ),
    `SELECT window_start, SUM(n) AS n FROM ${call("TUMBLE", s(20), "w")} GROUP BY window_start, window_end`,
  ),
  "window Top-N": on(
    EVENTS,
    `SELECT id, window_end, place FROM (SELECT *, ROW_NUMBER() OVER (PARTITION BY window_start, window_end
     ORDER BY id DESC) AS place FROM ${TUMBLE}) WHERE place <= 2`,
  ),
  "window Top-N of an aggregate": on(
    EVENTS,
    `SELECT k, total, window_end FROM (SELECT *, ROW_NUMBER() OVER (PARTITION BY window_start, window_end
     ORDER BY total DESC) AS place FROM (SELECT k, window_start, window_end, SUM(v) AS total FROM ${TUMBLE}
     GROUP BY k, window_start, window_end)) WHERE place <= 1`,
  ),
  "window deduplication": on(
    EVENTS,
    `SELECT id, k, window_end FROM (SELECT *, ROW_NUMBER() OVER (PARTITION BY window_start, window_end, k
     ORDER BY ts DESC) AS place FROM ${TUMBLE}) WHERE place = 1`,
  ),
  "HOP with a size that is a multiple of four slides": byKey(PARTITIONED, call("HOP", `${s(2)}, ${s(8)}, ${s(1)}`)),
  "CUMULATE on a bounded table": byKey(BOUNDED, CUMULATE),
  "SESSION with periodic watermarks": byKey(bursts(""), SESSION),
  "a window's rows in order": on(
    EVENTS,
    `SELECT k, window_time, COUNT(*) AS n FROM ${TUMBLE} GROUP BY k, window_start, window_end, window_time
     ORDER BY window_time, k DESC`,
    { ordered: true },
  ),
  "OVER a window's rows": on(
    EVENTS,
    `SELECT window_end, SUM(n) OVER (ORDER BY window_time) AS so_far FROM (SELECT window_end, window_time,
     COUNT(*) AS n FROM ${TUMBLE} GROUP BY window_start, window_end, window_time)`,
  ),
  "a filter on the window before its aggregate": on(
    EVENTS,
    `SELECT window_end, COUNT(*) AS n FROM ${HOP} WHERE SECOND(window_start) <> 5 GROUP BY window_start, window_end`,
  ),
  "window Top-N of hopping windows": on(
    EVENTS,
    `SELECT id, window_end FROM (SELECT *, ROW_NUMBER() OVER (PARTITION BY window_start, window_end
     ORDER BY id DESC) AS place FROM ${HOP}) WHERE place <= 1`,
  ),
  "HOP as the clocks go back": byKey(berlin(AUTUMN), call("HOP", "INTERVAL '30' MINUTE, INTERVAL '1' HOUR")),
  "HOP as the clocks go forward": byKey(berlin(SPRING), call("HOP", "INTERVAL '1' HOUR, INTERVAL '2' HOUR")),
  "CUMULATE as the clocks go forward": byKey(berlin(SPRING), call("CUMULATE", "INTERVAL '6' HOUR, INTERVAL '1' DAY")),
  "SESSION as the clocks go forward": byKey(
    berlin(SPRING),
    call("SESSION", "INTERVAL '45' MINUTE", "t PARTITION BY k"),
  ),
  "GROUP BY HOP with a size that is no multiple of the slide": grouped(EVENTS, "HOP", `${s(4)}, ${s(10)}`),
  "GROUP BY TUMBLE": grouped(EVENTS, "TUMBLE", s(10)),
  "GROUP BY HOP": grouped(EVENTS, "HOP", `${s(5)}, ${s(10)}`),
  "GROUP BY SESSION": grouped(EVENTS, "SESSION", s(4)),
  "GROUP BY TUMBLE of a TIMESTAMP_LTZ": grouped(berlin(SPRING), "TUMBLE", "INTERVAL '1' DAY"),
  "days of a TIMESTAMP_LTZ in Kolkata": {
    ...byKey(zoned("Asia/Kolkata", "TIMESTAMP_LTZ(3)", SPRING), DAILY),
    checkpointed: true,
  },
  "days of a TIMESTAMP ignore the zone": byKey(berlin(SPRING, "TIMESTAMP(3)"), DAILY),
  "hours as the clocks go forward": byKey(berlin(SPRING), HOURLY),
  "hours as the clocks go back": byKey(berlin(AUTUMN), HOURLY),
  "a day of 23 hours": byKey(berlin(SPRING), DAILY),
  "a day of 25 hours": byKey(berlin(AUTUMN), DAILY),
  "CURRENT_WATERMARK of a TIMESTAMP in Berlin": on(
    berlin(SPRING, "TIMESTAMP(3)"),
    "SELECT id, CURRENT_WATERMARK(ts) AS wm FROM t",
  ),
  "casts as the clocks go back": on(
    berlin(AUTUMN),
    `SELECT CAST(ts AS STRING) AS txt, CAST(ts AS TIMESTAMP(3)) AS wall, CAST(ts AS DATE) AS d, HOUR(ts) AS h,
     DATE_FORMAT(ts, 'yyyy-MM-dd HH:mm') AS f, FLOOR(ts TO DAY) AS midnight FROM t`,
  ),
  "a wall clock cast to an instant as the clocks go forward": on(
    berlin(SPRING, "TIMESTAMP(3)"),
    "SELECT id, CAST(ts AS TIMESTAMP_LTZ(3)) AS instant, UNIX_TIMESTAMP(CAST(ts AS STRING)) AS epoch_s FROM t",
  ),
};
