import ts from "typescript";
import { expect, test } from "vitest";
import { replayCode } from "../../../../lib/advice/analyze/replay-code.js";
import { replayJob, toReplay } from "../../../../lib/advice/analyze/replay.js";
import * as library from "../../../../lib/index.js";
import { inCode } from "../../../../lib/text/spelling.js";

const data = library.stream.generate({
  rate: 20,
  count: 600,
  partitions: 2,
  keys: 8,
  delay: { distribution: "exponential", mean: "2s" },
});

const contentOf = (run) => ({ info: run.info, late: run.late.objects(), windows: run.windows.objects() });

test.each([
  {},
  { platform: "confluent" },
  { bound: "1.5s", idleness: "2s", emission: "300ms", window: "5s", allowedLateness: "1s" },
  { backfill: true, parallelism: 2, throughput: 100, fetchSize: 50, backPressure: true, alignment: "2s", window: "5s" },
  { afterSource: true, fetchSize: 50 },
])("the code that is written for %j runs the same job, with only what it imports", (options) => {
  const replay = toReplay(options, inCode("analyze"));
  const { imports, lines } = replayCode(replay);
  const names = imports.filter((name) => !name.startsWith("type "));
  const written = new Function("data", ...names, `${ts.transpile(lines.join("\n"))} return run;`);
  const run = written(data, ...names.map((name) => library[name]));
  expect(contentOf(run)).toEqual(contentOf(replayJob(data, replay).run({ platform: replay.platform })));
});

test("a drift aligns the partitions, and a key gives each of its values its own windows", () => {
  const run = replayJob(data, { platform: "flink", boundMs: 0, maxDriftMs: 5000, windowMs: 5000, key: "key" }).run();
  expect(run.info.sources[0].strategy).toContain('withAlignment({ maxDrift: "5s"');
  expect(new Set(run.windows.array("key")).size).toBe(8);
});
