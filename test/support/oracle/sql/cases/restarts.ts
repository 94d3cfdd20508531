import { after, on, type Input, type Restart, type SqlCase, type Step } from "../case.js";
import { columns, input, ON_EVENT, oneByOne, records, topic } from "../inputs.js";
import { JOINS, QUERIES, underEach } from "../queries.js";

const s = (seconds: number) => `INTERVAL '${seconds}' SECOND`;
const COLUMNS = `${columns()}, pt AS PROCTIME()`;
const set = (source: Input, settings: Record<string, string>) =>
  after(source, ...Object.entries(settings).map(([key, value]) => `SET '${key}' = '${value}'`));

/** The stop has a step to itself, so that what it emits is told from what the next row does. */
function interrupted(steps: Step[], at: number, restart: Restart): Step[] {
  return [...steps.slice(0, at), { restart, table: "t", rows: [], lastsMs: 0 }, ...steps.slice(at)];
}

// The job stops with its watermark at 22 s. The next row, at 8 s, meets no watermark. Those at 7 s, 15 s and 21 s
// are behind only the old one, and those at 3 s, 6 s and 9 s are behind the new one too.
const BEFORE = "a 1, b 4, a 7, b 5, a 12, b 13, a 19, b 24, a 23";
const AFTER = "a 8, d 7, b 3, b 15, a 21, c 6, a 26, b 9, a 34, b 50, a 90";
const STOP_AT = BEFORE.split(",").length;

function events(
  restart: Restart = { downMs: 5000 },
  { partitions = 1, ddl = COLUMNS, options = ON_EVENT } = {},
): Input {
  const steps = oneByOne(records(`${BEFORE}, ${AFTER}`, partitions));
  return input([topic("t", ddl, options)], interrupted(steps, STOP_AT, restart), partitions);
}

function pair(restart: Restart = { downMs: 5000 }): Input {
  const left = oneByOne(records("a 2, b 4, a 12, b 18, a 25, a 6, b 14, c 3, a 27, b 41, a 80"), "t");
  const right = oneByOne(records("a 1, b 11, a 14, a 21, b 26, a 7, b 5, a 16, a 24, b 43, a 85"), "u");
  const steps = left.flatMap((step, at) => [step, right[at]]);
  return input([topic("t", COLUMNS), topic("u", COLUMNS)], interrupted(steps, 10, restart));
}

const EVENTS = events();
const PAIR = pair();
const keyed = (name: string) =>
  topic(name, `${columns()}, PRIMARY KEY (k) NOT ENFORCED`).replace("'kafka'", "'upsert-kafka'");
const VERSIONS = { ...PAIR, setup: [topic("t", COLUMNS), keyed("u")] };
const UPSERTS = { ...EVENTS, setup: [keyed("t")] };
const ZONED = set(events(undefined, { ddl: columns("TIMESTAMP_LTZ(3)") }), { "table.local-time-zone": "Europe/Paris" });
const FILES = {
  ...EVENTS,
  setup: [
    `CREATE TABLE t (${COLUMNS}) WITH ('connector' = 'filesystem', 'path' = '/t', 'source.monitor-interval' = '1 s')`,
  ],
};
const DRAINED = events({ drain: true });

const call = (name: string, sizes: string, table = "t", time = "ts") =>
  `TABLE(${name}(TABLE ${table}, DESCRIPTOR(${time}), ${sizes}))`;
const TUMBLE = call("TUMBLE", s(10));
const SESSION = call("SESSION", s(4), "t PARTITION BY k");
const totals = (from: string) =>
  `SELECT k, window_start, window_end, COUNT(*) AS n, SUM(v) AS total FROM ${from} GROUP BY k, window_start, window_end`;
const grouped = (name: string, sizes: string, time = "ts") =>
  `SELECT k, ${name}_END(${time}, ${sizes}) AS e, COUNT(*) AS n FROM t GROUP BY k, ${name}(${time}, ${sizes})`;
const GROUP_WINDOW = grouped("TUMBLE", s(10));
const ranked = (from: string, partition: string, order: string, limit = 1) =>
  `SELECT k, id FROM (SELECT *, ROW_NUMBER() OVER (PARTITION BY ${partition} ORDER BY ${order}) AS r FROM ${from}) WHERE r <= ${limit}`;
const top = (order: string, limit = 1) => ranked("t", "k", order, limit);
const over = (window: string) => `SELECT id, SUM(v) OVER (PARTITION BY k ORDER BY ${window}) AS total FROM t`;
const match = (order: string, pattern: string) =>
  `SELECT * FROM t MATCH_RECOGNIZE (PARTITION BY k ORDER BY ${order} MEASURES FIRST(A.id) AS a, SUM(A.v) AS total, B.id AS b
   AFTER MATCH SKIP PAST LAST ROW PATTERN ${pattern} DEFINE B AS B.id > 8)`;
const GROUPS = "SELECT k, COUNT(*) AS n, COUNT(DISTINCT v / 8) AS kinds FROM t GROUP BY k";
const REGULAR_JOIN = "SELECT t.id, u.id AS other FROM t LEFT JOIN u ON t.k = u.k AND t.v < u.v";
const TEMPORAL_JOIN = "SELECT t.id, u.id AS other FROM t LEFT JOIN u FOR SYSTEM_TIME AS OF t.ts ON t.k = u.k";

const batched = (source: Input, latency: string) =>
  set(source, {
    "table.exec.mini-batch.enabled": "true",
    "table.exec.mini-batch.allow-latency": latency,
    "table.exec.mini-batch.size": "100",
  });
const expiring = (source: Input, ttl: string) => set(source, { "table.exec.state.ttl": ttl });
const firing = (delay: string) =>
  set(EVENTS, {
    "table.exec.emit.early-fire.enabled": "true",
    "table.exec.emit.early-fire.delay": delay,
    "table.exec.emit.late-fire.enabled": "true",
    "table.exec.emit.late-fire.delay": delay,
    "table.exec.emit.allow-lateness": "5s",
  });

export const CASES: Record<string, SqlCase> = {
  ...underEach("after a restore", EVENTS, QUERIES),
  ...underEach("after a restore", PAIR, JOINS),
  HOP: on(EVENTS, totals(call("HOP", `${s(5)}, ${s(20)}`))),
  CUMULATE: on(EVENTS, totals(call("CUMULATE", `${s(5)}, ${s(30)}`))),
  SESSION: on(EVENTS, totals(SESSION)),
  "SESSION with no aggregate": on(EVENTS, `SELECT id, window_start, window_end FROM ${SESSION}`),
  "an aggregate that reads its window": on(
    EVENTS,
    `SELECT k, MAX(window_time) AS e, COUNT(*) AS n FROM ${TUMBLE} GROUP BY k, window_start, window_end`,
  ),
  "TUMBLE in a time zone": on(ZONED, totals(TUMBLE)),
  "GROUP BY TUMBLE": on(EVENTS, GROUP_WINDOW),
  "GROUP BY TUMBLE in a time zone": on(ZONED, GROUP_WINDOW),
  "GROUP BY HOP": on(EVENTS, grouped("HOP", `${s(5)}, ${s(15)}`)),
  "early and late firing for each row": on(firing("0s"), GROUP_WINDOW),
  "early and late firing every 3 s": on(firing("3s"), GROUP_WINDOW),
  "late firing of hopping windows": on(firing("0s"), grouped("HOP", `${s(5)}, ${s(15)}`)),
  "a window Top-N": on(EVENTS, ranked(TUMBLE, "window_start, window_end", "v DESC", 2)),
  "a window deduplication": on(EVENTS, ranked(TUMBLE, "k, window_start, window_end", "ts DESC")),
  "a table function's aggregate sends on its old watermark": on(
    EVENTS,
    `SELECT id, CURRENT_WATERMARK(w) AS mark FROM (SELECT MAX(id) AS id, window_time AS w FROM ${TUMBLE} GROUP BY window_start, window_end, window_time)`,
  ),
  "OVER ROWS": on(EVENTS, over("ts ROWS 2 PRECEDING")),
  "OVER RANGE": on(EVENTS, over(`ts RANGE ${s(10)} PRECEDING`)),
  "OVER by value": on(EVENTS, over("id")),
  "OVER ROWS by value, after a restore": on(EVENTS, over("v ROWS UNBOUNDED PRECEDING"), { fails: true }),
  "the first row by event time": on(EVENTS, top("ts")),
  "the last row by event time": on(EVENTS, top("ts DESC")),
  "Top-N": on(EVENTS, top("v DESC", 2)),
  "GROUP BY": on(EVENTS, GROUPS),
  upserts: on(UPSERTS, "SELECT k, id FROM t"),
  MATCH_RECOGNIZE: on(EVENTS, match("ts", `(A+? B) WITHIN ${s(20)}`)),
  ...Object.fromEntries(
    ["PAST LAST ROW", "TO NEXT ROW", "TO LAST B"].map((skip) => [
      `MATCH_RECOGNIZE skips ${skip} in the order of time`,
      on(
        EVENTS,
        `SELECT * FROM t MATCH_RECOGNIZE (PARTITION BY k ORDER BY ts MEASURES A.id AS a, LAST(B.id) AS b, C.id AS c
        AFTER MATCH SKIP ${skip} PATTERN (A B{2} C) DEFINE C AS C.id > 0)`,
      ),
    ]),
  ),
  "a join's mini-batch ends at either input's watermark": on(batched(pair({ downMs: 2300 }), "5s"), REGULAR_JOIN),
  "a regular join": on(PAIR, REGULAR_JOIN),
  "a temporal join": on(VERSIONS, TEMPORAL_JOIN),
  "an upsert sink after GROUP BY TUMBLE": on(
    after(
      EVENTS,
      "CREATE TABLE o (k STRING, e TIMESTAMP(3), n BIGINT, PRIMARY KEY (k, e) NOT ENFORCED) WITH ('connector' = 'upsert-kafka', 'topic' = 'o')",
    ),
    `INSERT INTO o ${GROUP_WINDOW}`,
  ),
  "periodic watermarks": on(events({ downMs: 5050 }, { options: "" }), GROUP_WINDOW),
  "watermarks from an assigner": on(FILES, GROUP_WINDOW),
  "TUMBLE on processing time": on(EVENTS, totals(call("TUMBLE", s(5), "t", "pt"))),
  "HOP on processing time": on(EVENTS, totals(call("HOP", `${s(2)}, ${s(6)}`, "t", "pt"))),
  "GROUP BY SESSION on processing time": on(EVENTS, grouped("SESSION", s(4), "pt")),
  "MATCH_RECOGNIZE on processing time": on(EVENTS, match("pt", `(A+? B) WITHIN ${s(9)}`)),
  "an interval join on processing time": on(
    PAIR,
    `SELECT t.id, u.id AS other FROM t FULL JOIN u ON t.k = u.k AND u.pt BETWEEN t.pt - ${s(2)} AND t.pt + ${s(2)}`,
  ),
  "GROUP BY expires while the job is down": on(expiring(EVENTS, "7s"), GROUPS),
  "GROUP BY outlives the stop": on(expiring(EVENTS, "9s"), GROUPS),
  "OVER ROWS expires while the job is down": on(expiring(EVENTS, "4s"), over("pt ROWS 2 PRECEDING")),
  "a regular join expires while the job is down": on(expiring(PAIR, "9s"), REGULAR_JOIN),
  "the savepoint ends a mini-batch": on(
    batched(EVENTS, "7s"),
    `SELECT n, COUNT(*) AS keys FROM (${GROUPS}) GROUP BY n`,
  ),
  "the savepoint ends a join's mini-batch": on(batched(PAIR, "7s"), REGULAR_JOIN),
  "mini-batches in event time": on(batched(EVENTS, "15s"), top("ts DESC")),
  "TUMBLE after a drain": on(DRAINED, totals(TUMBLE)),
  "SESSION after a drain": on(DRAINED, totals(SESSION)),
  "ORDER BY after a drain": on(DRAINED, QUERIES["ORDER BY"]),
  "OVER RANGE after a drain": on(DRAINED, over(`ts RANGE ${s(10)} PRECEDING`)),
  "MATCH_RECOGNIZE after a drain": on(DRAINED, match("ts", `(A+? B) WITHIN ${s(20)}`)),
  "an outer interval join after a drain": on(pair({ drain: true }), JOINS["an outer interval join"]),
  "a temporal join after a drain": on({ ...pair({ drain: true }), setup: VERSIONS.setup }, TEMPORAL_JOIN),
  "TUMBLE over an interval join after a drain": on(
    after(
      pair({ drain: true }),
      `CREATE VIEW j AS SELECT t.k, t.v, t.ts FROM t JOIN u ON t.k = u.k AND u.ts BETWEEN t.ts - ${s(5)} AND t.ts + ${s(5)}`,
    ),
    totals(call("TUMBLE", s(10), "j")),
  ),
  "TUMBLE from two subtasks to three": on(
    set(events({ parallelism: 3 }, { partitions: 3 }), { "parallelism.default": "2" }),
    totals(TUMBLE),
  ),
  "CURRENT_WATERMARK from three subtasks to two": on(
    set(events({ parallelism: 2 }, { partitions: 5 }), { "parallelism.default": "3" }),
    QUERIES.CURRENT_WATERMARK,
  ),
  "GROUP BY TUMBLE from one subtask to two": on(events({ parallelism: 2 }, { partitions: 2 }), GROUP_WINDOW),
};

export const DIFFERENT = {
  "OVER ROWS by value, after a restore": "On the heap backend, Flink cannot find its restored accumulators, and fails.",
};
