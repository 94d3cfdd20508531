// What a restore does change: a record that is behind the old watermark, and comes before there is a new one.
import { describe, expect, test } from "vitest";
import { Job } from "../../../../lib/engine/job.js";
import { snapshot } from "../../../../lib/tables/snapshot.js";
import { monotonous, session, sql, stream, tumble } from "../../../../lib/index.js";

const START_MS = 1e12;

/** Each row is a key and an event time in seconds. One arrives in the middle of each second. */
function source(rows: string) {
  const records = rows.split(", ").map((row, i) => {
    const [k, seconds] = row.split(" ");
    return { k, ts: START_MS + Number(seconds) * 1000, at: START_MS + i * 1000 + 500 };
  });
  return stream.from(records, { eventTime: "ts", arrivalTime: "at" });
}

// The job stops after the fourth record, with its watermark just short of 15 s.
const ROWS = "a 1, a 2, b 3, a 15, a 4, a 30";
const restarts = [{ at: new Date(START_MS + 4000) }];
const keyed = (rows = ROWS) => source(rows).watermark(monotonous()).keyBy("k");
const firings = (run) =>
  run.windows.objects().map(({ key, end, count, firing }) => `${key} ${(end - START_MS) / 1000}: ${count} ${firing}`);

describe("a DataStream window", () => {
  test("that was cleaned up fires again with the straggler alone", () => {
    const run = keyed().window(tumble("10s")).run({ restarts });
    expect(firings(run)).toEqual(["a 10: 2 on-time", "b 10: 1 on-time", "a 10: 1 again", "a 20: 1 on-time"]);
  });

  test("that allows lateness fires again with all its rows, for the straggler's key only", () => {
    const run = keyed().window(tumble("10s"), { allowedLateness: "8s" }).run({ restarts });
    expect(firings(run)).toEqual(["a 10: 2 on-time", "b 10: 1 on-time", "a 10: 3 again", "a 20: 1 on-time"]);
  });

  test("that allows lateness waits for the new watermark before it fires again", () => {
    const run = keyed("a 1, a 2, b 3, a 15, a 4").window(tumble("10s"), { allowedLateness: "8s" }).run({ restarts });
    expect(firings(run)).toEqual(["a 10: 2 on-time", "b 10: 1 on-time"]);
    expect(run.pending.objects().map(({ key, count }) => [key, count])).toEqual([
      ["a", 3],
      ["a", 1],
    ]);
  });

  test("of sessions gives the straggler a session of its own", () => {
    const run = keyed().window(session("3s")).run({ restarts });
    expect(firings(run)).toEqual(["a 5: 2 on-time", "b 6: 1 on-time", "a 7: 1 on-time", "a 18: 1 on-time"]);
  });
});

test("a sort remembers how far it has emitted, and still drops what would be out of order", () => {
  const run = keyed("a 1, a 5, b 3, a 15, a 4, a 30").sort().run({ restarts });
  expect(run.output.array("ts").map((ts) => (ts - START_MS) / 1000)).toEqual([1, 3, 5, 15]);
});

describe("a SQL window", () => {
  function restored(query, flinkVersion) {
    const jobs = sql.session({ start: START_MS, flinkVersion });
    jobs.execute("CREATE TABLE t (k STRING, ts TIMESTAMP_LTZ(3), WATERMARK FOR ts AS ts)");
    jobs.bind("t", source(ROWS));
    const result = jobs.execute(query);
    jobs.advance("10s");
    const { plan, execution } = result.run.origin;
    const stop = { from: "savepoint" as const, at: { afterMs: 4000 }, downMs: 0, drain: false };
    const job = new Job(plan, { ...execution, restarts: [stop] });
    job.advanceTo(START_MS + 10_000);
    return snapshot(job, execution);
  }
  const counts = (from) => `SELECT k, COUNT(*) FROM TABLE(${from}) GROUP BY k, window_start, window_end`;
  const SESSIONS = counts("SESSION(TABLE t PARTITION BY k, DESCRIPTOR(ts), INTERVAL '3' SECOND)");
  const dropped = (run) => run.records.array("dropped").filter(Boolean).length;

  test("over a table function keeps its watermark, and drops the straggler", () => {
    const run = restored(counts("TUMBLE(TABLE t, DESCRIPTOR(ts), INTERVAL '10' SECOND)"), "2.3");
    expect(firings(run)).toEqual(["a 10: 2 on-time", "b 10: 1 on-time", "a 20: 1 on-time"]);
    expect(dropped(run)).toBe(1);
  });

  test("of the older syntax fires again", () => {
    const run = restored("SELECT k, COUNT(*) FROM t GROUP BY k, TUMBLE(ts, INTERVAL '10' SECOND)", "2.3");
    expect(firings(run)).toContain("a 10: 1 again");
  });

  test("of sessions drops the straggler on Flink 2.3, and takes it on 1.20", () => {
    expect(dropped(restored(SESSIONS, "2.3"))).toBe(1);
    expect(firings(restored(SESSIONS, "1.20"))).toContain("a 7: 1 on-time");
  });
});
