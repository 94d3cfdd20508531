import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { cannotRun } from "../../support/cannot-run.js";
import { missingJava, startJava, type JavaProgram } from "../../support/oracle/java.js";
import type { SqlAnswer, SqlCase } from "../../support/oracle/sql/case.js";
import { comparable } from "../../support/oracle/sql/comparable.js";
import { randomMatch } from "../../support/oracle/sql/match-random.js";
import { simulate } from "../../support/oracle/sql/simulate.js";

/** The recorded cases have the seeds below 100. */
const SEEDS = Array.from({ length: Number(process.env.MATCH_SEEDS ?? 30) }, (_, at) => 100 + at);

describe.skipIf(cannotRun(missingJava()))("a random pattern matches as in Flink 2.3", () => {
  let flink: JavaProgram<SqlCase, SqlAnswer>;
  const matchCounts: number[] = [];

  beforeAll(() => {
    flink = startJava("2.3", "tidemark.sql.Queries");
  });

  afterAll(() => {
    const matches = matchCounts.reduce((sum, count) => sum + count, 0);
    console.log(`${matchCounts.filter(Boolean).length} of ${matchCounts.length} patterns matched, ${matches} times.`);
    return flink?.close();
  });

  test.each(SEEDS)("seed %i", async (seed) => {
    const sqlCase = randomMatch(seed);
    const answer = await flink.ask(sqlCase);
    matchCounts.push("steps" in answer ? answer.steps.flat().length : 0);
    expect(comparable(simulate(sqlCase), sqlCase), sqlCase.query).toEqual(comparable(answer, sqlCase));
  });
});
