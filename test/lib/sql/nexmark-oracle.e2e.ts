import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { cannotRun } from "../../support/cannot-run.js";
import { listQueries, readQuery, writeSideInput } from "../../support/nexmark/originals.js";
import { missingJava, startJava, type JavaProgram } from "../../support/oracle/java.js";
import type { SqlAnswer, SqlCase } from "../../support/oracle/sql/case.js";
import { comparable } from "../../support/oracle/sql/comparable.js";
import { simulate } from "../../support/oracle/sql/simulate.js";

const checkout = process.env.NEXMARK_DIR;
/** It filters on a column in the SELECT that makes it. */
const REFUSED_BY_FLINK = "queries/q6.sql";
/** Flink 2.3 plans its Top-1 as insert-only, and so sends +U with no -U before it. */
const WITHOUT_RETRACTIONS = "queries/q9.sql";

function withoutRetractions(answer: SqlAnswer): SqlAnswer {
  if (!("steps" in answer)) return answer;
  return { ...answer, steps: answer.steps.map((rows) => rows.filter(([kind]) => kind !== "-U")) };
}

/**
 * For Flink alone. Temporary objects shadow the sink, which keeps no rows, and the function, whose jar it lacks. And q23
 * has `dateTime` with no backticks, which Flink 2.3 does not parse.
 */
function observable(sqlCase: SqlCase): SqlCase {
  const [, sink] = /^INSERT INTO (\w+)/.exec(sqlCase.query) ?? [];
  const declaration = new RegExp(`^CREATE TABLE ${sink}\\s*(.*?)(PARTITIONED BY|WITH \\()`, "s");
  const columns = sqlCase.setup.map((statement) => declaration.exec(statement)?.[1]).find(Boolean);
  const shadows = [
    `CREATE TEMPORARY TABLE ${sink} ${columns} WITH ('connector' = 'kafka', 'format' = 'debezium-json')`,
    "CREATE TEMPORARY SYSTEM FUNCTION count_char AS 'tidemark.nexmark.Occurrences'",
  ];
  return {
    ...sqlCase,
    setup: [...sqlCase.setup, ...shadows],
    query: sqlCase.query.replace(".dateTime", ".`dateTime`"),
  };
}

const noCheckout = !checkout && "set NEXMARK_DIR to a clone of github.com/nexmark/nexmark";

describe.skipIf(cannotRun(noCheckout || missingJava()))("Nexmark's own files give Flink's rows, unedited", () => {
  let flink: JavaProgram<SqlCase, SqlAnswer>;
  let home: string;

  beforeAll(() => {
    home = mkdtempSync(join(tmpdir(), "tidemark-nexmark-"));
    writeSideInput(home);
    flink = startJava("2.3", "tidemark.sql.Queries");
  });

  afterAll(() => {
    rmSync(home, { recursive: true });
    return flink?.close();
  });

  test.each(checkout ? listQueries(checkout) : [])("%s", async (name) => {
    const invalid = name === REFUSED_BY_FLINK;
    const sqlCase = { ...readQuery(checkout, name, home), invalid, net: true };
    const answer = await flink.ask(observable(sqlCase));
    expect("steps" in answer && answer.steps.flat().length > 0, JSON.stringify(answer).slice(0, 500)).toBe(!invalid);
    const ours = name === WITHOUT_RETRACTIONS ? withoutRetractions(simulate(sqlCase)) : simulate(sqlCase);
    expect(comparable(ours, sqlCase)).toEqual(comparable(answer, sqlCase));
  });
});
