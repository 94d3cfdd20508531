import { describe, expect, test } from "vitest";
import * as tidemark from "../../../../lib/index.js";
import { spaced, topic } from "../../../support/records.js";
import { planted } from "./planted.js";

const { boundedOutOfOrderness, examples, explain, monotonous, parseObserved, sql, stream, toHtml, tumble } = tidemark;
const T = Date.UTC(2024, 0, 1);
const steady = (seconds, partition = 0, shiftMs = 0) =>
  Array.from({ length: seconds }, (_, i) => [T + i * 1000, T + i * 1000 + shiftMs, partition]);
const windowed = (source, strategy = monotonous()) => source.watermark(strategy).window(tumble("5s"));

test("an empty partition is named, with a fix whose effect is what running with it gives", () => {
  const source = topic(steady(61), 2);
  const [{ cause, partitions, message, fix }] = explain(windowed(source).run());
  const fixed = windowed(source, new Function("strategy", `return strategy${fix.code.fluent}`)(monotonous())).run();
  expect([cause, partitions, fix.after.results]).toEqual(["idle-partition", [1], fixed.windows.numRows()]);
  expect(message).toBe(
    "Partition 1 has had no record, so there is no watermark and 13 windows are waiting. With an idle timeout of 15s, the " +
      `first of 12 results comes after ${(fixed.windows.get("firedAt", 0) - T) / 1000}s, the mean lag is ${fix.after.meanEventTimeLag}ms and no record is dropped. What an idle partition sends later may come late.`,
  );
  expect([fix.code.flinkSql, fix.code.java]).toEqual([
    "SET 'table.exec.source.idle-timeout' = '15 s';",
    ".withIdleness(Duration.ofSeconds(15))",
  ]);
});

describe("symptoms that people reported", () => {
  const first = (run) => explain(run)[0];

  test("output stopped at parallelism 3 with one partition", () => {
    expect(first(windowed(topic(steady(30)).read({ parallelism: 3 })).run())).toMatchObject({
      cause: "idle-subtask",
      fix: { setting: "a parallelism of 1" },
    });
  });

  test("one huge timestamp, and nothing was windowed again", () => {
    const source = topic(steady(60).map((row, i) => (i === 10 ? [row[0], T + 1e12] : row)));
    const { cause, fix } = first(windowed(source).run());
    expect([cause, fix.before.dropped, fix.after.dropped]).toEqual(["future-timestamp", 49, 0]);
    const fixed = new Function("source", "custom", `return source${fix.code.fluent}`)(source, tidemark.custom);
    expect(fixed.window(tumble("5s")).run().windows.numRows()).toBe(fix.after.results);
  });

  test.each([true, false])("timestamps in seconds (arrival times: %s)", (arrivals) => {
    const rows = steady(60).map(([at, ts]) => ({ at, ts: ts / 1000 }));
    const run = windowed(stream.from(rows, { eventTime: "ts", ...(arrivals && { arrivalTime: "at" }) })).run();
    expect(first(run)).toMatchObject({
      cause: "timestamp-unit",
      fix: { before: { results: 0 }, after: { results: 11 } },
    });
  });

  test("an idle timeout got things moving, and lost data", () => {
    const held = steady(60, 1).map(([at, ts, p]) => [at > T + 10_000 ? Math.max(at, T + 40_000) : at, ts, p]);
    const { cause, fix } = first(windowed(topic([...steady(60), ...held]), monotonous().withIdleness("5s")).run());
    expect([cause, fix.before.dropped > 0, fix.after.dropped]).toEqual(["false-idleness", true, 0]);
  });

  test("an idle timeout did not close the last window", () => {
    const finding = first(windowed(topic(steady(12)), monotonous().withIdleness("5s")).run({ duration: "5m" }));
    expect(finding).toMatchObject({
      cause: "no-fresh-data",
      fix: null,
      message: expect.stringMatching(/No setting helps.*heartbeat/),
    });
  });

  test("a temporal join waited on a dimension table that rarely changes", () => {
    const side = (rows) => topic(rows).watermark(monotonous()).keyBy("k");
    const finding = first(
      side(steady(60))
        .temporalJoin(side(steady(1)))
        .run(),
    );
    expect(finding).toMatchObject({ cause: "idle-partition", source: "source 2", fix: { after: { results: 59 } } });
  });

  test("two partitions a day apart", () => {
    const finding = first(windowed(topic([...steady(300), ...steady(300, 1, -86_400_000)])).run());
    expect(finding).toMatchObject({
      cause: "partition-skew",
      partitions: [1],
      fix: { setting: "alignment to a drift of 1h" },
      message: expect.stringMatching(/cuts the peak state from [\d.]+ k?B to/),
    });
  });

  test("three minutes of data gave one result", () => {
    const run = spaced([25, 28, 93, 98, 123].map((s) => T + s * 1000))
      .watermark(boundedOutOfOrderness("5s"))
      .window(tumble("1m"))
      .run();
    expect(explain(run).map(({ cause }) => cause)).toEqual(["no-fresh-data"]);
  });
});

test("the backlog of Advent 8 is a backlog, and alignment cuts its lag", () => {
  const clicks = stream.generate(examples.clicks).partitionBy("click_id", 4).watermark(boundedOutOfOrderness("10s"));
  const [{ cause, fix }] = explain(clicks.read({ backlog: "1h" }).run({ duration: "1m", platform: "confluent" }));
  expect([cause, fix.after.meanEventTimeLag < fix.before.meanEventTimeLag / 2]).toEqual(["backlog", true]);
});

test.each(["watermark-after-source", "aggressive-strategy", "not-enough-data", "conservative-strategy"])(
  "%s gets a fix that loses no record",
  (cause) => {
    expect(explain(planted(7, cause))[0]).toMatchObject({ cause, fix: { after: { dropped: 0 } } });
  },
);

test("a new bound keeps the other settings, and names the user's column", () => {
  const [{ fix }] = explain(windowed(topic(steady(600)), boundedOutOfOrderness("5m").withIdleness("10s")).run());
  expect(fix.code.fluent).toBe('.watermark(boundedOutOfOrderness("50ms").withIdleness("10s"))');
  expect(fix.code.flinkSql).toContain("WATERMARK FOR `ts` AS `ts` - INTERVAL '0.05' SECOND");
});

test("a long finite stream is healthy, though its last window stays open", () => {
  expect(explain(windowed(topic(steady(600))).run())).toEqual([]);
});

test("so is one whose overlapping windows count the last records many times", () => {
  const run = topic(steady(600)).watermark(monotonous()).window(tidemark.hop("1m", "1s")).run();
  expect(run.pending.array("count").reduce((a, b) => a + b)).toBeGreaterThan(600);
  expect(explain(run)).toEqual([]);
});

test("a window longer than the run is named as the reason for no result, unless there is another", () => {
  const clicks = stream.generate(examples.clicks).partitionBy("click_id", 2);
  const hourly = (source) =>
    source.watermark(boundedOutOfOrderness("10s")).window(tumble("1h")).run({ duration: "1m" });
  expect(explain(hourly(clicks))).toMatchObject([
    { cause: "long-window", fix: null, message: expect.stringMatching(/^The first window is 1h long.*shorter window/) },
  ]);
  expect(explain(hourly(clicks.read({ parallelism: 3 }))).map(({ cause }) => cause)).toEqual(["idle-subtask"]);
});

test("made-up times in January 1970 are not taken for seconds", () => {
  const day10 = 10 * 86_400_000;
  expect(explain(windowed(topic(steady(600).map(([at]) => [at - T + day10, at - T + day10]))).run())).toEqual([]);
  const generated = stream.generate({ rate: 20 }, { start: day10 });
  expect(explain(windowed(generated).run({ duration: "1m" }))).toEqual([]);
});

test("a silence is no finding once the stream has ended", () => {
  const fallsSilent = windowed(stream.generate({ rate: 5, outages: [{ at: "10s", duration: "1h" }] }));
  const causes = (bounded) => explain(fallsSilent.run({ duration: "5m", bounded })).map(({ cause }) => cause);
  expect([causes(false), causes(true)]).toEqual([["no-fresh-data"], []]);
});

test("a run that lacks a table is refused, whether or not this run's findings would have read it", () => {
  const job = windowed(topic(steady(61), 2));
  expect(() => explain(job.run({ keep: ["lag", "windows"] }))).toThrow(
    'explain: the run did not keep "records" and "watermarks". Add them to keep, or leave keep out.',
  );
  expect(() => explain.record(job.run({ keep: ["records", "watermarks"] }), 0)).toThrow(
    'did not keep "windows". Add it',
  );
  expect(explain(job.run({ keep: ["records", "watermarks", "windows"] }))).toEqual(explain(job.run()));
});

test("a fix that does not help is not offered", () => {
  const [finding] = explain(windowed(topic(steady(2), 2)).run());
  expect(finding).toMatchObject({
    cause: "idle-partition",
    fix: null,
    message: expect.stringContaining("No setting that was tried helps"),
  });
});

describe("in SQL", () => {
  const TABLE =
    "CREATE TABLE t (ts TIMESTAMP_LTZ(3), WATERMARK FOR ts AS ts - INTERVAL '0' SECOND) DISTRIBUTED INTO 3 BUCKETS;";
  function query(fix = "", partitions = 3) {
    const session = sql.session({ platform: "confluent", start: T });
    session.execute(TABLE.replace("3 B", `${partitions} B`) + fix);
    session.bind(
      "t",
      topic(
        steady(10).map(([at, ts], i) => [at, i === 3 && partitions === 1 ? T + 1e11 : ts, i % Math.min(2, partitions)]),
      ),
    );
    return session.script("SELECT * FROM t ORDER BY ts;\n-- @advance 12s")[0];
  }

  test("the finding stands under the empty result, its SQL works, and the session is untouched", () => {
    const stuck = query();
    const [{ fix }] = explain(stuck.run);
    expect(toHtml(stuck)).toMatch(/idle-partition: Partition 2 has had no record.*sql\.tables\.scan\.idle-timeout/);
    expect([stuck.table.numRows(), fix.after.results > 0]).toEqual([0, true]);
    expect(query(fix.code.confluentSql).run.info.sources[0].strategy).toContain(
      fix.setting.replace("an idle timeout of", "idle after"),
    );
  });

  test("the SQL for a future timestamp works", () => {
    const [{ cause, fix }] = explain(query("", 1).run);
    expect([cause, query(fix.code.flinkSql, 1).table.numRows()]).toEqual(["future-timestamp", 9]);
  });
});

test("a run's summary has its findings", () => {
  expect(toHtml(windowed(topic(steady(61), 2)).run())).toMatch(/Finding.*idle-partition.*Fix.*withIdleness/);
});

test("one record's fate is explained", () => {
  const run = windowed(spaced([T + 12_000, T + 11_000, T + 1000])).run();
  expect(explain.record(run, 0)).toContain("There was no watermark yet");
  expect(explain.record(run, { partition: 0, offset: 1 })).toMatch(/late by 999ms\. It was not dropped/);
  expect(explain.record(run, run.dropped.object(0))).toMatch(
    /so it was dropped\. Its own partition had already been 11s further.*With a bound of 15s/,
  );
  expect(() => explain.record(run, { partition: 0, offset: 9 })).toThrow("no record was read at partition 0, offset 9");
});

test("one window's wait is explained", () => {
  const [stuck, flowing] = [topic(steady(61), 2), topic(steady(61))].map((source) =>
    windowed(source).run({ duration: "32s" }),
  );
  expect(explain.window(stuck, { start: T })).toMatch(
    /holds 5 records.*00:00:04\.999.*There is none yet\. Partition 1 has had no record/,
  );
  expect(explain.window(flowing, flowing.pending.object(0))).toContain("Nothing is stuck");
  expect(explain.window(flowing, { start: T })).toContain("fired at 2024-01-01 00:00:05.200");
  expect(explain.window(flowing, { start: 0 })).toContain("does not exist");
});

test("of an observed series it says that the watermark stalled, and that it cannot say why", () => {
  const observed = (watermarkAt) => {
    const values = Array.from({ length: 30 }, (_, i) => [
      T / 1000 + i * 10,
      String(T + watermarkAt(i) * 10_000 - 5000),
    ]);
    const metric = { __name__: "flink_taskmanager_job_task_currentInputWatermark", task_name: "w", subtask_index: "0" };
    return parseObserved(
      new TextEncoder().encode(
        JSON.stringify({ status: "success", data: { resultType: "matrix", result: [{ metric, values }] } }),
      ),
    );
  };
  expect(explain(observed((i) => i))).toEqual([]);
  expect(explain(observed((i) => Math.min(i, 12)))).toMatchObject([
    { cause: "stalled-watermark", from: T + 120_000, message: expect.stringContaining("cannot show why") },
  ]);
});
