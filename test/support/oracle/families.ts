import { deriveSeed, SeededRandom } from "../../../lib/engine/log/random.js";
import { generate } from "./generate.js";
import { Upsets } from "./generate-upsets.js";
import type { Scenario } from "./scenario.js";

/** A family is a million seeds. These are their first. */
export const FAMILIES = { steady: 1, restarts: 1_000_001, "back pressure": 2_000_001, reader: 3_000_001 };
export type Family = keyof typeof FAMILIES;

export function familyOf(seed: number): Family {
  return (Object.keys(FAMILIES) as Family[]).findLast((family) => FAMILIES[family] <= seed) ?? "steady";
}

/** The same seed gives the same scenario: a generated job, and what happens to it in the seed's family. */
export function scenarioOf(seed: number): Scenario {
  const job = generate(seed);
  const family = familyOf(seed);
  if (family === "steady") return job;
  const upsets = new Upsets(job, new SeededRandom(deriveSeed(seed, "upsets")));
  if (upsets.chance(0.4)) upsets.nameTopics();
  if (family === "restarts" && upsets.chance(0.2)) upsets.addSlowTimers();
  if (family === "back pressure") upsets.addIdleness();
  if (family === "reader") upsets.changeSplits();
  if (family === "back pressure" || upsets.chance(0.15)) upsets.addBackPressure();
  if (family === "restarts" || upsets.chance(0.2)) upsets.addRestarts();
  return { ...upsets.scenario, realTimers: upsets.chance(0.5) };
}

export function scenariosFrom(firstSeed: number, count: number): Scenario[] {
  return Array.from({ length: count }, (_, at) => scenarioOf(firstSeed + at));
}
