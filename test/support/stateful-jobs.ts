// Jobs that between them have every kind of operator with state. Each is listed with the kind that it is there for.
import { SeededRandom } from "../../lib/engine/log/random.js";
import { boundedOutOfOrderness, hop, session, sql, stream } from "../../lib/index.js";

export const START_MS = 1e12;
export const SECONDS = 40;

/** Five records a second, each up to 4 s old. */
function source(seed) {
  const random = new SeededRandom(seed);
  const rows = Array.from({ length: SECONDS * 5 }, (_, i) => {
    return {
      k: random.int(0, 5),
      v: random.int(0, 9),
      at: START_MS + i * 200 + 100,
      ts: START_MS + i * 200 - random.int(0, 4000),
    };
  });
  return stream.from(rows, { eventTime: "ts", arrivalTime: "at" });
}

const aggregate = { rows: (rows) => rows.length };
const timers = {
  processElement({ v }, context) {
    context.state = v < 3 ? undefined : v;
    context.registerEventTimeTimer(context.timestamp + 1000 * v);
    context.deleteEventTimeTimer(context.timestamp + 2000);
    context.registerProcessingTimeTimer(context.now + 500);
  },
  onTimer(time, context) {
    context.collect({ key: context.key, time });
  },
};

export function fluentJobs(boundMs: number) {
  const keyed = (seed) => source(seed).watermark(boundedOutOfOrderness(boundMs)).keyBy("k");
  return [
    ["window", keyed(1).window(hop("6s", "2s"), { allowedLateness: "1s" })],
    ["window", keyed(1).window(hop("6s", "2s"), { aggregate })],
    ["window", keyed(1).window(session("1s"), { allowedLateness: "1s" })],
    ["window", keyed(1).window(session("1s"), { aggregate })],
    ["sort", keyed(1).sort()],
    ["process", keyed(1).process(timers)],
    ["interval-join", keyed(1).intervalJoin(keyed(2), { lower: "-2s", upper: "3s" })],
    ["temporal-join", keyed(1).temporalJoin(keyed(2))],
    [
      "window",
      keyed(1)
        .keyBy(({ k, v }) => [k, v > 4])
        .window(hop("6s", "2s")),
    ],
  ] as const;
}

const windowed = (name) => `TABLE(TUMBLE(TABLE ${name}, DESCRIPTOR(ts), INTERVAL '5' SECOND))`;
const ranked = (from, order, limit) =>
  `SELECT * FROM (SELECT *, ROW_NUMBER() OVER (PARTITION BY k ORDER BY ${order}) n FROM ${from}) WHERE n <= ${limit}`;
const over = (frame) => `SELECT SUM(v) OVER (PARTITION BY k ORDER BY ts ${frame}) FROM a`;
const LATEST = `(${ranked("a", "ts DESC", 1)})`;
const TTL = "SET 'table.exec.state.ttl' = '1s';";
const MINI_BATCH = `SET 'table.exec.mini-batch.enabled' = 'true'; SET 'table.exec.mini-batch.allow-latency' = '2s';
  SET 'table.exec.mini-batch.size' = '8';`;
const EARLY_AND_LATE = `${TTL} SET 'table.exec.emit.early-fire.enabled' = 'true'; SET 'table.exec.emit.early-fire.delay' = '1s';
  SET 'table.exec.emit.late-fire.enabled' = 'true'; SET 'table.exec.emit.late-fire.delay' = '0s';`;
const matches = (
  order,
) => `SELECT * FROM (SELECT *, PROCTIME() AS pt FROM a) MATCH_RECOGNIZE (PARTITION BY k ORDER BY ${order}
  MEASURES SUM(A.v) AS total, B.v AS v PATTERN (A+? B) WITHIN INTERVAL '6' SECOND DEFINE B AS B.v > 6)`;

export const SQL_JOBS = [
  [
    "window",
    `SET 'table.local-time-zone' = 'Asia/Kolkata'; SELECT COUNT(*) FROM ${windowed("a")} GROUP BY window_start, window_end`,
  ],
  ["attached-window", `SELECT k, MAX(window_time) FROM ${windowed("a")} GROUP BY k, window_start, window_end`],
  [
    "attached-window",
    `SELECT * FROM (SELECT * FROM ${windowed("a")}) x JOIN (SELECT * FROM ${windowed("b")}) y
       ON x.k = y.k AND x.window_start = y.window_start AND x.window_end = y.window_end`,
  ],
  ["over", over("")],
  ["over", over("ROWS BETWEEN 3 PRECEDING AND CURRENT ROW")],
  ["over", over("RANGE BETWEEN INTERVAL '1' SECOND PRECEDING AND CURRENT ROW")],
  ["group", `SELECT v, COUNT(*) FROM ${LATEST} GROUP BY v`],
  ["deduplicate", ranked("a", "ts", 1)],
  ["top", ranked("a", "v", 3)],
  ["top", `SELECT * FROM ${LATEST} ORDER BY v LIMIT 2`],
  ["value-over", `SELECT COUNT(*) OVER (ORDER BY v) FROM ${LATEST}`],
  ["window", `SELECT COUNT(*) FROM ${windowed(LATEST)} GROUP BY window_start, window_end`],
  ["window", `${EARLY_AND_LATE} SELECT COUNT(*) FROM a GROUP BY k, HOP(ts, INTERVAL '2' SECOND, INTERVAL '4' SECOND)`],
  ["window", "SELECT COUNT(*) FROM a GROUP BY k, SESSION(PROCTIME(), INTERVAL '1' SECOND)"],
  ["group", `${TTL} ${MINI_BATCH} SELECT v, COUNT(*) FROM ${LATEST} GROUP BY v`],
  ["deduplicate", `${TTL} ${ranked("a", "ts", 1)}`],
  ["top", `${TTL} ${ranked("a", "v", 3)}`],
  ["top", `${TTL} SELECT * FROM ${LATEST} ORDER BY v LIMIT 2`],
  ["over", `${TTL} ${over("ROWS 3 PRECEDING")}`],
  ["over", `${TTL} SELECT SUM(v) OVER (PARTITION BY k ORDER BY PROCTIME() ROWS 3 PRECEDING) FROM a`],
  ["over", "SELECT SUM(v) OVER (PARTITION BY k ORDER BY PROCTIME() RANGE INTERVAL '1' SECOND PRECEDING) FROM a"],
  ["value-over", `${TTL} SELECT COUNT(*) OVER (PARTITION BY k ORDER BY v) FROM a`],
  ["join", `SELECT * FROM ${LATEST} x FULL JOIN b ON x.v = b.v`],
  ["time-join", "SELECT * FROM a FULL JOIN b ON a.k = b.k AND b.ts BETWEEN a.ts - INTERVAL '2' SECOND AND a.ts"],
  [
    "normalize",
    `CREATE TABLE u (v INT, n BIGINT, PRIMARY KEY (v) NOT ENFORCED) WITH ('connector' = 'upsert-kafka');
     INSERT INTO u SELECT v, COUNT(*) FROM ${LATEST} GROUP BY v; SELECT * FROM u`,
  ],
  ["window", `SELECT COUNT(*) FROM ${windowed("a")} GROUP BY k, v / 5, window_start, window_end`],
  ["window", "SELECT COUNT(DISTINCT v) FROM a GROUP BY k, v / 5, HOP(ts, INTERVAL '2' SECOND, INTERVAL '5' SECOND)"],
  ["window", "SELECT v, window_end FROM TABLE(SESSION(TABLE a PARTITION BY k, DESCRIPTOR(ts), INTERVAL '2' SECOND))"],
  [
    "attached-window",
    `SELECT * FROM (SELECT *, ROW_NUMBER() OVER (PARTITION BY k, w, window_start, window_end ORDER BY v) n
       FROM (SELECT *, v / 5 AS w FROM ${windowed("a")})) WHERE n <= 2`,
  ],
  ["sort", "SELECT v FROM a ORDER BY ts"],
  ["group", `${TTL} SELECT k / 6, v / 10, COUNT(DISTINCT v / 4) FROM a GROUP BY k / 6, v / 10`],
  ["group", "SET 'table.exec.state.ttl' = '3s'; SELECT COUNT(DISTINCT v) FROM a"],
  ["join", `${TTL} SELECT * FROM a LEFT JOIN b ON a.k = b.k`],
  ["join", `${MINI_BATCH} SELECT * FROM ${LATEST} x LEFT JOIN b ON x.v = b.v`],
  ["group", `${MINI_BATCH} SELECT k, v / 5, COUNT(*) FROM a GROUP BY k, v / 5`],
  ["join", `SELECT * FROM a WHERE v NOT IN (SELECT v FROM ${LATEST})`],
  ["match", matches("ts")],
  ["match", matches("pt")],
];

/** Runs one of those to the end of its input. */
export function runScript(script: string, boundSeconds: number) {
  const jobs = sql.session({ start: START_MS });
  for (const [seed, name] of ["a", "b"].entries()) {
    jobs.execute(
      `CREATE TABLE ${name} (k INT, v INT, ts TIMESTAMP_LTZ(3), WATERMARK FOR ts AS ts - INTERVAL '${boundSeconds}' SECOND)`,
    );
    jobs.bind(name, source(seed));
  }
  const query = jobs.execute(script);
  jobs.advance(SECONDS * 1000);
  return query.run;
}
