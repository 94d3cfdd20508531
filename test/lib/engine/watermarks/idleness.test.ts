import { expect, test } from "vitest";
import { monotonous } from "../../../../lib/index.js";
import { changes, topic, tuples } from "../../../support/records.js";

const strategy = monotonous().withIdleness("1s");
const steady = (partition, until) => Array.from({ length: until / 500 + 1 }, (_, i) => [i * 500, i * 500, partition]);

test("an empty partition leaves the minimum at the first check past the timeout", () => {
  const run = topic(steady(0, 3000), 2).watermark(strategy).run();
  expect(changes(run, 1)).toEqual([[1200, null, "idle"]]);
  expect(changes(run)[0]).toEqual([1200, 999, "active"]);
});

test.each([
  ["1s", "real", 1200],
  ["1s", "exact", 1400],
  ["1100ms", "real", 1400],
  ["1100ms", "exact", 1400],
])("a timeout of %s under %s timers trips after %i ms", (timeout, timers, afterMs) => {
  const run = topic(steady(0, 3000), 2).watermark(monotonous().withIdleness(timeout)).run({ timers });
  expect(changes(run, 1)).toEqual([[afterMs, null, "idle"]]);
});

test.each([
  [0, 1],
  [1, 0],
])("with everything idle the highest watermark wins (partition %d stops first)", (first, last) => {
  const times = [6, 5];
  const run = topic([
    [0, times[first], first],
    [600, times[last], last],
  ])
    .watermark(strategy)
    .run();
  expect(changes(run).at(-1).slice(1)).toEqual([5, "idle"]);
});

test("a partition that wakes behind the watermark is late, and holds the watermark until it catches up", () => {
  const run = topic([...steady(0, 4000), [3100, 100, 1], [3900, 5000, 1]])
    .watermark(strategy)
    .run();
  expect(tuples(run.late, "partition", "lateBy")).toEqual([[1, 2399]]);
  expect(changes(run).filter(([at]) => at >= 2600 && at <= 4000)).toEqual([
    [2600, 2499, "active"],
    [4000, 3499, "active"],
  ]);
});

test("a subtask with no partition blocks the watermark unless it may go idle", () => {
  const source = topic(steady(0, 3000)).read({ parallelism: 2 });
  const blocked = source.watermark(monotonous()).run();
  expect(changes(blocked)).toEqual([]);
  expect(tuples(blocked.lag, "heldBy", "heldBySubtask").at(-1)).toEqual([null, 1]);
  expect(changes(source.watermark(strategy).run())[0]).toEqual([1200, 999, "active"]);
});

test("a century of quiet costs a handful of samples", () => {
  const century = 100 * 365 * 86_400_000;
  const run = topic([
    [0, 0],
    [century, century],
  ])
    .watermark(strategy.withAlignment({ maxDrift: "1s" }))
    .run();
  expect(run.records.array("processingTime")).toEqual([0, century]);
  expect(run.lag.numRows()).toBeLessThan(30);
});
