import { expect, test } from "vitest";
import { analyze, predictBackfill, stream } from "../../../../lib/index.js";
import { counts, topic } from "../backfill/jobs.js";

const JOB = { bound: "10s", window: "10s", tryFixes: false };
const PACE = { throughput: 1000, fetchSize: 300 };

test("a live replay is followed by a backfill that emits as a real job does", () => {
  const { strategy, backfill } = analyze(topic(), { ...JOB, ...PACE, afterSource: true });
  expect(strategy).toContain("emitOnEvent() after the source");
  expect(backfill).toMatchObject({ safe: false, cause: "watermark-after-source" });
  expect(backfill.runs).toEqual(predictBackfill(counts({ afterSource: true, read: PACE })).runs.objects());
  expect(backfill.assumptions.at(-1)).toContain('give both backfill: true and emission: "on-event"');
});

test("as a backfill, the replay itself is one, and emits periodically unless told otherwise", () => {
  const options = { ...JOB, ...PACE, afterSource: true, backfill: true };
  const run = counts({ afterSource: true, read: { ...PACE, backlog: "all" } }).run();
  expect(analyze(topic(), options).dropped).toBe(run.dropped.numRows());
  expect(analyze(topic(), { ...options, emission: "on-event" }).dropped).toBeGreaterThan(run.dropped.numRows());
});

test("a target is met live with a warning, and as a backfill has to hold at every pace", () => {
  const options = { ...JOB, afterSource: true, fetchSize: 1000, maxDropped: 0.05 };
  const [live] = analyze(topic(), options).targets;
  expect(live).toMatchObject({ met: true, warnings: [expect.stringContaining("not safe on a backfill")] });
  const { dropped, targets, backfill } = analyze(topic(), { ...options, backfill: true });
  expect(targets[0]).toMatchObject({ met: false, count: backfill.runs[0].dropped, smallestBound: null });
  expect(targets[0].count).toBeGreaterThan(dropped);
});

test("a sample that is read before its first watermark passes as a backfill only if a longer one would", () => {
  const met = (afterSource) =>
    analyze(topic({ duration: "2m" }), { ...JOB, backfill: true, maxDropped: 0.01, afterSource }).targets[0];
  expect(met(false)).toMatchObject({ met: true, count: 0 });
  expect(met(true)).toMatchObject({ met: false, count: 0 });
});

test("a partition's own disorder is not blamed on an idle timeout", () => {
  // Live, the sparse partition holds the watermark back. On a backfill it is soon read, and then rightly idle.
  const rows = Array.from({ length: 4000 }, (_, i) => ({
    at: 1e12 + i * 100,
    t: 1e12 + i * 100 - (i % 5 === 1 ? 300 : 0),
    p: i % 20 === 0 ? 0 : 1,
  }));
  const source = stream.from(rows, { eventTime: "t", arrivalTime: "at", partition: "p" });
  const job = { backfill: true, emission: "on-event", idleness: "3s", throughput: 200, fetchSize: 200 };
  const { backfill } = analyze(source, { ...job, maxLate: 0.05, tryFixes: false });
  expect(backfill).toMatchObject({ safe: false, cause: "aggressive-strategy" });
  expect(backfill.remedies).toMatchObject([{ setting: "a bound of 200ms", fraction: 0 }]);
});

test("each of two targets is held on the backfill", () => {
  const options = { ...JOB, ...PACE, window: "1h", afterSource: true, maxLate: 0.01, maxDropped: 0.01 };
  expect(analyze(topic(), options).backfill).toMatchObject({ safe: false, measure: "late" });
});

test("parallelism, alignment and back pressure reach the job", () => {
  const options = { ...JOB, ...PACE, idleness: "800ms" };
  expect(analyze(topic(), options).backfill.cause).toBe("false-idleness");
  expect(analyze(topic(), { ...options, backPressure: true }).backfill.safe).toBe(true);
  expect(analyze(topic(), { ...options, parallelism: 6 }).backfill.safe).toBe(true);
  expect(analyze(topic({ duration: "1m" }), { alignment: "30s", backPressure: true }).strategy).toContain(
    'maxDrift: "30s"',
  );
});

test("it says when no backfill was tried", () => {
  const none = (text) => ({ backfill: null, backfillNotTried: expect.stringContaining(text) });
  const short = topic({ duration: "1m" });
  expect(analyze(short, { backfill: false })).toMatchObject(none("as was asked"));
  expect(analyze(counts({ source: short }).run())).toMatchObject(none("analyze a capture"));
});

test("a file with no records has a backfill that loses none", () => {
  expect(analyze(stream.from([], { eventTime: "t" }), { afterSource: true }).backfill).toMatchObject({
    safe: true,
    records: 0,
  });
});

test.each([
  [{ afterSource: true, alignment: "1m" }, "analyze alignment pauses partitions"],
  [{ afterSource: true, platform: "confluent" }, "Give a bound"],
  [{ parallelism: 0 }, "analyze parallelism: 0 is out of range"],
  [{ backfill: "all" }, 'analyze backfill: "all" is not true or false'],
  [{ backPressure: [] }, "is not true or false"],
])("the options %j are refused", (options: any, message) => {
  expect(() => analyze(topic(), options)).toThrow(message);
});
