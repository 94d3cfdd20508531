import { expect, test } from "vitest";
import { boundedOutOfOrderness, predictBackfill, session, tumble, tune } from "../../../../lib/index.js";
import { parseDuration } from "../../../../lib/time/duration.js";
import { counts, topic } from "../backfill/jobs.js";

const TARGET = { maxDropped: 0.002 };
const read = { throughput: 1000, fetchSize: 300 };
const worst = (job) => Math.max(...predictBackfill(job).runs.array("dropped")) / 12_000;
const valueOf = ({ setting }) => parseDuration(setting.split(" of ")[1], "setting");

test("a bound that is safe on both has no warning, and is told so", () => {
  const { warnings, backfill } = tune(counts(), TARGET);
  expect(warnings).toEqual([]);
  expect(backfill).toMatchObject({ safe: true, cause: null, remedies: [], records: 12_000 });
  expect(backfill.message).toMatch(/^A backfill adds no risk/);
});

test("with watermarks after the source, the warning has the loss, the cause and remedies that work", () => {
  const { bound, warnings, backfill } = tune(counts({ afterSource: true, read }), TARGET);
  const job = (boundMs, afterSource) => counts({ afterSource, read, strategy: boundedOutOfOrderness(boundMs) });
  expect(backfill).toMatchObject({
    safe: false,
    cause: "watermark-after-source",
    worstFraction: worst(job(bound, true)),
  });
  expect(backfill.worstFraction).toBeGreaterThan(0.3);
  expect(warnings).toEqual([expect.stringMatching(/not safe on a backfill.*after the source.*in the source/)]);
  const [moved, longer] = backfill.remedies;
  expect(moved).toMatchObject({ setting: "watermarks assigned in the source", fraction: worst(job(bound, false)) });
  expect(worst(job(valueOf(longer), true))).toBe(longer.fraction);
  expect(longer.fraction).toBeLessThanOrEqual(0.002);
});

test("an idle timeout that only frees a spare subtask is not blamed for watermarks after the source", () => {
  const strategy = boundedOutOfOrderness(0).withIdleness("1s");
  const mixing = topic()
    .read({ ...read, parallelism: 2 })
    .filter(() => true);
  const spare = topic({ partitions: 1 }).read({ throughput: 50_000, parallelism: 2 });
  const job = mixing.watermark(strategy).union(spare.watermark(strategy, { afterSource: true }));
  expect(tune(job.window(tumble("10s")), TARGET).backfill.cause).toBe("watermark-after-source");
});

test("an idle timeout that a fetch outlasts is the cause, and a longer one the remedy", () => {
  const job = (bound, timeout, more = {}) =>
    counts({ read: { ...read, ...more }, strategy: boundedOutOfOrderness(bound).withIdleness(timeout) });
  const { bound, backfill } = tune(job(0, "800ms"), TARGET);
  expect(backfill).toMatchObject({ safe: false, cause: "false-idleness" });
  expect(backfill.remedies[0].code.java).toContain("withIdleness");
  expect(worst(job(bound, valueOf(backfill.remedies[0])))).toBeLessThanOrEqual(0.002);
  expect(tune(job(0, "800ms", { backPressure: true }), TARGET).backfill.safe).toBe(true);
});

test("a sample too short to show the loss is tried as a longer topic, whose real backfill loses as much", () => {
  const job = (duration) => counts({ source: topic({ duration }), afterSource: true, read: { fetchSize: 2000 } });
  const { warnings, backfill } = tune(job("3m"), { maxDropped: 0.01 });
  expect(backfill).toMatchObject({ safe: false, dropped: { max: 0 } });
  expect(warnings.join()).toContain("in a scale model of a topic");
  const real = predictBackfill(job("80m"), { throughput: 15_000 });
  expect(backfill.worstFraction).toBeCloseTo(real.runs.get("dropped", 0) / real.records, 1);
});

test("an idle timeout that only a slow job would trip is a warning too, unless the job's pace is known", () => {
  const job = (more) =>
    counts({ read: { fetchSize: 2000, ...more }, strategy: boundedOutOfOrderness(0).withIdleness("3s") });
  expect(tune(job({}), TARGET).warnings.join()).toContain("slows a subtask to 2,000 records a second");
  expect(tune(job({ throughput: 20_000 }), TARGET).backfill.safe).toBe(true);
});

test("the advised idle timeout says whether a backfill would trip it", () => {
  const { idleness } = tune(
    counts({ read: { throughput: 1000, fetchSize: 2000 }, source: topic({ rate: 100, duration: "2m" }) }),
    TARGET,
  );
  expect(idleness.timeout).toBeLessThan(10_000);
  expect(idleness.backfill).toMatchObject({ safe: false, cause: "false-idleness" });
});

test("a bound that was chosen on a backfill says what it loses live", () => {
  const { bound, warnings } = tune(counts({ read: { ...read, backlog: "all" } }), TARGET);
  const live = counts({ read, strategy: boundedOutOfOrderness(bound) })
    .run()
    .dropped.numRows();
  expect(live).toBeGreaterThan(24);
  expect(warnings.join()).toContain(`reads live, ${Number((live / 120).toPrecision(2))}% of the records are dropped`);
});

test("maxDelay and sessions are checked too", () => {
  const sessions = topic({ duration: "5m" }).read(read).watermark(boundedOutOfOrderness(0), { afterSource: true });
  const { backfill } = tune(sessions.keyBy("key").window(session("2s")), { maxDelay: "10s" });
  expect(backfill).toMatchObject({ safe: false, measure: "dropped", cause: "watermark-after-source" });
});

test("a job that fails only on a backfill is still tuned, with a warning", () => {
  const fussy = topic()
    .read(read)
    .watermark(boundedOutOfOrderness(0), { afterSource: true })
    .process({
      processElement(_, { timestamp, watermark }: any) {
        if (watermark - timestamp > 60_000) throw new Error("too old");
      },
    });
  const { bound, warnings, backfill } = tune(fussy, { maxLate: 0.01 });
  expect([bound > 0, backfill]).toEqual([true, null]);
  expect(warnings.join()).toMatch(/not known, as it failed: .*too old/);
});

const restarts = (...list) => ({ checkpointInterval: "7s", restarts: list });

test.each([
  ["a backfill", { backlog: "all", throughput: 100, fetchSize: 20 }, {}],
  ["a bounded source", { bounded: true, parallelism: 2 }, {}],
  ["added partitions", { initialPartitions: 4, discoveryInterval: "10s" }, {}],
  ["a savepoint", {}, restarts({ at: "30s", down: "10s" })],
  ["a drain", {}, restarts({ at: "30s", drain: true })],
  ["a rescale", { parallelism: 2 }, restarts({ at: "30s", down: "5s", parallelism: 4 })],
  ["two failovers", {}, restarts({ at: "20s", from: "checkpoint" }, { at: "60s", down: "5s", from: "checkpoint" })],
])("with %s, the bound is exact", (_, reading: any, options: any) => {
  const job = (bound) =>
    topic({ duration: "2m" })
      .read(reading)
      .watermark(boundedOutOfOrderness(bound))
      .filter(({ key }: any) => key < "key-5")
      .window(tumble("1s"));
  const share = (bound) => {
    const run = job(bound).run(options);
    return run.dropped.numRows() / run.records.numRows();
  };
  const { bound, droppedFraction } = tune(job(0), { maxDropped: 0.005 }, options);
  expect(share(bound)).toBe(droppedFraction);
  expect(droppedFraction).toBeLessThanOrEqual(0.005);
  expect(share(bound - 1)).toBeGreaterThan(0.005);
});

test("records behind a finished subtask's final watermark are refused", () => {
  const job = (more) =>
    counts({
      source: topic({ duration: "2m", partitions: 1, ...more }),
      read: { bounded: true, parallelism: 2 },
      strategy: boundedOutOfOrderness(0).withIdleness("5s"),
    });
  expect(() => tune(job({ outages: [{ at: "30s", duration: "30s" }] }), TARGET)).toThrow("no bound saves them");
  expect(tune(job({}), TARGET).backfill.safe).toBe(true);
});
