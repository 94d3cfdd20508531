import { after, on, type SqlCase } from "../case.js";
import { columns, input, oneByOne, records, topic } from "../inputs.js";

const ROWS = records("a 1, a 2, b 4, a 7, a 8, b 12, a 30").map((row, at) =>
  at === 1 || at === 4 ? { ...row, value: { ...row.value, ts: null } } : row,
);
/** The first NULL comes after a watermark. */
const NULLS = input([topic("t", columns())], oneByOne(ROWS));
const FILE = `CREATE TABLE t (${columns()}) WITH ('connector' = 'filesystem', 'source.monitor-interval' = '1s')`;
const SINK = "CREATE TABLE s (id INT, ts TIMESTAMP(3)) WITH ('connector' = 'kafka', 'topic' = 's', 'format' = 'json')";

const windows = (table: string) => `TABLE(TUMBLE(TABLE ${table}, DESCRIPTOR(ts), INTERVAL '5' SECOND))`;
const counts = (table: string) => `SELECT COUNT(*) AS n FROM ${windows(table)} GROUP BY window_start, window_end`;
const ranked = (order: string) =>
  `SELECT id FROM (SELECT *, ROW_NUMBER() OVER (PARTITION BY k ORDER BY ts ${order}) AS n FROM t) WHERE n = 1`;

export const CASES: Record<string, SqlCase> = {
  "a NULL rowtime passes, and moves no watermark": on(
    NULLS,
    "SELECT id, ts IS NULL AS lacks, CURRENT_WATERMARK(ts) AS w FROM t",
  ),
  "a NULL rowtime fails an assigner after the source": on(input([FILE], oneByOne(ROWS)), "SELECT id, ts FROM t", {
    fails: true,
  }),
  "a NULL rowtime fails a window aggregate": on(NULLS, counts("t"), { fails: true }),
  "a NULL rowtime that is filtered out fails nothing": on(
    after(NULLS, "CREATE VIEW timed AS SELECT * FROM t WHERE ts IS NOT NULL"),
    counts("timed"),
  ),
  "a NULL rowtime is in no window": on(NULLS, `SELECT id, window_end FROM ${windows("t")}`),
  "a NULL rowtime is late for a group window": on(
    NULLS,
    "SELECT COUNT(*) AS n FROM t GROUP BY TUMBLE(ts, INTERVAL '5' SECOND)",
  ),
  "a NULL rowtime sorts as 1970": on(NULLS, "SELECT id FROM t ORDER BY ts", { ordered: true }),
  "a NULL rowtime is late for OVER": on(NULLS, "SELECT id, COUNT(*) OVER (PARTITION BY k ORDER BY ts) AS n FROM t"),
  "a NULL rowtime is never the last": on(NULLS, ranked("DESC")),
  "a NULL rowtime fails an INSERT of it": on(after(NULLS, SINK), "INSERT INTO s SELECT id, ts FROM t", { fails: true }),
  "a NULL rowtime can be written once it is cast": on(
    after(NULLS, SINK),
    "INSERT INTO s SELECT id, CAST(CAST(ts AS STRING) AS TIMESTAMP(3)) FROM t",
  ),
};
