import { describe, expect, test } from "vitest";
import { charts } from "../../../../lib/index.js";
import { historyScenes } from "./history-scenes.js";
import { operatorScenes } from "./operator-scenes.js";
import { drawn, runOf, START, textOf } from "./runs.js";
import { advent8, scenes } from "./scenes.js";

const span = (chart, scale) => {
  const [low, high] = Array.from(chart.scale(scale).domain, Number);
  return high - low;
};
const at = (chart, x, y) => [
  expect.closeTo(chart.scale("x").apply(x), 0),
  expect.closeTo(chart.scale("y").apply(y), 0),
];
const bands = (chart, mark) => chart.querySelectorAll(`[aria-description="${mark}"] rect`).length;

const allScenes = { ...scenes, ...operatorScenes, ...historyScenes };

test.each(Object.keys(allScenes))("every chart of the scene %s is small and has only real coordinates", (name) => {
  const run = allScenes[name]();
  for (const [kind, chart] of Object.entries<any>(charts).filter(([name]) => name !== "frontier")) {
    const markup = chart(kind === "compare" ? [run] : run).outerHTML;
    expect(markup).not.toMatch(/NaN|Infinity|undefined|\u26a0/);
    expect(markup.length).toBeLessThan(150_000);
  }
});

describe("timeline", () => {
  test("tells late from dropped, and draws one band for all the keys of a window", () => {
    const chart = charts.timeline(scenes.windows());
    expect(drawn(chart, "late, not dropped")).toEqual([
      at(chart, START + 7000, START + 11_000),
      at(chart, START + 8000, START + 8000),
    ]);
    expect(drawn(chart, "dropped")).toEqual([at(chart, START + 11_000, START + 2000)]);
    expect(drawn(chart, "late firing")).toHaveLength(1);
    expect([bands(chart, "window, until it fires"), bands(chart, "window that has not fired")]).toEqual([2, 1]);
  });

  test("draws each of several overlapping windows", () => {
    const start = [0, 5000, 10_000].map((ms) => START + ms);
    const records = { processingTime: start, eventTime: start.map((time) => time + 1000) };
    const run = runOf({ records, pending: { start, end: start.map((time) => time + 10_000) } });
    expect(bands(charts.timeline(run), "window that has not fired")).toBe(3);
  });

  test("keeps its scale when one stamp is far in the future, and names the stamp", () => {
    const chart = charts.timeline(scenes.future());
    expect(span(chart, "y")).toBeLessThan(60_000);
    expect(textOf(chart)).toContain("1 record, stamped as far as 2025-11-10 09:00:00.000");
  });

  test("shows the watermark of a backlog that was read in one instant", () => {
    const chart = charts.timeline(scenes.oneInstant());
    expect(textOf(chart)).toContain("read at one instant");
    expect(new Set(drawn(chart, "watermark").map(([, y]) => y)).size).toBeGreaterThan(1);
  });

  test("says when a bounded stream ended", () => {
    expect(textOf(charts.timeline(scenes.bounded()))).toContain("the watermark went to the end of time");
  });
});

test.each(["timeline", "lag", "anatomy"])("%s leaves a 7-day warm-up off the scale and says so", (name) => {
  const chart = charts[name](scenes.warmUp());
  expect(span(chart, "y")).toBeLessThan(300_000);
  expect(textOf(chart)).toMatch(/Off the scale: .* 7d/);
});

test.each(["timeline", "lag", "anatomy", "partitions"])("%s says that no watermark ever came", (name) => {
  expect(textOf(charts[name](scenes.silentPartition()))).toContain("No watermark was ever emitted");
});

describe("partitions", () => {
  test("shows that the silent partition holds the watermark back", () => {
    const shares = textOf(charts.partitions(scenes.silentPartition()))
      .match(/[\d.]+%/g)
      .map(parseFloat);
    expect(shares).toHaveLength(3);
    expect(shares[2]).toBeGreaterThan(90);
  });

  test("gives a lane to a subtask with no partition, and draws it idle", () => {
    const chart = charts.partitions(scenes.idleness());
    expect(textOf(chart)).toContain("subtask 2 (no partition)");
    expect(drawn(chart, "idle").some(([, y]) => y >= chart.scale("y").apply(2) - 0.1)).toBe(true);
  });

  test("names the source of each lane when there are several", () => {
    const chart = charts.partitions(
      runOf({ sources: [{ name: "orders" }, { name: "rates", partitionNames: ["EUR"] }] }),
    );
    expect(textOf(chart)).toMatch(/orders partition 0 rates EUR/);
  });
});

describe("the timeline of an operator", () => {
  const chartOf = (name, options = {}) => charts.timeline(operatorScenes[name](), options);
  const second = (chart, x, y) => at(chart, START + x * 1000, START + y * 1000);

  test.each([
    ["hop", 5, 2],
    ["cumulate", 5, 1],
    ["sessions", 3, 1],
    ["before1970", 3, 1],
  ])("%s has a band for each window", (name, fired, pending) => {
    const chart = chartOf(name);
    expect([bands(chart, "window, until it fires"), bands(chart, "window that has not fired")]).toEqual([
      fired,
      pending,
    ]);
    expect(drawn(chart, "emitted")).toEqual([]);
  });

  test("shows the whole of a session that a late record merged", () => {
    const chart = chartOf("sessions");
    expect(drawn(chart, "late firing")).toEqual([second(chart, 12, 11)]);
    const path = chart.querySelector('[aria-description="window of a late firing"] path').getAttribute("d");
    const y = chart.scale("y");
    expect(Number(/v([\d.]+)/.exec(path)[1])).toBeCloseTo(y.apply(START) - y.apply(START + 11_000), 0);
  });

  test.each(["sort", "timers", "intervalJoin", "temporalJoin"])("%s has a ring where each row left", (name) => {
    const run = operatorScenes[name]();
    const chart = charts.timeline(run);
    const rings = drawn(chart, "emitted");
    expect(rings.length).toBeGreaterThan(5);
    for (const row of run.output.objects()) expect(rings).toContainEqual(at(chart, row.processingTime, row.eventTime));
  });

  test("draws what a sort waits for on the right edge, not as windows, and only at the run's end", () => {
    const chart = chartOf("sort");
    expect(drawn(chart, "waits for the watermark")).toEqual([second(chart, 26.2, 26), second(chart, 26.2, 27)]);
    expect(bands(chart, "window that has not fired")).toBe(0);
    expect(textOf(chart)).toContain("Still waiting: 2 rows or timers");
    expect(drawn(chartOf("sort", { to: "10s" }), "waits for the watermark")).toEqual([]);
  });

  test("counts the rows that have no event time", () => {
    expect(textOf(chartOf("clockTimers"))).toContain("Not drawn: 14 rows");
  });

  test("tells the sources of a union apart, and does not draw their records twice", () => {
    const chart = chartOf("union");
    expect(["orders, on time", "rates, on time", "emitted"].map((mark) => drawn(chart, mark).length)).toEqual([
      11, 12, 0,
    ]);
    expect(textOf(chart)).not.toContain("Above this watermark");
  });

  test("explains late records above the watermark of a union", () => {
    expect(textOf(chartOf("windowBeforeUnion"))).toContain("before the sources meet: 3 records");
  });

  test("marks the late results that the next window dropped", () => {
    const chart = chartOf("windowOverWindow");
    expect(drawn(chart, "result dropped downstream")).toEqual([second(chart, 22, 4.999), second(chart, 16, 9.999)]);
    expect(drawn(chart, "dropped")).toEqual([]);
  });
});

test.each([
  ["afterSource", 2],
  ["rebalanced", 3],
])("partitions gives %s a lane for each subtask of the assigner", (name, count) => {
  const text = textOf(charts.partitions(operatorScenes[name]()));
  expect(new Set(text.match(/(subtask|partition) \d/g))).toEqual(
    new Set(["subtask 0", "subtask 1", "subtask 2"].slice(0, count)),
  );
  expect(text.match(/[\d.]+%/g).reduce((sum, share) => sum + parseFloat(share), 0)).toBeGreaterThan(98);
});

test("anatomy blames a stall on skew, although its peak is emission for an instant", () => {
  const lag = {
    processingTime: [0, 60_000, 60_000, 60_000].map((ms) => START + ms),
    eventTimeLag: [10_000, 70_000, 70_001, 10_000],
    strategy: [10_000, 10_000, 10_000, 10_000],
    skew: [0, 60_000, 0, 0],
    emission: [0, 0, 60_001, 0],
  };
  const run = runOf({ duration: 60_000, lag });
  expect(textOf(charts.anatomy(run))).toContain(
    "1m 10s. Mean over time: 40s, made of strategy 25%, skew 75%, emission 0%",
  );
  expect(textOf(charts.anatomy(run, { from: "20s" }))).toContain("50s, made of strategy 20%, skew 80%");
});

test("outOfOrderness gives the exact 95th percentile and the count beyond the bound", () => {
  const outOfOrderness = Array.from({ length: 1000 }, (_, i) => i + 1);
  const records = { processingTime: outOfOrderness.map((ms) => START + ms), outOfOrderness };
  const text = textOf(charts.outOfOrderness(runOf({ records, sources: [{ bound: 333 }] })));
  expect(text).toContain("95% within 950ms, at most 1s");
  expect(text).toContain("Beyond the bound: 667 records (66.7%)");
});

test("compare puts the runs of Advent #8 on one scale, side by side or over each other", () => {
  const runs = { backlog: advent8("earliest", 4), latest: advent8("latest", 4), single: advent8("earliest", 1) };
  const peaks = Object.values(runs).map(({ lag }) => Math.max(...(lag.array("eventTimeLag") as number[])));
  const overlaid = charts.compare(runs, { overlay: true });
  const heights = drawn(overlaid, "lag").map(([, y]) => y);
  for (const peak of peaks) expect(heights).toContainEqual(expect.closeTo(overlaid.scale("y").apply(peak), 0));
  expect([...charts.compare(runs).scale("fx").domain]).toEqual([0, 1, 2]);
  expect(overlaid.scale("fx")).toBeUndefined();
});
