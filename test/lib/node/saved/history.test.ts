import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { boundedOutOfOrderness, charts, stream, tumble } from "../../../../lib/index.js";
import { loadRun, saveRun } from "../../../../lib/node/index.js";
import { scratchFolder } from "../../../support/scratch.js";

const run = stream
  .generate({ rate: 5, partitions: 3 })
  .read({ initialPartitions: 2, backPressure: [{ at: "5s", duration: "2s" }] })
  .watermark(boundedOutOfOrderness("2s"))
  .window(tumble("10s"))
  .run({
    duration: "1m",
    checkpointInterval: "20s",
    restarts: [
      { at: "27s", down: "5s", from: "checkpoint" },
      { at: "45s", drain: true, parallelism: 2 },
    ],
  });

async function saved() {
  const path = join(scratchFolder(), "run");
  await saveRun(run, path);
  return path;
}

test("a run comes back with its restarts, how it was read, and the windows that fired again", async () => {
  const loaded = await loadRun(await saved());
  expect(loaded.info).toEqual(run.info);
  expect(loaded.windows.array("firing")).toContain("again");
  for (const name of ["timeline", "partitions", "lag", "job"]) {
    expect(charts[name](loaded).outerHTML, name).toBe(charts[name](run).outerHTML);
  }
});

test.each([
  ["info.restarts is not a list", (info) => (info.restarts = {})],
  ["info.restarts[1] is not an object", (info) => (info.restarts[1] = null)],
  ["info.restarts[0].from is", (info) => (info.restarts[0].from = "backup")],
  ["info.restarts[0].resumedAt is", (info) => delete info.restarts[0].resumedAt],
  ["info.restarts[1].parallelism is", (info) => (info.restarts[1].parallelism = 1e9)],
  ["the times of info.restarts[1] are out of order", (info) => info.restarts.reverse()],
  ["info.sources[0].reading is not an object", (info) => (info.sources[0].reading = null)],
  ["reading.kind is", (info) => (info.sources[0].reading.kind = "constructor")],
  ["reading.discovered[0].at is", (info) => (info.sources[0].reading.discovered[0].at = "soon")],
  ["reading.backPressure[0].from is", (info) => delete info.sources[0].reading.backPressure[0].from],
])("a damaged history is refused: %s", async (reason, damage) => {
  const path = await saved();
  const file = join(path, "run.json");
  const manifest = JSON.parse(readFileSync(file, "utf8"));
  damage(manifest.info);
  writeFileSync(file, JSON.stringify(manifest));
  await expect(loadRun(path)).rejects.toThrow(reason);
});
