import { expect, test } from "vitest";
import { sql } from "../../../../lib/index.js";

const failure = (run: () => unknown) => {
  try {
    run();
  } catch (error) {
    return error;
  }
};

test("a variable is filled in as text, anywhere but in a comment, and may have a default", () => {
  const script = "-- ${UNSET}\nSELECT ${N} + ${M:-2} AS `${NAME}`, '${env:WHO}' AS who";
  const variables = { N: 1, NAME: "sum", "env:WHO": "$&" };
  expect(sql.replay(script, { variables }).table.objects()).toEqual([{ sum: 3, who: "$&" }]);
  expect(sql.session({ variables }).execute(script).table.objects()).toEqual([{ sum: 3, who: "$&" }]);
});

test("a session with no variables leaves the text alone", () => {
  expect(sql.session().execute("SELECT '${A:-b}' AS a").table.objects()).toEqual([{ a: "${A:-b}" }]);
});

test("an unset variable that changes no result does not stop the job", () => {
  const script = `ADD JAR '\${LIB}/a.jar'; SET 'pipeline.name' = '\${JOB}'; SET state.checkpoints.dir = \${DIR};
    CREATE TABLE t (n INT COMMENT '\${WHY}') WITH ('connector' = 'kafka', 'topic' = '\${TOPIC}', 'format' = 'json',
      'properties.bootstrap.servers' = '\${BOOTSTRAP}', 'sink.parallelism' = '\${WRITERS}'); SELECT n FROM t`;
  expect(sql.replay(script, { data: { t: [{ n: 1 }] } }).table.objects()).toEqual([{ n: 1 }]);
});

test("with no variables and no data, a script that can run as it stands does, with a note", () => {
  const { table, notes } = sql.replay("SELECT '${A}' AS a");
  expect([table.objects(), notes]).toEqual([[{ a: "${A}" }], [expect.stringContaining("${A} (line 1) has no value")]]);
  expect(() => sql.replay("SELECT '${A}' AS a", { variables: {} })).toThrow("has no value");
});

test("the unset variables that matter are named at once, with their places", () => {
  const init = { name: "init.sql", text: "\nSET 'table.exec.source.idle-timeout' = '${IDLE}';" };
  const job = { name: "job.sql", text: "SELECT ${N}, '${ENV}', ${N}" };
  expect(() => sql.replay([init, job])).toThrow(
    "${IDLE} (init.sql, line 2), ${N} (job.sql, line 1) and ${ENV} (job.sql, line 1) have no value",
  );
});

test.each([
  ["UPER('a')", "UPER"],
  ["1 +* 2", "*"],
  ['"a"', '"'],
])("an error in %s points at the user's own file and line", (fault, at) => {
  const text = `SELECT \${COLUMNS},\n  '\${SECRET}', ${fault}`;
  const variables = { COLUMNS: "1,\n2,\n3", SECRET: "a long password" };
  const error = failure(() => sql.replay(["SELECT 1;", { name: "job.sql", text }], { variables }));
  expect(error).toMatchObject({ file: "job.sql", line: 2, column: text.split("\n")[1].indexOf(at) + 1 });
  expect(String(error)).not.toContain("password");
});

test("the faults of several files are reported together", () => {
  const error: any = failure(() => sql.replay(["SELECT nothing;", "\nSELECT UPER('a')"]));
  expect(error.errors.map(({ file, line }) => [file, line])).toEqual([
    ["Script 1", 1],
    ["Script 2", 2],
  ]);
});
