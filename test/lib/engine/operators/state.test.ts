// An operator says how each step changes the size of its state. Here that is held to a count of the state itself.
import { expect, test } from "vitest";
import { Job } from "../../../../lib/engine/job.js";
import { SeededRandom } from "../../../../lib/engine/log/random.js";
import { boundedOutOfOrderness, hop, session, sql, stream } from "../../../../lib/index.js";

const SECONDS = 40;

function source(seed) {
  const random = new SeededRandom(seed);
  const rows = Array.from({ length: SECONDS * 5 }, (_, i) => {
    return { k: random.int(0, 5), v: random.int(0, 9), at: 1e12 + i * 200, ts: 1e12 + i * 200 - random.int(0, 4000) };
  });
  return stream.from(rows, { eventTime: "ts", arrivalTime: "at" });
}

/** Returns the kinds of operator that held something. */
function expectCountsToHold({ plan, execution }) {
  const job = new Job(plan, execution);
  const check = () => {
    for (const { state, node } of job.graph.operators) {
      const counted = state.declared.reduce((sum, one) => sum + [...one.entries()].length, 0);
      expect(state.size, `${node.kind} after ${job.timers.nowMs - job.timers.startMs} ms`).toBe(counted);
    }
  };
  for (let ms = 0; ms <= SECONDS * 1000; ms += 700) {
    job.advanceTo(job.timers.startMs + ms);
    check();
  }
  job.finish();
  check();
  return job.graph.operators.filter(({ state }) => state.peak > 0).map(({ node }) => node.kind);
}

const keyed = (seed) => source(seed).watermark(boundedOutOfOrderness("1s")).keyBy("k");
const aggregate = { rows: (rows) => rows.length };
const timers = {
  processElement({ v }, context) {
    context.state = v < 3 ? undefined : v;
    context.registerEventTimeTimer(context.timestamp + 1000 * v);
    context.deleteEventTimeTimer(context.timestamp + 2000);
    context.registerProcessingTimeTimer(context.now + 500);
  },
};

test.each([
  ["window", keyed(1).window(hop("6s", "2s"), { allowedLateness: "1s" })],
  ["window", keyed(1).window(hop("6s", "2s"), { aggregate })],
  ["window", keyed(1).window(session("1s"), { allowedLateness: "1s" })],
  ["window", keyed(1).window(session("1s"), { aggregate })],
  ["sort", keyed(1).sort()],
  ["process", keyed(1).process(timers)],
  ["interval-join", keyed(1).intervalJoin(keyed(2), { lower: "-2s", upper: "3s" })],
  ["temporal-join", keyed(1).temporalJoin(keyed(2))],
])("the state of a %s is counted right (%#)", (kind, job) => {
  expect(expectCountsToHold(job.run().origin)).toEqual([kind]);
});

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

test.each([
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
])("the state of SQL's %s is counted right (%#)", (kind, script) => {
  const jobs = sql.session({ start: 1e12 });
  for (const [seed, name] of ["a", "b"].entries()) {
    jobs.execute(
      `CREATE TABLE ${name} (k INT, v INT, ts TIMESTAMP_LTZ(3), WATERMARK FOR ts AS ts - INTERVAL '1' SECOND)`,
    );
    jobs.bind(name, source(seed));
  }
  const query = jobs.execute(script);
  jobs.advance(SECONDS * 1000);
  expect(expectCountsToHold(query.run.origin)).toContain(kind);
});
