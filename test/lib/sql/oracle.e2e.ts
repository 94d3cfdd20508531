import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { cannotRun } from "../../support/cannot-run.js";
import { missingJava, startJava, type JavaProgram } from "../../support/oracle/java.js";
import type { SqlAnswer, SqlCase } from "../../support/oracle/sql/case.js";
import { SUBJECTS } from "../../support/oracle/sql/cases.js";
import { comparable } from "../../support/oracle/sql/comparable.js";
import { digestOf, readRecordings, writeRecordings } from "../../support/oracle/sql/recorded.js";

// recorded.test.ts holds Tidemark to the recordings. This holds the recordings to Flink.
describe.skipIf(cannotRun(missingJava()))("Flink 2.3 gives the recorded answer", () => {
  let flink: JavaProgram<SqlCase, SqlAnswer>;

  beforeAll(() => {
    flink = startJava("2.3", "tidemark.sql.Queries");
  });

  afterAll(() => flink?.close());

  describe.each(SUBJECTS)("$subject", ({ subject, CASES }) => {
    const recordings = readRecordings(subject);

    afterAll(() => {
      if (!process.env.ORACLE_RECORD) return;
      writeRecordings(
        subject,
        Object.keys(CASES).flatMap((name) => recordings.get(name) ?? []),
      );
    });

    test.each(Object.entries(CASES))("%s", async (name, sqlCase) => {
      const answer = await flink.ask(sqlCase);
      expect("refused" in answer, JSON.stringify(answer)).toBe(Boolean(sqlCase.invalid));
      expect("failed" in answer, JSON.stringify(answer)).toBe(Boolean(sqlCase.fails));
      if (process.env.ORACLE_RECORD) recordings.set(name, { name, digest: digestOf(sqlCase), answer });
      expect(comparable(answer, sqlCase)).toEqual(comparable(recordings.get(name).answer, sqlCase));
    });
  });
});
