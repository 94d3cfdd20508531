import { expect, test } from "vitest";
import { runToText } from "../../../../lib/show/display/summary.js";
import { historyScenes, restarted } from "../charts/history-scenes.js";

const linesOf = (run, label) =>
  Array.from(runToText(run).matchAll(RegExp(`^${label} +(.*)`, "gm")), ([, text]) => text);

test("a summary says what a failover went back to, and what it read and fired again", () => {
  const run = historyScenes.failover();
  const records = run.records.objects() as any[];
  const twice = records.length - new Set(records.map(({ partition, offset }) => `${partition} ${offset}`)).size;
  const windows = run.windows.objects() as any[];
  const distinct = new Set(windows.map(({ key, start }) => `${key} ${start}`)).size;
  const again = windows.length - distinct;
  expect(linesOf(run, "Restart")).toEqual([
    `failover at 55s, down for 8s, back to the checkpoint at 40s, ${twice} records to read again; ` +
      `the first watermark came 200ms after it woke; ${again} windows fired again`,
  ]);
  expect(linesOf(run, "Records")[0]).toContain(`of which ${twice} read again`);
  expect(linesOf(run, "Windows")).toEqual([`${distinct} fired, ${again} fired again, 8 pending`]);
});

test("a summary puts each wait for a watermark down to its own restart", () => {
  expect(linesOf(historyScenes.rescaled(), "Restart")).toEqual([
    expect.stringMatching(/parallelism 5; no watermark before the next restart$/),
    expect.stringMatching(/back to the savepoint at 30s.*; no watermark before the next restart$/),
    expect.stringContaining("parallelism 2; the first watermark came 200ms after it woke"),
  ]);
  expect(linesOf(historyScenes.quiet(), "Restart")[0]).toContain("came 20.2s after it woke");
  const [first, second] = linesOf(restarted([{ at: "20s", down: "3s" }, { at: "23s" }], "30s"), "Restart");
  expect([first, second]).toEqual([expect.not.stringContaining("watermark"), expect.stringContaining("came 200ms")]);
});

test("a job that is still down has read nothing again", () => {
  const run = historyScenes.stillDown();
  expect(linesOf(run, "Restart")[0]).toContain("still down when the run ends");
  expect(linesOf(run, "Records")[0]).not.toContain("again");
});

test.each([
  ["backfill", /^as a backfill.*up to 3,750 records a second.*fetches of an estimated [\d,]+ records$/],
  ["finished", /^live; each partition finishes after its last record$/],
  ["discovered", /^live; partition 2 was discovered at 1m$/],
])("the summary of the scene %s says how it was read", (name, reading) => {
  expect(linesOf(historyScenes[name](), "Read")).toEqual([expect.stringMatching(reading)]);
});
