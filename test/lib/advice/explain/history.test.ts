import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { boundedOutOfOrderness, explain, sourceWatermark, sql, tumble } from "../../../../lib/index.js";
import { loadRun, saveRun } from "../../../../lib/node/saved/saved-run.js";
import { topic } from "../../../support/records.js";

const T = Date.UTC(2024, 0, 1);
const BOUND = boundedOutOfOrderness("1s");

/** Five records a second, in order. */
function steady(partition: number, fromSecond = 0, untilSecond = 90) {
  return Array.from({ length: 5 * (untilSecond - fromSecond) }, (_, i) => {
    const time = T + fromSecond * 1000 + i * 200;
    return [time, time, partition];
  });
}

function job(rows, { read = {}, strategy = BOUND, afterSource = false, allowedLateness = "0s" } = {}) {
  const source = topic(rows.toSorted((a, b) => a[0] - b[0])).read(read);
  return source.watermark(strategy, { afterSource }).window(tumble("10s"), { allowedLateness });
}

const BOTH = [...steady(0), ...steady(1)];
const STRAGGLER = [T + 36_000, T + 12_000, 0];
const restart = (more = {}) => ({ checkpointInterval: "30s", restarts: [{ at: "35s", down: "5s", ...more }] });
const causes = (run) => explain(run, { tryFixes: false }).map(({ cause }) => cause);

test.each([
  [BOUND, false],
  [BOUND.withIdleness("1m"), true],
])("a bound that is offered for live reading says if a backfill may break it (%#)", (strategy, isWarned) => {
  const late = steady(0).map(([at, time]) => [at, time - 9000, 0]);
  const [{ fix }] = explain(job([...steady(0), ...late], { strategy }).run());
  expect(fix.setting).toMatch(/^a bound/);
  expect(fix.effect.includes("not tried on a backfill")).toBe(isWarned);
});

describe("a straggler after a restore", () => {
  const run = job([...BOTH, STRAGGLER]).run(restart());

  test("overwrites a right count, and allowed lateness prevents that", () => {
    const [finding, ...others] = explain(run);
    expect(others).toEqual([]);
    expect(finding).toMatchObject({ cause: "restart", operator: "window-1", from: T + 35_000 });
    expect(finding.message).toMatch(
      /1 window fired a second time.*with 100 records, and then with 1\. An upsert sink.* counting 1 record/,
    );
    expect(finding.fix.setting).toBe("an allowed lateness of 15s");
    const fixed = job([...BOTH, STRAGGLER], { allowedLateness: "15s" }).run(restart());
    expect(fixed.windows.objects().findLast(({ start }) => start === T + 10_000).count).toBe(101);
    expect(explain(fixed)).toEqual([]);
  });

  test("is told of in the window's answer, and in the record's", () => {
    const again = run.windows.objects().find(({ firing }) => firing === "again");
    expect(explain.window(run, again)).toMatch(
      /with 1 record\. The job was down.*had fired at .* with 100 records.*straggler/,
    );
    expect(explain.window(run, { start: again.start })).toMatch(/with 100 records\..*fired again at .* with 1 record/);
    const record = run.records.objects().find(({ arrivalTime, eventTime }) => arrivalTime > eventTime);
    expect(explain.record(run, record)).toMatch(/no watermark since the restart.*its watermark had reached/);
  });

  test("is named before its window fires again", () => {
    const [{ message }] = explain(job([...BOTH, STRAGGLER]).run({ ...restart(), duration: 40_100 }));
    expect(message).toMatch(/1 window that had fired is open again.*with 100 records, and now holds 1\./);
  });

  test("is found in a saved run too", async () => {
    const folder = mkdtempSync(join(tmpdir(), "tidemark-"));
    try {
      await saveRun(run, join(folder, "run"));
      expect(explain(await loadRun(join(folder, "run")))).toEqual(explain(run, { tryFixes: false }));
    } finally {
      rmSync(folder, { recursive: true });
    }
  });
});

describe("a failover", () => {
  const failover = restart({ from: "checkpoint" });

  test("repeats a window with the same count, and its records are read again", () => {
    const run = job(BOTH).run(failover);
    expect(explain(run)).toMatchObject([
      {
        cause: "restart",
        fix: null,
        message: expect.stringMatching(
          /50 records had to be read again, and 1 window fired a second time, with the same count/,
        ),
      },
    ]);
    const second = run.records.objects().findLast(({ partition, offset }) => partition === 0 && offset === 160);
    expect(explain.record(run, second)).toMatch(/read at 2024-01-01 00:00:40.*Before a failover it had been read at/);
    expect(explain.record(run, { partition: 0, offset: 160 })).toContain("After a failover it was read again");
  });

  test("repeats the rows of a job that has no window", () => {
    expect(explain(topic(steady(0)).watermark(BOUND).run(failover))).toMatchObject([
      { cause: "restart", message: expect.stringContaining("25 records had to be read again") },
    ]);
  });

  test("loses records if the job starts at the latest offset and has no checkpoint", () => {
    const latest = job(BOTH, { read: { startup: "latest" } });
    const runWith = (checkpointInterval) => latest.run({ ...failover, checkpointInterval });
    expect(explain(runWith("1h"))[0].message).toMatch(
      /before any checkpoint had completed.*the 350 records that it had read/,
    );
    const offsets = (run) => new Set(run.records.objects().map(({ partition, offset }) => `${partition} ${offset}`));
    expect([offsets(runWith("1h")).size, offsets(runWith("30s")).size]).toEqual([850, 900]);
  });

  test("does not make a pause in event time look like a record from the future", () => {
    const rows = [...steady(0, 0, 33), [T + 34_000, T + 500_000, 0]].map(([at, ts]) => [at, ts + 100_000 - 1e6, 0]);
    expect(causes(job(rows).run(failover))).not.toContain("future-timestamp");
  });
});

test("a drain splits the open window in two, and a stop without one does not", () => {
  const [{ cause, message, fix }] = explain(job(BOTH).run(restart({ drain: true })));
  expect([cause, fix.setting, fix.after.afterRestarts.overwritten]).toEqual([
    "restart",
    "a stop that does not drain",
    0,
  ]);
  expect(message).toMatch(/drained the job.*fired with 50 records, and then with 50/);
});

test("a sort drops what is older than the rows that a drain made it emit", () => {
  const rows = [...steady(0), [T + 35_000, T + 34_500, 0]].toSorted((a, b) => a[0] - b[0]);
  const [{ cause, message, fix }] = explain(
    topic(rows)
      .watermark(BOUND)
      .sort()
      .run(restart({ drain: true })),
  );
  expect([cause, fix.before.dropped, fix.after.dropped]).toEqual(["restart", 1, 0]);
  expect(message).toContain("1 record was dropped without being late");
});

describe("a partition that is quiet after a restart", () => {
  const rows = [...steady(0), ...steady(1, 0, 5)];
  const strategy = BOUND.withIdleness("20s");

  test("stalls the job for its idle timeout again, which is not skew", () => {
    const run = job(rows, { strategy }).run(restart());
    expect(explain(run)).toMatchObject([{ cause: "restart", partitions: [1], from: T + 35_000, to: T + 60_200 }]);
    expect(explain(run)[0].message).toMatch(/ran for 20\.2s with no new watermark.*falls from 20\.2s to 15\.2s/);
    expect(explain.window(run, { start: T + 40_000 })).toMatch(
      /20\.2s after it resumed.*partition 1 of `source` to go idle\.$/,
    );
  });

  test("stalls it until it speaks, if that is sooner", () => {
    const [{ message }] = explain(job([...rows, ...steady(1, 50)], { strategy }).run(restart()));
    expect(message).toMatch(/ran for 10\.2s.*ended when it had a record/);
  });

  test("stalls it for ever with no idle timeout", () => {
    const findings = explain(job(rows).run(restart()));
    expect(findings.map(({ cause }) => cause)).toEqual(["idle-partition", "restart"]);
    expect(findings[1].message).toContain("waits for ever");
  });

  test("is not blamed while the job is down", () => {
    const run = job(rows, { strategy }).run({ ...restart(), duration: "38s" });
    expect(explain(run)).toEqual([]);
    expect(explain.window(run, run.pending.object(0))).toMatch(/The job is down, and resumes in 2s\.$/);
  });
});

test("a restart ends the harm of a record from the future", () => {
  const [{ cause, to, message }] = explain(job([...steady(0), [T + 10_000, T + 1e10, 0]]).run(restart()));
  expect([cause, to]).toEqual(["future-timestamp", T + 35_000]);
  expect(message).toContain("did not go back until the restart");
});

test("a restart begins the warm-up of SOURCE_WATERMARK() anew", () => {
  const run = job(steady(0), { strategy: sourceWatermark() }).run({ restarts: [{ at: "70s" }] });
  expect(explain(run)[0]).toMatchObject({
    cause: "not-enough-data",
    from: T + 70_000,
    message: expect.stringContaining("has had 100 since the restart"),
  });
});

test("a rescale past the partitions leaves subtasks idle from then on", () => {
  expect(explain(job(BOTH).run(restart({ parallelism: 3 })))).toMatchObject([
    { cause: "idle-subtask", from: T + 35_000, fix: { setting: "a parallelism of 2", after: { results: 8 } } },
  ]);
});

describe("back pressure", () => {
  const read = { backPressure: [{ at: "20s", duration: "20s" }] };

  test("that holds the job up is not a backlog", () => {
    expect(explain(job(BOTH, { read }).run())).toMatchObject([
      { cause: "back-pressure", from: T + 20_000, to: T + 40_000 },
    ]);
  });

  test("keeps a silent partition from going idle, and no time is promised for that", () => {
    const silent = job([...steady(0), ...steady(1, 0, 15)], { read, strategy: BOUND.withIdleness("10s") });
    expect(explain(silent.run())[0]).toMatchObject({
      cause: "back-pressure",
      partitions: [1],
      message: expect.stringMatching(/held the watermark for 30\.\ds, though the idle timeout is 10s/),
    });
    expect(explain.window(silent.run({ duration: "19.5s" }), { start: T + 10_000 })).not.toContain("Only the clock");
  });
});

test("a finished subtask's watermark wins while the others are idle", () => {
  const rows = [...steady(0, 0, 25), ...steady(0, 60)];
  const run = job(rows, { read: { bounded: true, parallelism: 2 }, strategy: BOUND.withIdleness("10s") }).run();
  const [finding, ...others] = explain(run);
  expect([finding.cause, finding.fix.after.dropped, others]).toEqual(["finished-subtask", 0, []]);
  expect(finding.message).toMatch(
    /subtask 1 had finished, and subtask 0 was idle.*All 150 records that met it were dropped/,
  );
  expect(explain.record(run, run.dropped.object(0))).toContain("The watermark was already the final one");
  expect(explain.window(run, { start: T + 20_000 })).toContain("finished subtask");
});

test.each([
  ["1m", /discovered 40s later/, "dropped"],
  [0, /350 records have not been read\. Partition discovery is off/, "undiscovered"],
])("a partition that is added is lost with a discovery interval of %s", (discoveryInterval, words, measure) => {
  const read = { initialPartitions: 1, discoveryInterval };
  const [finding, ...others] = explain(job([...steady(0), ...steady(1, 20)], { read }).run());
  expect(finding).toMatchObject({ cause: "partition-discovery", partitions: [1], from: T + 20_000 });
  expect([finding.fix.before[measure] > 0, finding.fix.after[measure], others]).toEqual([true, 0, []]);
  expect(finding.message).toMatch(words);
});

describe("on a backfill", () => {
  const read = { backlog: "all", throughput: 50, fetchSize: 150 };

  test("a dense partition goes idle behind a busy source, and not under back pressure", () => {
    const strategy = BOUND.withIdleness("1s");
    const [{ cause, message, fix }] = explain(job(BOTH, { read, strategy }).run());
    expect([cause, fix.after.dropped]).toEqual(["false-idleness", 0]);
    expect(message).toContain("had records waiting, and went idle while the source was busy");
    expect(causes(job(BOTH, { read: { ...read, backPressure: true }, strategy }).run())).toEqual(["back-pressure"]);
  });

  test("watermarks after the source run a fetch ahead", () => {
    const [{ cause, message, fix }] = explain(job(BOTH, { read, afterSource: true }).run());
    expect([cause, fix.after.dropped]).toEqual(["watermark-after-source", 0]);
    expect(message).toContain("a fetch of one partition at a time");
  });
});

describe("a SQL job that starts from another's savepoint", () => {
  const table = (name) =>
    `CREATE TABLE ${name} (k INT, ts TIMESTAMP(3), WATERMARK FOR ts AS ts - INTERVAL '1' SECOND) WITH ('connector' = 'kafka');`;
  const overFunction = (
    from,
  ) => `SELECT COUNT(*) FROM TABLE(TUMBLE(TABLE ${from}, DESCRIPTOR(ts), INTERVAL '10' SECOND))
    GROUP BY window_start, window_end`;

  function restored(statement: string, stop = "") {
    const session = sql.session({ start: T });
    session.execute(`${table("a")} ${table("b")}
      CREATE VIEW joined AS SELECT a.ts FROM a JOIN b ON a.k = b.k AND b.ts BETWEEN a.ts AND a.ts + INTERVAL '0.5' SECOND`);
    const feed = (seconds: number) => {
      for (let second = 0; second < seconds; second++) {
        for (const name of ["a", "b"]) session.bind(name, [{ k: 1, ts: session.now }]);
        session.advance("1s");
      }
    };
    const { jobId } = session.execute(statement);
    feed(25);
    const [path] = Object.values(session.execute(`STOP JOB '${jobId}' WITH SAVEPOINT ${stop}`).table.object(0));
    session.bind("a", [{ k: 2, ts: T + 1000 }]);
    const query = session.execute(`SET 'execution.state-recovery.path' = '${path}'; ${statement}`);
    feed(20);
    return query;
  }

  test("fires a group window again, which a window table function does not", () => {
    const [{ message }] = explain(restored("SELECT COUNT(*) FROM a GROUP BY TUMBLE(ts, INTERVAL '10' SECOND)").run);
    expect(message).toMatch(/fired with 10 records, and then with 1\..*Aggregate over a window table function/);
    expect(explain(restored(overFunction("a")).run)).toEqual([]);
  });

  test("drops everything after a join, if the savepoint was drained", () => {
    const query = restored(overFunction("joined"), "WITH DRAIN");
    expect(explain(query.run)).toMatchObject([{ cause: "restart", operator: "window-1", from: T + 25_000 }]);
    expect(explain(query.run)[0].message).toMatch(/kept the final watermark.*drops everything.*20 rows since/);
    expect(query.waiting).toContain("taken with drain");
    expect(restored(overFunction("joined")).table.numRows()).toBeGreaterThan(0);
  });
});
