import { describe, expect, test } from "vitest";
import {
  boundedOutOfOrderness,
  explain,
  monotonous,
  sourceWatermark,
  sql,
  stream,
  tumble,
} from "../../../../lib/index.js";
import { counts, paired, play, START, table } from "../../../support/joined-job.js";
import { topic } from "../../../support/records.js";

const found = (run) => explain(run).map(({ cause, operator }) => [cause, operator]);
const joined = (interval, seconds, feeds?, size?) =>
  play(`${paired(interval)} ${counts("paired", size)}`, seconds, feeds).run;
const steady = (seconds, partition = 0, behindMs = 0) =>
  Array.from({ length: seconds }, (_, i) => [START + i * 1000, START + i * 1000 - behindMs, partition]);

describe("an operator that delays the watermark", () => {
  test("is the only finding when both inputs of a join are busy", () => {
    const run = joined("'1' HOUR", 300);
    expect(found(run)).toEqual([["operator-delay", "time-join-1"]]);
    expect(explain(run)[0].message).toMatch(/interval join .* holds the watermark back by 1h.*30 windows are waiting/);
  });

  test("is still one once results come", () => {
    const run = joined("'2' MINUTE", 300);
    expect([run.windows.numRows() > 0, found(run)]).toEqual([true, [["operator-delay", "time-join-1"]]]);
  });

  test("is none if the delay is small beside the window, or nothing after it waits", () => {
    expect(found(joined("'15' SECOND", 300, undefined, "'1' MINUTE"))).toEqual([]);
    expect(found(play(`${paired("'1' HOUR")} SELECT * FROM paired`, 300).run)).toEqual([]);
  });

  test("comes after a silent input, which is worse", () => {
    const run = joined("'2' MINUTE", 300, (name, second) => name === "orders" || second < 150);
    expect(found(run)).toEqual([
      ["idle-partition", "source-2"],
      ["operator-delay", "time-join-1"],
    ]);
  });

  test("may be a second assigner, and the fix is made to that one", () => {
    const first = topic(steady(300)).watermark(boundedOutOfOrderness("1s")).window(tumble("5s"));
    const job = (strategy) => first.watermark(strategy, { afterSource: true }).window(tumble("10s")).run();
    const [{ cause, operator, fix }, ...others] = explain(job(boundedOutOfOrderness("1h")));
    expect([cause, operator, others]).toEqual(["operator-delay", "assigner-1", []]);
    expect(fix.code).toMatchObject({ fluent: ".watermark(monotonous())", flinkSql: null });
    expect([fix.before.results, fix.after.results]).toEqual([0, job(monotonous()).windows.numRows()]);
  });

  test("is not blamed for a watermark that never reaches it", () => {
    const stalls = topic([...steady(300), ...steady(100, 1)]).watermark(monotonous());
    const run = stalls.window(tumble("5s")).watermark(monotonous(), { afterSource: true }).window(tumble("10s")).run();
    expect(found(run)).toEqual([["idle-partition", "source-1"]]);
  });
});

describe("a job with branches", () => {
  const set = `CREATE TABLE x (n BIGINT) WITH ('connector' = 'print'); CREATE TABLE y LIKE x;
    EXECUTE STATEMENT SET BEGIN INSERT INTO x ${counts("orders")}; INSERT INTO y ${counts("payments")}; END;`;
  const stopsAfter = (seconds) => play(set, 120, (name, second) => name === "orders" || second < seconds).run;

  test("does not blame one source for holding back another that it never meets", () => {
    const [finding, ...others] = explain(stopsAfter(25));
    expect([finding.cause, finding.source, others]).toEqual(["no-fresh-data", "payments", []]);
    expect(finding.message).toMatch(/^Every partition of payments has been silent.* 1 window is waiting/);
  });

  test("says of a window that two have what became of each, or of the one that is asked for", () => {
    const run = stopsAfter(25);
    const which = { start: START + 20_000 };
    expect(explain.window(run, which).split("\n").sort()).toEqual([
      expect.stringMatching(/^The 10s tumbling window on orders from .* fired at/),
      expect.stringMatching(/^The 10s tumbling window on payments from .* holds 5 records.*payments has been silent/),
    ]);
    expect(explain.window(run, which, { operator: "window-1" })).toMatch(/^[^\n]*on orders from .* fired at[^\n]*$/);
    expect(() => explain.window(run, which, { operator: "window-3" })).toThrow('there is no operator "window-3"');
  });

  test("does not ask for watermarks on a table that only a regular join reads", () => {
    const { run } = play(
      `CREATE TABLE names (n BIGINT); INSERT INTO names VALUES (10);
       SELECT * FROM (${counts("orders")}) AS t (n) JOIN names ON t.n = names.n`,
      60,
    );
    expect([run.output.numRows(), found(run)]).toEqual([5, []]);
  });
});

test("a session that gets a row at every step has not fallen silent", () => {
  expect(found(play(counts("orders", "'1' HOUR"), 100).run)).toEqual([["long-window", "window-1"]]);
});

test("a watermark that is about to be emitted is no finding", () => {
  const session = sql.session({ start: START });
  const query = session.execute(`${table("t")} ${counts("t")}`);
  session.bind("t", [{ id: 1, ts: START + 1000 }]);
  session.advance("10s");
  session.bind("t", [{ id: 2, ts: START + 5 * 3_600_000 }]);
  expect(found(query.run)).toEqual([]);
  expect(explain.window(query.run, { start: START })).toContain("Only the clock has to move");
});

describe("a delay is split by cause", () => {
  const at = (run, second) => explain.window(run, { start: START + second * 1000 });

  test("for a window that waits behind a join", () => {
    expect(at(joined("'1' HOUR", 300), 0)).toMatch(
      /55m 11\.999s short.* 1h 1s behind the highest event time: 1s of bound, 0ms of skew, 0ms of emission and 1h in the interval join/,
    );
  });

  test("for one that has fired behind a join", () => {
    expect(at(joined("'1' MINUTE", 100), 0)).toMatch(
      /fired at 2024-12-08 00:01:11\.200 UTC.* 1m 1\.2s: 1s of bound, 0ms of skew, 200ms of emission and 1m in the interval join/,
    );
  });

  test("the wait for a slow partition is skew, and so is the wait for one to go idle", () => {
    const job = (rows, strategy) => topic(rows).watermark(strategy).window(tumble("10s")).run();
    expect(at(job([...steady(100), ...steady(100, 1, 30_000)], boundedOutOfOrderness("2s")), 0)).toMatch(
      /for 32\.2s: 2s of bound, 30s of skew and 200ms of emission\. Partition 1 of `source` was the slowest/,
    );
    expect(at(job([...steady(100), ...steady(5, 1)], monotonous().withIdleness("20s")), 0)).toMatch(
      /fired at 2024-12-08 00:00:24\.400 UTC.* 0ms of bound, 14\.2s of skew and 200ms of emission.*Partition 1 of/,
    );
  });

  test("the time that the records took to come is not put down to the watermark", () => {
    const run = topic(steady(100, 0, 45_000))
      .watermark(monotonous())
      .window(tumble("10s"))
      .run();
    expect(at(run, 0)).toMatch(/held it for 200ms:.* Another 45s passed before any record/);
  });

  test("a bound that varies is measured", () => {
    const strategy = sourceWatermark({ warmUp: false, min: "3s" });
    expect(at(topic(steady(100)).watermark(strategy).window(tumble("10s")).run(), 0)).toMatch(/: 3\.001s of bound/);
  });

  test("but not for a window that the end of the stream fired", () => {
    const run = topic(steady(5)).watermark(monotonous()).window(tumble("10s")).run({ bounded: true });
    expect(at(run, 0)).toMatch(/with 5 records\. The stream ended then\.$/);
  });
});

test("a run that a program has put together from a few tables is still explained", () => {
  const run = stream.generate({ rate: 5, partitions: 2 }).read({ parallelism: 3 }).watermark(monotonous());
  const { records, watermarks, lag, windows, pending, late, dropped, output, assumptions, info } = run
    .window(tumble("5s"))
    .run({ duration: "1m" });
  const own = { records, watermarks, lag, windows, pending, late, dropped, output, assumptions, info };
  expect(found(own)).toEqual([["idle-subtask", "source-1"]]);
});
