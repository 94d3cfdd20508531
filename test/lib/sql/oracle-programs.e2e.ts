import { beforeAll, describe, expect, test } from "vitest";
import { cannotRun } from "../../support/cannot-run.js";
import { missingJava, startJava } from "../../support/oracle/java.js";
import { EXCEPTIONS } from "../../support/oracle/sql/programs/exceptions.js";
import { groupOf, isRestored, type Group, type Program } from "../../support/oracle/sql/programs/program.js";
import { runProgram } from "../../support/oracle/sql/programs/run.js";
import { tableIn } from "../../support/oracle/sql/page.js";

const GROUPS: Group[] = ["timed", "untimed", "functions"];
const LISTED = new Set(EXCEPTIONS.flatMap(({ programs }) => programs));

describe.skipIf(cannotRun(missingJava()))("Flink's own SQL test programs", () => {
  let programs: Program[];
  const inGroup = (group: Group | undefined) => programs.filter((program) => groupOf(program) === group);
  const agreeing = (group: Group) => inGroup(group).filter(({ id }) => !LISTED.has(id));

  beforeAll(async () => {
    const reader = startJava<object, { programs: Program[] }>("programs", "tidemark.programs.Programs");
    try {
      ({ programs } = await reader.ask({}));
    } finally {
      await reader.close();
    }
  });

  test.each(GROUPS)("the %s ones give Flink's rows, after a restore too, but for the listed exceptions", (group) => {
    for (const program of agreeing(group)) {
      const { difference, transcript } = runProgram(program);
      expect.soft(difference, [program.id, ...transcript].join("\n")).toBeUndefined();
    }
  });

  test("every listed exception is a program that still differs", () => {
    const differing = programs.filter((program) => LISTED.has(program.id) && runProgram(program).difference);
    expect(differing.map(({ id }) => id).sort()).toEqual([...LISTED].sort());
  });

  test("at least 95% of the timed ones agree", () => {
    expect(agreeing("timed").length / inGroup("timed").length).toBeGreaterThanOrEqual(0.95);
  });

  test("docs/oracle.md has the counts, and each exception's reason", () => {
    expect(tableIn("| Group |").map((row) => row.slice(2))).toEqual([
      ...GROUPS.map((group) => {
        const both = [inGroup(group), agreeing(group)];
        return [...both, ...both.map((some) => some.filter(isRestored))].map(({ length }) => String(length));
      }),
      [String(inGroup(undefined).length), "Not run", "", ""],
    ]);
    const count = (ids: readonly string[], group: Group) => inGroup(group).filter(({ id }) => ids.includes(id)).length;
    expect(tableIn("| Why a program differs |")).toEqual(
      EXCEPTIONS.map(({ reason, programs }) => [reason, ...GROUPS.map((group) => String(count(programs, group)))]),
    );
  });
});
