import { describe, expect, test } from "vitest";
import { disagreement } from "../../support/oracle/compare.js";
import { familyOf } from "../../support/oracle/families.js";
import { FAULTS, NODE_FAULTS } from "../../support/oracle/faults.js";
import { bundleLibrary, load, plant } from "../../support/oracle/faulty-library.js";
import { readRecorded } from "../../support/oracle/recorded.js";
import type { Answer, Scenario } from "../../support/oracle/scenario.js";
import { simulate } from "../../support/oracle/simulate.js";
import { UPSET_FAULTS } from "../../support/oracle/upset-faults.js";

// The shrunk scenarios come first, because they take no time.
const recorded = readRecorded("2.3").sort(([a], [b]) => a.seed - b.seed);
const bundle = await bundleLibrary();

/** The first recorded seed that a copy of the library fails on; 0 is a shrunk scenario. A crash throws. */
function firstCatch(
  code: string,
  fails: (flink: Answer, ours: Answer) => unknown,
  among = recorded,
): number | undefined {
  const library = load(code);
  return among.find(([scenario, answer]) => fails(answer, simulate(scenario, "2.3", library)))?.[0].seed;
}

function differsOnlyInNodes(flink: Answer, ours: Answer): boolean {
  return disagreement(flink, ours) !== null && disagreement(flink, { ...ours, operators: flink.operators }) === null;
}

test("a copy with no fault agrees with Flink", () => {
  expect(firstCatch(bundle, disagreement)).toBeUndefined();
});

test.for(FAULTS)("the comparison fails when %s", async (fault, { annotate }) => {
  const seed = firstCatch(plant(bundle, fault), disagreement);
  expect(seed).toBeDefined();
  await annotate(`caught by seed ${seed}`);
});

describe.each(Object.entries(UPSET_FAULTS))("in the family %s", (family, faults) => {
  const own = recorded.filter(([{ seed }]) => seed === 0 || familyOf(seed) === family);

  test.for(faults)("the comparison fails when %s", async (fault, { annotate }) => {
    const seed = firstCatch(plant(bundle, fault), disagreement, own);
    expect(seed).toBeDefined();
    await annotate(`caught by seed ${seed}`);
  });
});

test.for(NODE_FAULTS)(
  "the comparison of each node fails, where no other does, when %s",
  async (fault, { annotate }) => {
    const seed = firstCatch(plant(bundle, fault), differsOnlyInNodes);
    expect(seed).toBeDefined();
    await annotate(`caught by seed ${seed}`);
  },
);

test("a disagreement names the node", () => {
  const library = load(plant(bundle, NODE_FAULTS[0]));
  const isDelayed = ([, { operators }]: [Scenario, Answer]) =>
    operators.length === 3 && operators[2].watermarks.some(([, output, input]) => output < input);
  const [scenario, answer] = recorded.find(isDelayed);
  expect(disagreement(answer, simulate(scenario, "2.3", library))).toMatch(
    /^watermarks of node 2 \(time-join\), row 0/,
  );
});
