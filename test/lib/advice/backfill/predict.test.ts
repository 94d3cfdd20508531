import { expect, test } from "vitest";
import { boundedOutOfOrderness, predictBackfill, stream } from "../../../../lib/index.js";
import { counts, topic } from "./jobs.js";

const KNOWN = { throughput: [500, 4000], fetchSize: 200 } as const;
const idling = boundedOutOfOrderness("10s").withIdleness("1s");
const distinct = (range, column) => [...new Set(range.runs.array(column))];
const holds = ({ min, max }, value) => min <= value && value <= max;

test("each row is the run that those settings give", () => {
  const range = predictBackfill(counts({ afterSource: true }), KNOWN);
  expect(range.runs.numRows()).toBe(5);
  for (const { throughput, fetchSize, late, dropped, catchUp } of range.runs.objects() as any[]) {
    const run = counts({ afterSource: true, read: { backlog: "all", throughput, fetchSize } }).run();
    expect([late, dropped]).toEqual([run.late.numRows(), run.dropped.numRows()]);
    expect(catchUp).toBe(run.records.get("processingTime", 11_999) - run.info.start);
  }
});

test.each([false, true])("the ranges hold paces that were not tried (after the source: %s)", (afterSource) => {
  const range = predictBackfill(counts({ afterSource, read: { parallelism: 2 } }), KNOWN);
  for (const throughput of [530, 710, 1111, 1900, 3300]) {
    const run = counts({ afterSource, read: { backlog: "all", parallelism: 2, throughput, fetchSize: 200 } }).run();
    expect(holds(range.dropped, run.dropped.numRows())).toBe(true);
    expect(holds(range.late, run.late.numRows())).toBe(true);
    expect(holds(range.peakStateBytes, Math.max(...run.operators.array("peakStateBytes")))).toBe(true);
  }
});

test("the ranges tell watermarks in the source from watermarks after it", () => {
  expect(predictBackfill(counts(), KNOWN).dropped.max).toBeLessThan(50);
  expect(predictBackfill(counts({ afterSource: true }), KNOWN).dropped.min).toBeGreaterThan(2000);
});

test("a subtask that trails another adds lag and state, even at a known pace", () => {
  const rows = Array.from({ length: 12_000 }, (_, i) => ({ t: 1e12 + i * 100, p: i % 6 }));
  const source = stream.from(rows, { eventTime: "t", partition: "p" }) as any;
  const [even, ...uneven] = predictBackfill(counts({ source, read: { parallelism: 2 } }), {
    throughput: 1000,
    fetchSize: 200,
  }).runs.objects() as any[];
  expect(uneven.map(({ slowSubtask }) => slowSubtask)).toEqual([0, 1]);
  for (const run of uneven) expect(run.peakLag).toBeGreaterThan(1.3 * even.peakLag);
  for (const run of uneven) expect(run.peakStateBytes).toBeGreaterThan(even.peakStateBytes);
});

test("with an idle timeout, a busy source and a back-pressured one are both tried, unless it is known which", () => {
  const slowly = { throughput: 500, fetchSize: 200 };
  const either = predictBackfill(counts({ strategy: idling }), slowly);
  expect(either.dropped.min).toBe(0);
  expect(either.dropped.max).toBeGreaterThan(2000);
  expect(predictBackfill(counts({ strategy: idling }), { ...slowly, backPressure: true }).dropped.max).toBeLessThan(50);
  const busy = counts({ strategy: idling, read: { ...slowly, backPressure: false } });
  expect(predictBackfill(busy).dropped.min).toBeGreaterThan(2000);
});

test("by default the realistic paces are tried, and an estimated fetch at a tenth and at ten times its size", () => {
  const rows = Array.from({ length: 4000 }, (_, i) => ({ t: 1e12 + i * 100, p: i % 2, pad: "x".repeat(1000) }));
  const job = counts({ source: stream.from(rows, { eventTime: "t", partition: "p" }) as any });
  const range = predictBackfill(job);
  expect(distinct(range, "throughput")).toEqual([15_000, 27_400, 50_000, 97_500, 190_000]);
  const [estimate, ...others] = distinct(range, "fetchSize") as number[];
  expect(others).toEqual([10 * estimate, Math.round(estimate / 10)]);
  expect(range.assumptions.join(" ")).toMatch(/15,000 to 190,000.*estimated/);
  expect(distinct(predictBackfill(job, { fetchSize: [100, 300] }), "fetchSize")).toEqual([100, 300]);
});

test("the job's own pace is kept, and an option replaces it", () => {
  const job = counts({ read: { throughput: 700, fetchSize: 200 } });
  expect(distinct(predictBackfill(job), "throughput")).toEqual([700]);
  expect(predictBackfill(job, { throughput: 6000 }).catchUp).toEqual({ min: 1999, max: 1999 });
});

test("a job that starts from the latest offset reprocesses from the earliest", () => {
  expect(predictBackfill(counts({ read: { startup: "latest", backlog: "5m" } }), KNOWN).records).toBe(12_000);
});

test("a source that never ends is read as far as the duration", () => {
  const endless = counts({ source: topic({ duration: undefined }) });
  expect(predictBackfill(endless, { duration: "1m" }).records).toBe(endless.run({ duration: "1m" }).records.numRows());
  expect(() => predictBackfill(endless)).toThrow("Give stream.generate a duration or a count");
});

test("records that alignment never lets through are named", () => {
  const source = topic({ outages: [{ at: "2m", partitions: [1] }] });
  const strategy = boundedOutOfOrderness("10s").withAlignment({ maxDrift: "1m" });
  expect(predictBackfill(counts({ source, strategy }), KNOWN).assumptions.join()).toContain("never read");
});

test("an empty topic has nothing to lose", () => {
  const empty = stream.from([], { eventTime: "t" }) as any;
  expect(predictBackfill(counts({ source: empty }))).toMatchObject({ records: 0, dropped: { min: 0, max: 0 } });
});

test.each([
  [{ throughput: [9, 1] }, "is not a span"],
  [{ throughput: [1, 2, 3] }, "is not a span"],
  [{ throughput: "fast" }, 'predictBackfill throughput: "fast" is out of range'],
  [{ fetchSize: 0.5 }, "a whole number of records"],
  [{ backPressure: "yes" }, "is not true or false"],
  [{ througput: 1 }, 'Did you mean "throughput"'],
])("the options %j are refused", (options: any, message) => {
  expect(() => predictBackfill(counts(), options)).toThrow(message);
});

test("a run is refused, as it cannot be read in another way", () => {
  expect(() => predictBackfill(counts().run({ duration: "1s" }) as any)).toThrow("before .run()");
});
