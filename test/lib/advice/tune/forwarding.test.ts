import { expect, test } from "vitest";
import { analyze, boundedOutOfOrderness, explain, stream, tune } from "../../../../lib/index.js";

const START = Date.parse("2026-06-01T00:00:00Z");
const OPTIONS = { platform: "confluent" } as const;

/** Ten records are 3 s behind the one before. One more is 1 s behind, after a pause in which the partition goes idle. */
function paused() {
  const rows = Array.from({ length: 99 }, (_, i) => ({
    at: START + i * 1000,
    ms: START + i * 1000 - (i % 10 === 5 ? 4000 : 0),
  }));
  rows.push({ at: START + 1_000_000, ms: START + 97_000 });
  return stream.from(rows, { eventTime: "ms", arrivalTime: "at" });
}

const lateWith = (bound: number) => paused().watermark(boundedOutOfOrderness(bound)).run(OPTIONS).late.numRows();

test("a bound that is tuned under forwarding meets its target in a run, and a smaller one does not", () => {
  const { bound, lateFraction } = tune(paused(), { maxLate: 0.1 }, OPTIONS);
  expect([lateWith(bound), lateWith(bound - 1)]).toEqual([1, 11]);
  expect(lateFraction).toBe(0.01);
});

test("tune and analyze promise no bound for a record that forwarding made late", () => {
  const { lateFraction, warnings } = tune(paused(), { maxLate: 0 }, OPTIONS);
  expect(lateFraction).toBe(0.01);
  expect(warnings[0]).toMatch(/^No bound meets the target.*idle timeout/);
  expect(analyze(paused(), { ...OPTIONS, maxLate: 0 }).targets).toMatchObject([{ met: false, smallestBound: null }]);
});

test("explain blames idleness for that record, and its fix keeps it", () => {
  const run = paused().watermark(boundedOutOfOrderness("5s")).run(OPTIONS);
  expect(explain(run)).toMatchObject([
    { cause: "false-idleness", message: expect.stringContaining("forwarded"), fix: { after: { late: 0 } } },
  ]);
});

test("tune and analyze take Confluent's default from the date of the records", () => {
  expect(tune(paused(), { maxLate: 0.5 }, OPTIONS).sourceWatermark).toMatchObject({ delay: 180, lateFraction: 0.11 });
  expect(tune(paused(), { maxLate: 0.5 }).sourceWatermark).toMatchObject({
    strategy: "sourceWatermark()",
    lateFraction: 0,
  });
  expect(analyze(paused(), OPTIONS)).toMatchObject({ bound: 180, late: 11 });
  expect(analyze(paused(), { platform: "confluent-2024" })).toMatchObject({ bound: null, late: 0 });
});
