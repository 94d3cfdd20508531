import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { cannotRun } from "../../support/cannot-run.js";
import { FAMILIES, familyOf, scenariosFrom, type Family } from "../../support/oracle/families.js";
import { Coverage } from "../../support/oracle/features.js";
import { missingJava, type FlinkLine } from "../../support/oracle/java.js";
import { Judge } from "../../support/oracle/judge.js";
import { readRecorded, RECORDED_SEEDS, writeRecorded } from "../../support/oracle/recorded.js";
import { SHRUNK } from "../../support/oracle/shrunk.js";

// docs/oracle.md describes these.
const { ORACLE_SEED, ORACLE_COUNT, ORACLE_RECORD } = process.env;
const COUNTS: Record<FlinkLine, Record<Family, number>> = {
  "2.3": { steady: 5000, restarts: 1000, "back pressure": 1500, reader: 1000 },
  "1.20": { steady: 2000, restarts: 1000, "back pressure": 1500, reader: 1000 },
};
/** The feature that says that a scenario's upset had an effect. */
const EFFECTS = { restarts: "restart", "back pressure": "idle clock stopped", reader: "splits changed" };
const FEWEST_EFFECTS = 500;
const MOST_SHRUNK = 3;

const families = Object.keys(FAMILIES) as Family[];

describe.skipIf(cannotRun(missingJava())).each(["2.3", "1.20"] as const)("Flink %s", (line) => {
  const batches = (ORACLE_SEED ? [familyOf(Number(ORACLE_SEED))] : families).map((family) => ({
    family,
    first: Number(ORACLE_SEED ?? FAMILIES[family]),
    count: Number(ORACLE_COUNT ?? (ORACLE_SEED ? 1 : COUNTS[line][family])),
  }));
  const timeout = 120_000 + 100 * Math.max(...batches.map(({ count }) => count));
  let judge: Judge;
  beforeAll(() => void (judge = new Judge(line)));
  afterAll(() => judge?.close());

  test.for(batches)(
    "agrees on $count scenarios of the family $family",
    { timeout },
    async ({ family, first, count }) => {
      expect(count, "ORACLE_COUNT").toBeGreaterThan(0);
      const coverage = new Coverage();
      const failed = [];
      const totals = { records: 0, changes: 0, nodes: 0, outputWatermarks: 0, firings: 0 };
      for await (const [scenario, answer] of judge.answers(scenariosFrom(first, count))) {
        coverage.add(scenario, answer);
        totals.records += answer.records.length;
        totals.changes += Object.values(answer.changes).flat().length;
        totals.nodes += answer.operators.length;
        totals.outputWatermarks += answer.operators.flatMap(({ watermarks }) => watermarks).length;
        totals.firings += answer.firings.length;
        if (judge.check(scenario, answer)) failed.push(scenario);
      }
      const withEffect = coverage.counts[EFFECTS[family]] ?? count;
      const summary = { scenarios: count, withEffect, disagreements: failed.length, ...totals };
      console.log(`Flink ${line}, ${family}:`, ORACLE_COUNT ? { ...summary, ...coverage.counts } : summary);

      const reports = [];
      for (const scenario of failed.slice(0, MOST_SHRUNK)) reports.push((await judge.explain(scenario)).report);
      expect(failed.length, reports.join("\n\n")).toBe(0);
      if (count < COUNTS["1.20"][family]) return;
      expect(withEffect).toBeGreaterThanOrEqual(FEWEST_EFFECTS);
      expect(coverage.rare()).toEqual([]);
    },
  );

  test("still gives the recorded answers", async () => {
    const live = [];
    const generated = families.flatMap((family) => scenariosFrom(FAMILIES[family], RECORDED_SEEDS[line][family]));
    const scenarios = [...generated, ...Object.values(SHRUNK)];
    for await (const answered of judge.answers(scenarios)) live.push(answered);
    if (ORACLE_RECORD) writeRecorded(line, live);
    expect(live).toEqual(readRecorded(line));
  });
});
