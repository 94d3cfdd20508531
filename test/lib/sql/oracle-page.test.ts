import { expect, test } from "vitest";
import { SUBJECTS } from "../../support/oracle/sql/cases.js";
import { PAGE, tableIn } from "../../support/oracle/sql/page.js";

test("docs/oracle.md counts the cases of each file", () => {
  expect(tableIn("| File in").map(([file, count]) => [file, Number(count)])).toEqual(
    SUBJECTS.map(({ subject, CASES }) => [`\`${subject}.ts\``, Object.keys(CASES).length]),
  );
});

test("docs/oracle.md counts the cases by their outcome", () => {
  const all = SUBJECTS.flatMap(({ CASES }) => Object.values(CASES));
  const compared = SUBJECTS.flatMap(({ CASES, LACKING, DIFFERENT }) =>
    Object.entries(CASES).flatMap(([name, sqlCase]) => (name in LACKING || name in DIFFERENT ? [] : [sqlCase])),
  );
  expect(Number(/^(\d+) statements run on Flink/m.exec(PAGE)?.[1])).toBe(all.length);
  expect(tableIn("| Outcome |").map(([, count]) => Number(count))).toEqual([
    compared.filter(({ invalid, fails }) => !invalid && !fails).length,
    compared.filter(({ invalid }) => invalid).length,
    compared.filter(({ fails }) => fails).length,
    SUBJECTS.flatMap(({ LACKING }) => Object.keys(LACKING)).length,
    SUBJECTS.flatMap(({ DIFFERENT }) => Object.keys(DIFFERENT)).length,
  ]);
});

test("docs/oracle.md lists every case that Tidemark refuses or answers differently", () => {
  const names = SUBJECTS.flatMap(({ LACKING, DIFFERENT }) => Object.keys({ ...LACKING, ...DIFFERENT }));
  expect(tableIn("| Case |").map(([name]) => name.replaceAll("`", ""))).toEqual(names);
});
