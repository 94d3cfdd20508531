import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { expandMagic } from "../../../kernel/checker/magics.js";
import { isSqlComplete } from "../../../kernel/checker/sql-magic.js";
import { kafkaTable } from "../../support/dumps.js";
import { scratchFolder } from "../../support/scratch.js";
import { launchKernel } from "../kernel.js";

const shown = ({ outputs }, mime = "text/plain") =>
  outputs.flatMap(({ header, content }) => (header.msg_type === "display_data" ? [content.data[mime]] : [])).join("\n");

test("SQL cells and TypeScript cells share one session, and a named result stays live", async () => {
  const { run, value } = await launchKernel();
  const created = await run("%%sql --platform confluent\nCREATE TABLE t (id INT, note STRING);");
  expect([created.trace, shown(created)]).toEqual(["", expect.stringMatching(/^OK/)]);
  expect(shown(await run("%%sql rows\nSELECT id, note FROM t"))).toContain("No rows yet");
  await run("%%sql --advance 2s\nINSERT INTO t VALUES (1, '`${1 + 1}` <b>\\n\"');");
  expect(await value("rows.table.get('note', 0) === '`${1 + 1}` <b>\\\\n\"'")).toBe("true");
  expect(await value("new Date(session.now)")).toBe("2024-12-08T00:00:02.000Z");
  const html = shown(await run("display(rows)"), "text/html");
  expect(html).toContain("&lt;b&gt;");
  expect(html).toContain(">STRING</th>");
  expect((await run("rows.tabel")).evalue).toContain("Did you mean 'table'");
});

test("an error gives the cell's line and a caret, and none of the generated code", async () => {
  const { run, value } = await launchKernel();
  expect((await run("%%sql\nSELECT\n  UPER('a')")).trace).toMatch(
    /^SqlError: Line 3, column 3: There is no function `UPER`. Did you mean `UPPER`\?.*\n\n {4}UPER\('a'\)\n {4}\^+$/,
  );
  await value('import { session } from "tidemark"');
  expect((await run("%%sql\nSELECT 1")).evalue).toContain("--session lab");
  expect(shown(await run("%%sql --session lab --advance 1s\nSELECT 1.50 AS price"))).toContain("1.50");
});

test("with --data, a cell replays its script on a variable and a file", async () => {
  const { run, value } = await launchKernel();
  const file = join(scratchFolder(), "b rows.jsonl");
  writeFileSync(file, '{"id":2}\n');
  const ddl = kafkaTable("a", "id INT") + kafkaTable("b", "id INT");
  await run(`const rows = [{ id: 1 }], udfs = { twice: (n: number) => 2 * n }, ddl = ${JSON.stringify(ddl)}`);
  const head = `%%sql job --init ddl --data a=rows --data b="${file}" --var N=10 --functions udfs`;
  const query = "SELECT twice(id) + ${N} AS n FROM (SELECT * FROM a UNION ALL SELECT * FROM b)";
  const replayed = await run(`${head}\nCREATE FUNCTION twice AS 'Twice';\n${query}`);
  expect([replayed.trace, shown(replayed)]).toEqual(["", expect.stringContaining("14")]);
  expect(await value("[...job.table.array('n')].join()")).toContain("12,14");
  await run(`%%sql slow --backfill --init ddl --data a=rows --throughput 10 --restart 0s,down=2s\nSELECT id FROM a`);
  expect(await value("slow.run.info.sources[0].reading?.kind")).toContain("backfill");
  expect(await value("slow.run.records.get('processingTime', 0) - slow.run.info.start")).toBe("2000");
  expect((await run("%%sql --init ddl\nSELECT nothing FROM a")).trace).toContain("This cell: Line 2, column 8");
});

test.each([
  ["%%sql --var ENV\nSELECT 1", "lacks its value"],
  ["%%sql --functions udfs.ts\nSELECT 1", "takes a variable"],
  ["%%sql SELECT 1", "the SQL starts on the second"],
  ["%%sql a;b\nSELECT 1", "cannot be the name of a variable"],
  ["%%sql class\nSELECT 1", "cannot be the name of a variable"],
  ["%%sql session\nSELECT 1", "holds the session"],
  ["%%sql --advanse 1s\nSELECT 1", "Did you mean --advance?"],
  ["%%sql --advance\nSELECT 1", "needs a value"],
  ["%%sql --advance 15\nSELECT 1", "has no unit"],
  ["%%sql --restart 5s,dwon=1s\nSELECT 1", '%%sql --restart: there is no field "dwon"'],
  ["%%sql --backfill --session lab\nSELECT 1", "takes no --session"],
  ["%%sql rows\n-- nothing", "there is no statement"],
])("%j is refused", (cell, message) => expect(() => expandMagic(cell)).toThrow(message));

test.each([
  ["SELECT 1", false],
  ["SELECT 1; -- done", true],
  ["SELECT 1\n\n", true],
  ["SELECT 'a;", false],
  ["SELECT 1 -- ;", false],
  ["EXECUTE STATEMENT SET BEGIN INSERT INTO t VALUES (1);", false],
  ["EXECUTE STATEMENT SET BEGIN INSERT INTO t VALUES (1); END;", true],
])("in a console, %j is complete: %s", (body, complete) => expect(isSqlComplete(`%%sql\n${body}`)).toBe(complete));
