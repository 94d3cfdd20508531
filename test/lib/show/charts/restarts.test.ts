import { describe, expect, test } from "vitest";
import { charts, sql } from "../../../../lib/index.js";
import { textWidth } from "../../../../lib/show/charts/wording.js";
import { paired, table } from "../../../support/joined-job.js";
import { historyScenes } from "./history-scenes.js";
import { drawn, textOf } from "./runs.js";

const failover = historyScenes.failover();
const { start } = failover.info;
const xAt = (chart, seconds) => chart.scale("x").apply(start + seconds * 1000);
const labelsOf = (chart) => [...chart.querySelectorAll('[aria-description="restart labels"] text')];

/** The left and right of the first band of a mark, in pixels. */
function bandOf(chart, mark) {
  const path = chart.querySelector(`[aria-description="${mark}"] path`).getAttribute("d");
  const [, left, width] = /^M([\d.]+),[\d.]+h([\d.]+)/.exec(path).map(Number);
  return [left, left + width];
}

/** The left and right of each unbroken line of a mark, in pixels. */
function piecesOf(chart, mark) {
  const path = chart.querySelector(`[aria-description="${mark}"] path`).getAttribute("d");
  const pieces = path.split("M").slice(1);
  const xs = pieces.map((piece) => piece.split("L").map(parseFloat));
  return xs.map((values) => [Math.min(...values), Math.max(...values)]);
}

test.each(["timeline", "lag", "anatomy", "partitions", "state"])("%s marks a failover and its checkpoint", (name) => {
  const chart = charts[name](failover);
  expect(bandOf(chart, "down: failover")).toEqual([55, 63].map((at) => expect.closeTo(xAt(chart, at), 0)));
  expect(drawn(chart, "where a failover went back to")[0][0]).toBeCloseTo(xAt(chart, 40), 0);
  expect(labelsOf(chart).map((label) => label.textContent)).toEqual(["failover to checkpoint 00:00:40"]);
  expect(textOf(charts[name](failover, { to: "50s" }))).not.toContain("failover");
});

test.each([
  ["timeline", "watermark"],
  ["lag", "lag"],
  ["anatomy", "skew"],
])("%s draws no %s from the stop until the first new watermark", (name, mark) => {
  const chart = charts[name](historyScenes.quiet());
  const [before, after, ...others] = piecesOf(chart, mark);
  expect(before[1]).toBeCloseTo(xAt(chart, 55), 0);
  expect(after[0]).toBeCloseTo(xAt(chart, 80.2), 0);
  expect(others).toEqual([]);
});

test("the labels of thirty restarts do not overlap, and zooming in brings one back", () => {
  const run = historyScenes.crashLoop();
  for (const options of [{}, { from: "60s", to: "95s" }, { from: "60s", to: "70s", width: 300 }]) {
    const edges = labelsOf(charts.lag(run, options)).flatMap((label) => {
      const half = textWidth(label.textContent, 10) / 2;
      return [-half, half].map((side) => Number(label.getAttribute("x")) + side);
    });
    expect(edges.length).toBeGreaterThanOrEqual(4);
    expect(edges).toEqual(edges.toSorted((a, b) => a - b));
  }
  expect(textOf(charts.lag(run))).toContain("and 27 more");
});

test("a failover before any new checkpoint is said to go back to the savepoint", () => {
  expect(textOf(charts.state(historyScenes.rescaled(), { from: "36s", to: "50s" }))).toContain(
    "failover to savepoint 00:00:30",
  );
});

describe("the timeline", () => {
  test("marks each window that fired again, and ends its band at the first firing", () => {
    const chart = charts.timeline(failover);
    const again = failover.windows.objects().filter(({ firing }: any) => firing === "again") as any[];
    expect(drawn(chart, "window fired again")).toHaveLength(new Set(again.map(({ end }) => end)).size);
    expect(textOf(chart)).toContain(`${again.length} windows fired again`);
    const bands = [...chart.querySelectorAll('[aria-description="window, until it fires"] rect')];
    const rights = bands.map((band) => Number(band.getAttribute("x")) + Number(band.getAttribute("width")));
    expect(rights.filter((right) => right < xAt(chart, 55))).toHaveLength(4);
  });

  test("tells the records that were read again from those that waited in the topic", () => {
    const chart = charts.timeline(failover);
    const dots = drawn(chart, "read again");
    expect(dots.length).toBeGreaterThan(20);
    expect(Math.min(...dots.map(([, y]) => y))).toBeGreaterThan(chart.scale("y").apply(start + 55_000));
    expect(drawn(charts.timeline(historyScenes.savepoint()), "read again")).toEqual([]);
  });

  test("explains a record that is late for a restored SQL window before the job has a watermark", () => {
    const session = sql.session({ start });
    const query = `SELECT COUNT(*) FROM TABLE(TUMBLE(TABLE t, DESCRIPTOR(ts), INTERVAL '10' SECOND))
      GROUP BY window_start, window_end`;
    const { jobId } = session.execute(
      `CREATE TABLE t (ts TIMESTAMP(3), WATERMARK FOR ts AS ts) WITH ('connector' = 'kafka', 'topic' = 't'); ${query}`,
    );
    session.bind("t", [{ ts: start + 30_000 }]);
    session.advance("1s");
    session.execute(`STOP JOB '${jobId}' WITH SAVEPOINT; SET 'execution.state-recovery.path' = 'savepoint-${jobId}'`);
    const restored = session.execute(query);
    session.bind("t", [{ ts: start + 1000 }]);
    session.advance("1s");
    expect(textOf(charts.timeline(restored.run))).toContain("kept its own through a restart: 1 record");
    expect(textOf(charts.timeline(failover))).not.toContain("Above this watermark");
  });

  test("does not take a drain for the end of the stream", () => {
    const chart = charts.timeline(historyScenes.drain());
    expect(piecesOf(chart, "watermark")).toHaveLength(2);
    expect(textOf(chart)).not.toContain("The stream ended");
  });

  test("says that the watermark has not come back, and not that it stalled", () => {
    const text = textOf(charts.timeline(historyScenes.quiet("78s")));
    expect(text).toContain("no watermark since the job woke at 2024-12-08 00:01:00.000");
    expect(text).not.toContain("last moved");
  });
});

describe("partitions", () => {
  const subtasksOf = (chart) => textOf(chart).match(/subtask \d \([^)]+\)/g);

  test("gives lanes to the subtasks that the topic's name leaves spare", () => {
    const run = historyScenes.spare();
    const rows = run.watermarks.objects() as any[];
    const spare = [0, 1, 2, 3, 4].filter((i) => !rows.some((row) => row.subtask === i && row.partition !== null));
    expect(spare).not.toEqual([3, 4]);
    expect(subtasksOf(charts.partitions(run))).toEqual(spare.map((i) => `subtask ${i} (no partition)`));
  });

  test("shows the subtasks that only a rescale added, and blames nobody for the time that the job was down", () => {
    const chart = charts.partitions(historyScenes.rescaled());
    expect(subtasksOf(chart)).toEqual(["subtask 3 (no partition)", "subtask 4 (no partition)"]);
    const shares = textOf(chart).match(/[\d.]+%/g);
    expect(shares.reduce((sum, share) => sum + parseFloat(share), 0)).toBeCloseTo((100 * 112) / 120, 0);
  });

  test("draws an added partition from its creation to its discovery", () => {
    const run = historyScenes.discovered();
    const chart = charts.partitions(run);
    const [{ createdAt, at }] = run.info.sources[0].reading.discovered;
    const [left, right] = bandOf(chart, "not yet discovered");
    expect(Math.abs(left - chart.scale("x").apply(createdAt))).toBeLessThan(2);
    expect(Math.abs(right - chart.scale("x").apply(at))).toBeLessThan(2);
  });

  test("draws the partitions and the spare subtask that have finished", () => {
    const chart = charts.partitions(historyScenes.finished());
    const lanes = drawn(chart, "finished").map(([, y]) => Math.floor(chart.scale("y").invert(y + 1)));
    expect(lanes).toEqual(expect.arrayContaining([0, 1, 3]));
  });
});

test("job blames no partition while the job is down, and the restart for the missing watermark after it", () => {
  const down = textOf(charts.job(historyScenes.stillDown()));
  expect(down).toContain("The job is down until 2024-12-08 01:00:50.000 UTC");
  expect(down).not.toContain("held by");
  expect(textOf(charts.job(historyScenes.quiet("70s")))).toContain("no watermark since the restart: partition 2");
});

test("job does not take the final watermark that a window kept from a drain for the end of the stream", () => {
  const session = sql.session({ start });
  const query = `SELECT COUNT(*) FROM TABLE(TUMBLE(TABLE paired, DESCRIPTOR(ts), INTERVAL '10' SECOND))
    GROUP BY window_start, window_end`;
  const { jobId } = session.execute(`${table("orders")} ${table("payments")} ${paired("'5' SECOND")} ${query}`);
  session.advance("1s");
  session.execute(`STOP JOB '${jobId}' WITH SAVEPOINT WITH DRAIN`);
  const restored = session.execute(`SET 'execution.state-recovery.path' = 'savepoint-${jobId}'; ${query}`);
  session.advance("1s");
  expect(charts.job(restored.run).getAttribute("aria-label")).toContain("has kept the final watermark");
});

test.each(["lag", "anatomy"])("%s keeps a backfill's lag of over an hour on the scale", (name) => {
  const chart = charts[name](historyScenes.backfillAfterSource());
  expect(chart.scale("y").domain[1]).toBeGreaterThan(3_600_000);
  expect(textOf(chart)).not.toContain("Off the scale");
});

describe("compare", () => {
  test("marks each run's restart at its time since the start, and draws a shared one once", () => {
    const chart = charts.compare({ a: failover, b: failover, c: historyScenes.savepoint() }, { overlay: true });
    expect(bandOf(chart, "down: savepoint")[0]).toBeCloseTo(chart.scale("x").apply(32_000), 0);
    expect(labelsOf(chart).map((label) => label.textContent)).toEqual(["c: savepoint", "failover to checkpoint 40s"]);
    expect(charts.compare([failover, failover]).querySelectorAll('[aria-label="restarts"]')).toHaveLength(2);
  });

  test("gives a backfill of seconds the same width as a run of minutes, unless it is zoomed", () => {
    const runs = { live: failover, backfill: historyScenes.backfill() };
    const chart = charts.compare(runs);
    expect([...chart.scale("x").domain]).toEqual([0, 1]);
    expect(textOf(chart)).toMatch(/live, over 2m.*backfill, over 3s/);
    expect([...charts.compare(runs, { to: "10s" }).scale("x").domain]).toEqual([0, 10_000]);
  });
});
