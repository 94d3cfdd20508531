import { expect, test } from "vitest";
import { FAMILIES, scenariosFrom } from "./families.js";
import { Coverage } from "./features.js";
import { generate } from "./generate.js";
import { depthOf } from "./graph.js";
import { shrink } from "./shrink.js";
import { simulate } from "./simulate.js";

test("each feature occurs in at least 2% of the first 1,500 scenarios", () => {
  const coverage = new Coverage();
  for (let seed = 1; seed <= 1500; seed++) {
    const scenario = generate(seed);
    coverage.add(scenario, simulate(scenario));
  }
  expect(Object.keys(coverage.counts).length).toBeGreaterThan(55);
  expect(coverage.rare()).toEqual([]);
});

test("the longest chains have four stateful operators", () => {
  const jobs = Array.from({ length: 200 }, (_, at) => generate(at + 1).nodes);
  const depths = new Set(jobs.map((nodes) => depthOf(nodes, nodes.length - 1)));
  expect([...depths].sort()).toEqual([0, 1, 2, 3, 4]);
});

test("a scenario shrinks to the little that shows a behaviour, and keeps its seed", async () => {
  const drops = (scenario) => simulate(scenario).dropped.length > 0;
  const recordsOf = ({ nodes }) => nodes.flatMap((node) => node.records ?? []);
  const large = Array.from({ length: 100 }, (_, at) => generate(at + 1)).find(
    (scenario) => scenario.nodes.length > 3 && recordsOf(scenario).length > 30 && drops(scenario),
  );
  const small = await shrink(large, async (scenario) => drops(scenario));
  expect(drops(small)).toBe(true);
  expect(small.seed).toBe(large.seed);
  expect(recordsOf(small).length).toBeLessThan(recordsOf(large).length / 4);
  expect(small.nodes.length).toBeLessThan(large.nodes.length);
});

test("a scenario shrinks to the one upset that shows a behaviour", async () => {
  const readsAgain = (scenario) => simulate(scenario).restores.some(({ readAgain }) => readAgain > 0);
  const large = scenariosFrom(FAMILIES["back pressure"], 100).find(
    (scenario) => scenario.restarts?.length > 1 && scenario.realTimers && readsAgain(scenario),
  );
  const { restarts, realTimers, nodes } = await shrink(large, async (scenario) => readsAgain(scenario));
  expect(restarts).toMatchObject([{ from: "checkpoint", down: 0 }]);
  expect(realTimers).toBe(false);
  expect(nodes.flatMap((node) => node.backPressure ?? [])).toEqual([]);
});
