import { describe, expect, test } from "vitest";
import {
  boundedOutOfOrderness,
  explain,
  sourceWatermark,
  sql,
  stream,
  tumble,
  type Platform,
  type Run,
} from "../../../lib/index.js";

const CHANGE = Date.parse("2026-03-02T00:00:00Z");
const ADVENT = Date.parse("2024-12-08T00:00:00Z");

/** One record a second, in order. */
const ticks = (start: number, count = 100) =>
  stream.from(
    Array.from({ length: count }, (_, i) => ({ ms: start + i * 1000 })),
    { eventTime: "ms" },
  );

const firstIdle = ({ watermarks }: Run) =>
  (watermarks.objects() as { scope: string; state: string; processingTime: number; watermark: number }[]).find(
    ({ scope, state }) => scope === "partition" && state === "idle",
  );

describe("the rules", () => {
  test.each<[Platform, number, string, number]>([
    ["confluent", CHANGE - 1, "confluent-2024", 0],
    ["confluent", CHANGE, "confluent-2026", 9],
    ["confluent-2024", CHANGE, "confluent-2024", 0],
    ["confluent-2026", ADVENT, "confluent-2026", 9],
  ])("of %s for a run that starts at %i are those of %s", (platform, start, confluentRules, windows) => {
    const run = ticks(start).window(tumble("10s")).run({ platform });
    expect(run.info).toMatchObject({ platform, confluentRules });
    expect(run.windows.numRows()).toBe(windows);
  });

  test("go by when the job starts, and not by when its backlog was written", () => {
    const run = ticks(CHANGE - 50_000)
      .read({ backlog: "1m" })
      .run({ platform: "confluent" });
    expect(run.info.sources[0]).toMatchObject({ generator: "bounded", bound: 180 });
  });

  test("are named, with the way to the others, only where the date chose them", () => {
    const said = (start: number, platform: Platform) =>
      ticks(start)
        .run({ platform })
        .assumptions.filter((text) => text.includes("March 2026"));
    expect(said(ADVENT, "confluent")).toEqual([
      expect.stringMatching(/of confluent-2024 apply.*platform confluent-2026/),
    ]);
    expect(said(CHANGE, "confluent")).toEqual([
      expect.stringMatching(/of confluent-2026 apply.*platform confluent-2024/),
    ]);
    expect([...said(CHANGE, "confluent-2026"), ...said(CHANGE, "flink")]).toEqual([]);
  });

  test("of a session's statement are those of the moment that it starts", () => {
    const session = sql.session({ platform: "confluent", start: CHANGE - 1000 });
    const before = session.execute("CREATE TABLE t (n INT); SELECT n FROM t");
    session.advance("1s");
    const after = session.execute("SELECT n FROM t");
    expect([before, after].map(({ run }) => run.info.sources[0].generator)).toEqual(["adaptive", "bounded"]);
  });
});

describe("SOURCE_WATERMARK()", () => {
  test("of 2026 is 180 ms behind from the first record on", () => {
    const run = ticks(ADVENT, 3).run({ platform: "confluent-2026", duration: "3s" });
    expect(run.records.array("watermark")).toEqual([null, ADVENT - 180, ADVENT + 820]);
  });

  test("stays adaptive in the fluent API, unless it is asked to be dated", () => {
    const sourceOf = (dated: boolean) =>
      ticks(CHANGE).watermark(sourceWatermark({ dated })).run({ platform: "confluent" }).info.sources[0];
    expect(sourceOf(false)).toMatchObject({
      generator: "adaptive",
      strategy: expect.stringMatching(/^sourceWatermark\(\)/),
    });
    expect(sourceOf(true)).toMatchObject({
      bound: 180,
      strategy: expect.stringMatching(/^SOURCE_WATERMARK\(\) of 180ms/),
    });
  });

  test("that is dated takes no parameters, and no place after the source", () => {
    expect(() => sourceWatermark({ dated: true, quantile: 0.5 })).toThrow("dated leaves quantile to Confluent");
    expect(() => ticks(CHANGE).watermark(sourceWatermark({ dated: true }), { afterSource: true })).toThrow(
      "Assign it on the source",
    );
  });
});

describe("a partition that falls silent", () => {
  test.each<[Platform, number, number]>([
    ["confluent-2024", 15_400, ADVENT - 5001],
    ["confluent-2026", 10_400, ADVENT],
  ])("goes idle on %s after %i ms, at the watermark %i", (platform, afterMs, watermark) => {
    const run = ticks(ADVENT, 1).watermark(boundedOutOfOrderness("5s")).run({ platform });
    expect(firstIdle(run)).toMatchObject({ processingTime: ADVENT + afterMs, watermark });
  });

  test.each(["2.3", "1.20"] as const)(
    "releases its last row in 2026, also by the rules of Flink %s",
    (flinkVersion) => {
      const session = sql.session({ platform: "confluent-2026", flinkVersion });
      const query = session.execute(
        "CREATE TABLE t (n INT); INSERT INTO t VALUES (7); SELECT n FROM t ORDER BY $rowtime",
      );
      session.advance("10s");
      expect(query.table.numRows()).toBe(0);
      session.advance("1s");
      expect(query.table.array("n")).toEqual([7]);
    },
  );

  test("forwards under a timeout of the user's too, and not without idleness", () => {
    const last = (timeout: string | null) =>
      ticks(ADVENT, 1)
        .watermark(boundedOutOfOrderness("5s").withIdleness(timeout))
        .run({ platform: "confluent-2026", duration: "3s" })
        .operators.get("outputWatermark", 0) as number;
    expect([last("1s"), last(null)]).toEqual([ADVENT, ADVENT - 5001]);
  });

  test("is what explain proposes for a last row, if idleness was switched off", () => {
    const session = sql.session({ platform: "confluent-2026" });
    const query = session.execute(`SET 'sql.tables.scan.idle-timeout' = '0';
      CREATE TABLE t (n INT) DISTRIBUTED INTO 1 BUCKETS; INSERT INTO t VALUES (7); SELECT n FROM t ORDER BY $rowtime`);
    session.advance("1m");
    expect(explain(query.run)).toMatchObject([{ cause: "no-fresh-data", fix: { after: { results: 1 } } }]);
  });

  test("is read again after it has forwarded a time that is beyond the allowed drift", () => {
    const rows = [
      ...Array.from({ length: 60 }, (_, i) => ({ p: 0, ms: ADVENT + i * 1000 })),
      { p: 1, ms: ADVENT },
      { p: 1, ms: ADVENT + 50_000 },
    ].sort((a, b) => a.ms - b.ms);
    const run = stream
      .from(rows, { eventTime: "ms", partition: "p" })
      .watermark(boundedOutOfOrderness("1h"))
      .run({ platform: "confluent-2026" });
    expect(run.records.numRows()).toBe(62);
  });
});
