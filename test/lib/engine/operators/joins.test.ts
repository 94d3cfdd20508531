import { expect, test } from "vitest";
import { monotonous } from "../../../../lib/index.js";
import { topic } from "../../../support/records.js";

const side = (records, strategy = monotonous()) => topic(records).watermark(strategy).keyBy("k");
const pairs = (run) =>
  run.output.objects().map(({ left, right, processingTime }) => [left.ts, right?.ts ?? null, processingTime]);

test("an interval join pairs within both bounds, by key, at once", () => {
  const right = side([
    [1, 94],
    [2, 95],
    [3, 110],
    [4, 111],
    [5, 100, 0, "b"],
  ]);
  expect(
    pairs(
      side([[0, 100]])
        .intervalJoin(right, { lower: -5, upper: 10 })
        .run(),
    ),
  ).toEqual([
    [100, 95, 2],
    [100, 110, 3],
  ]);
});

test("an interval join keeps a late record at exactly the watermark, and drops one behind it", () => {
  const run = side([[0, 100]])
    .intervalJoin(
      side([
        [0, 200],
        [1000, 99],
        [1000, 98],
      ]),
      { lower: -5, upper: 5 },
    )
    .run();
  expect([run.late.array("ts"), run.dropped.array("ts"), pairs(run)]).toEqual([[99, 98], [98], [[100, 99, 1000]]]);
});

test("a temporal join picks the version current at each row's time, once both watermarks reach it", () => {
  const [orders, rates] = [
    side([
      [0, 5],
      [0, 15],
      [0, 25],
      [0, 99],
    ]),
    side([
      [0, 10],
      [1000, 25],
      [2000, 40],
    ]),
  ];
  expect(pairs(orders.temporalJoin(rates).run())).toEqual([
    [15, 10, 1200],
    [25, 25, 2200],
  ]);
  const outer = orders.temporalJoin(rates, { outer: true }).run();
  expect([pairs(outer)[0], outer.pending.array("start")]).toEqual([[5, null, 200], [99]]);
});

test("a quiet dimension table holds a temporal join until it goes idle", () => {
  const orders = side([
    [0, 20],
    [1000, 30],
    [2000, 40],
  ]);
  const stuck = orders.temporalJoin(side([[0, 10]])).run();
  expect([pairs(stuck), stuck.lag.array("heldBySource").at(-1)]).toEqual([[], "source 2"]);
  expect(pairs(orders.temporalJoin(side([[0, 10]], monotonous().withIdleness("1s"))).run())).toEqual([
    [20, 10, 1400],
    [30, 10, 2200],
  ]);
});

test("a join with a key on one side only is refused", () => {
  expect(() => side([]).temporalJoin(topic([]))).toThrow("only the left side has a key");
});
