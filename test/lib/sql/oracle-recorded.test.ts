import { describe, expect, test } from "vitest";
import { SUBJECTS } from "../../support/oracle/sql/cases.js";
import { comparable } from "../../support/oracle/sql/comparable.js";
import { digestOf, readRecordings } from "../../support/oracle/sql/recorded.js";
import { simulate } from "../../support/oracle/sql/simulate.js";

describe.each(SUBJECTS)("$subject", ({ subject, CASES, LACKING, DIFFERENT }) => {
  const recordings = readRecordings(subject);

  test("the recordings are of today's cases (else run ORACLE_RECORD=1 npm run test:flink)", () => {
    expect([...recordings.values()].map(({ name, digest }) => [name, digest])).toEqual(
      Object.entries(CASES).map(([name, sqlCase]) => [name, digestOf(sqlCase)]),
    );
  });

  test("every query that Flink accepts emits rows", () => {
    const silent = [...recordings.values()].filter(({ answer }) => "steps" in answer && !answer.steps.flat().length);
    expect(silent.map(({ name }) => name)).toEqual([]);
  });

  describe("a SQL session answers as Flink 2.3 did", () => {
    test.each(Object.entries(CASES).filter(([name]) => !(name in LACKING || name in DIFFERENT)))(
      "%s",
      (name, sqlCase) => {
        expect(comparable(simulate(sqlCase), sqlCase)).toEqual(comparable(recordings.get(name).answer, sqlCase));
      },
    );
  });

  test.each(Object.keys(DIFFERENT))("%s still differs from Flink, as the docs say", (name) => {
    const sqlCase = CASES[name];
    expect(comparable(simulate(sqlCase), sqlCase)).not.toEqual(comparable(recordings.get(name).answer, sqlCase));
  });

  test.each(Object.entries(LACKING))("%s is refused, not run wrongly", (name, error) => {
    expect(() => simulate(CASES[name])).toThrow(error);
  });
});
