// The walk reads only tables. Here the engine judges what it says, by running on.
import { expect, test } from "vitest";
import { explain } from "../../../../lib/index.js";
import { firingDelayOf } from "../../../../lib/tables/waiting/firing-delay.js";
import { holdsBefore } from "../../../../lib/tables/waiting/hold.js";
import { JobGraph } from "../../../../lib/tables/waiting/job-graph.js";
import { describeHold } from "../../../../lib/tables/waiting/words.js";
import { fuzz } from "../../../support/fuzz.js";
import { randomJob } from "./random-job.js";

const sumOf = ({ boundMs, skewMs, emissionMs, shares }) =>
  shares.reduce((sum, { ms }) => sum + ms, boundMs + skewMs + emissionMs);

function reached(query, { operator, neededMs }) {
  return (new JobGraph(query.run).node(operator.id).inputWatermark ?? -Infinity) >= neededMs;
}

test("the clock alone brings a watermark that it is said to bring, and none that is said to need a row", async () => {
  const seen = { clock: 0, row: 0 };
  await fuzz(400, (random) => {
    const { session, query } = randomJob(random, random.int(0, 2) === 0);
    const graph = new JobGraph(query.run);
    const [hold] = holdsBefore(graph, graph.ends);
    if (!hold) return;
    const text = describeHold(hold, graph.nowMs, "row").join(" ");
    if (text.includes("Only the clock")) {
      seen.clock++;
      session.advance(hold.releasedAt - session.now);
      expect(reached(query, hold), text).toBe(true);
    } else if (/only a newer|needs a newer row|even then|needs one|Lower the/.test(text)) {
      seen.row++;
      session.advance("1m");
      expect(reached(query, hold), text).toBe(false);
    }
  });
  expect(Math.min(seen.clock, seen.row)).toBeGreaterThan(50);
});

test("the parts of a delay add up, and none of a fired window's is below zero", async () => {
  const seen = { waiting: 0, fired: 0, withShare: 0 };
  await fuzz(300, (random) => {
    const graph = new JobGraph(randomJob(random).query.run);
    for (const { split } of holdsBefore(graph, graph.ends)) {
      if (!split) continue;
      seen.waiting++;
      expect(sumOf(split)).toBe(split.totalMs);
    }
    for (const window of graph.run.waits.objects().filter(({ firedAt }) => firedAt !== null)) {
      const delay = firingDelayOf(graph, window);
      // Where a source reaches the window both through a join and past it, an idle join may have been left out.
      if (!delay && ["union", "time-join"].every((kind) => graph.nodes.some((node) => node.kind === kind))) continue;
      const { split, arrivalMs } = delay;
      seen.fired++;
      seen.withShare += split.shares.length;
      expect(sumOf(split) + arrivalMs).toBe(window.firedAt - window.end);
      expect(Math.min(split.boundMs, split.skewMs, split.emissionMs)).toBeGreaterThanOrEqual(0);
      expect(split.emissionMs).toBeLessThanOrEqual(200);
    }
  });
  expect(Math.min(...Object.values(seen))).toBeGreaterThan(10);
});

test("no answer has a negative distance or a missing value", async () => {
  await fuzz(150, (random) => {
    const { query } = randomJob(random, random.int(0, 1) === 0);
    const { run } = query;
    const windows = [run.pending, run.windows].flatMap((table) => table.objects({ limit: 1 }));
    const findings = explain(run, { tryFixes: false }).map(({ message }) => message);
    const texts = [query.waiting ?? "", ...findings, ...windows.map((window) => explain.window(run, window))];
    expect(texts.join("\n")).not.toMatch(/ -\d|NaN|undefined|null|Infinity/);
  });
});
