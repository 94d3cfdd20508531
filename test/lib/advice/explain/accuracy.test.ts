import { expect, test } from "vitest";
import { boundedOutOfOrderness, examples, explain, sourceWatermark, stream, tumble } from "../../../../lib/index.js";
import { FAULTS, HARMLESS, HISTORY_FAULTS, planted } from "./planted.js";

const causesOf = (run) => explain(run, { tryFixes: false }).map(({ cause }) => cause);
const seeds = (count, first = 0) => Array.from({ length: count }, (_, i) => first + i);

test.each(Object.keys(FAULTS).map((cause, i) => [cause, i]))(
  "%s is the first finding in 50 runs that have it",
  (cause, i) => {
    const found = seeds(50, 1000 * i).map((seed) => [seed, causesOf(planted(seed, cause))[0]]);
    expect(found.filter(([, first]) => first !== cause)).toEqual([]);
  },
);

test.each([
  ["idle-partition", "conservative-strategy"],
  ["idle-partition", "aggressive-strategy"],
  ["idle-subtask", "partition-skew"],
  ["partition-skew", "aggressive-strategy"],
  ["future-timestamp", "backlog"],
])("%s and %s together are both found", (...causes) => {
  // With no watermark at all no record is late, so a bound that is too small cannot show.
  const visible = (run) =>
    causes.filter((cause) => cause !== "aggressive-strategy" || run.late.numRows() > run.records.numRows() / 50);
  for (const seed of seeds(20, 50_000)) {
    const run = planted(seed, ...causes);
    expect(causesOf(run), `seed ${seed}`).toEqual(expect.arrayContaining(visible(run)));
  }
});

test.each(Object.keys(HISTORY_FAULTS).map((fault, i) => [fault, i]))(
  "%s is the first finding in 15 runs that have it",
  (fault, i) => {
    const found = seeds(15, 60_000 + 1000 * i).map((seed) => [seed, causesOf(planted(seed, fault))[0]]);
    expect(found.filter(([, first]) => first !== fault.split(":")[0])).toEqual([]);
  },
);

test.each(Object.keys(HARMLESS).map((event, i) => [event, i]))("%s is no finding in 15 healthy runs", (event, i) => {
  const found = seeds(15, 80_000 + 1000 * i).map((seed) => [seed, causesOf(planted(seed, event))]);
  expect(found.filter(([, causes]) => causes.length > 0)).toEqual([]);
});

test.each(["idle-subtask", "conservative-strategy", "partition-skew", "aggressive-strategy", "future-timestamp"])(
  "%s is still found in a job that restarts",
  (cause) => {
    for (const seed of seeds(8, 95_000))
      expect(causesOf(planted(seed, cause, "a savepoint")), `seed ${seed}`).toContain(cause);
  },
);

test("200 healthy runs have no finding", () => {
  expect(seeds(200, 90_000).flatMap((seed) => causesOf(planted(seed)).map((cause) => [seed, cause]))).toEqual([]);
});

test("generated streams are healthy too, with commits, skewed keys, an adaptive bound or a bounded end", () => {
  const clicks = stream.generate(examples.clicks).partitionBy("click_id", 4);
  const bounded = boundedOutOfOrderness("10s");
  const skewed = stream.generate({
    rate: 50,
    keys: { count: 40, skew: 1 },
    partitions: 4,
    delay: { distribution: "exponential", mean: "500ms" },
  });
  for (const source of [
    clicks.watermark(bounded),
    clicks.commitEvery("1m").watermark(bounded),
    skewed.watermark(bounded),
    skewed.watermark(sourceWatermark()),
  ]) {
    for (const bounded of [false, true])
      expect(causesOf(source.window(tumble("1m")).run({ duration: "5m", bounded }))).toEqual([]);
  }
});
