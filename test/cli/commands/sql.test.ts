import { spawnSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { expect, test } from "vitest";
import { decodeText } from "../../../cli/sql/decode.js";
import { kafkaTable, kcat } from "../../support/dumps.js";
import { tidemark } from "../../support/programs.js";
import { scratchFolder } from "../../support/scratch.js";

function run(script, ...options) {
  const file = join(scratchFolder(), "job.sql");
  writeFileSync(file, script);
  return tidemark(["sql", file, ...options]);
}

test("the clock runs for a minute, unless the script or --advance says otherwise", async () => {
  const elapsed = async (script, ...options) =>
    JSON.parse((await run(script, "--json", ...options)).stdout).now - Date.parse("2024-12-08T00:00:00Z");
  const times = [elapsed("SELECT 1"), elapsed("SELECT 1;\n-- @advance 2s"), elapsed("SELECT 1", "--advance", "5s")];
  expect(await Promise.all(times)).toEqual([60_000, 2000, 5000]);
});

test("CSV keeps text apart from formulas, numbers and NULL", async () => {
  const query = `SELECT '=1+1' AS \`@a\`, -1.50 AS b, 'x,"y"' AS c, '' AS d, CAST(NULL AS INT) AS e, DATE '2024-12-08' AS f`;
  expect((await run(query, "--csv")).stdout).toBe(`'@a,b,c,d,e,f\n'=1+1,-1.50,"x,""y""","",,2024-12-08\n`);
  expect(JSON.parse((await run(query, "--json")).stdout).results[0].rows).toEqual([
    { "@a": "=1+1", b: -1.5, c: 'x,"y"', d: "", e: null, f: "2024-12-08" },
  ]);
});

test("a script on standard input runs, and an empty query says what it waits for", () => {
  const main = fileURLToPath(new URL("../../../dist/cli/main.js", import.meta.url));
  const input = "CREATE TABLE t (id INT); SELECT * FROM t;";
  const { status, stdout } = spawnSync(process.execPath, [main, "sql", "-", "--platform", "confluent"], { input });
  expect([status, String(stdout)]).toEqual([0, expect.stringContaining("No rows yet: ")]);
});

test("a fault in the SQL exits with 1 and its place, and one in the command line with 2", async () => {
  const { code, stdout, stderr } = await run("SELECT\r\n  1 / 0", "--json");
  expect([code, JSON.parse(stdout).error]).toMatchObject([1, { line: 2, column: 3 }]);
  expect(stderr).toContain("job.sql: Line 2, column 3: Division by zero");
  expect(await run("SELECT 1", "--platform", "spark")).toMatchObject({ code: 2 });
});

test("UTF-8 and UTF-16 read the same with or without a mark, and a code page is refused", () => {
  const little = (text) => Buffer.from(text, "utf16le");
  for (const encode of [(text) => Buffer.from(text), little, (text) => little(text).swap16()]) {
    for (const mark of ["", "\uFEFF"]) expect(decodeText(encode(`${mark}SELECT\r\n'é'`), "a")).toBe("SELECT\n'é'");
  }
  expect(() => decodeText(Buffer.from("SELECT\n'é'", "latin1"), "a.sql")).toThrow("a.sql, line 2: this is not UTF-8");
});

function inFolder(files: Record<string, string>) {
  const folder = scratchFolder();
  for (const [name, text] of Object.entries(files)) writeFileSync(join(folder, name), text);
  return (name: string) => join(folder, name);
}

test("a job of two files runs on a dump, a lookup file, a variable and a function", async () => {
  const path = inFolder({
    "init.sql": `${kafkaTable("orders", "store INT, cents INT, p AS PROCTIME()", { topic: "orders.${ENV}" })}
      CREATE TABLE stores (id INT, region STRING) WITH ('connector' = 'jdbc', 'url' = '\${URL}');
      CREATE TABLE sales (region STRING, euros DOUBLE) WITH ('connector' = 'print');
      CREATE FUNCTION to_eur AS 'com.example.ToEur';`,
    "job.sql": `INSERT INTO sales SELECT region, to_eur(cents) FROM orders JOIN stores FOR SYSTEM_TIME AS OF p ON store = id`,
    "dump.json": kcat("orders.dev", [{ value: "junk" }]) + kcat("orders.prod", [{ value: { store: 7, cents: 250 } }]),
    "stores.csv": "id,region\n7,north\n",
    "udfs.ts": "export const RATE = 100;\nexport const to_eur = (cents: number): number => cents / RATE;",
  });
  const data = ["--data", path("dump.json"), "--data", path("stores.csv")];
  const rest = ["--var", "ENV=prod", "--functions", path("udfs.ts")];
  const { stdout, stderr } = await tidemark(["sql", path("init.sql"), path("job.sql"), ...data, ...rest]);
  expect(stdout, stderr).toMatch(/Written to sales:\n.*\n.*\nnorth +2\.5\n/);
  expect(stdout).not.toContain("> CREATE");
  expect(stdout).toContain("No table takes the records of orders.dev");
});

test("--partitions adds the empty ones, which hold the watermark", async () => {
  const path = inFolder({
    "job.sql": `${kafkaTable("t", "ts TIMESTAMP_LTZ(3) METADATA FROM 'timestamp', WATERMARK FOR ts AS ts")} SELECT * FROM t ORDER BY ts`,
    "t.json": kcat("t", [{ value: {} }, { value: {} }]),
  });
  const { stdout } = await tidemark([
    "sql",
    path("job.sql"),
    "--data",
    `t=${path("t.json")}`,
    "--partitions",
    "t=2",
    "--json",
  ]);
  expect(JSON.parse(stdout).results.at(-1)).toMatchObject({
    rows: [],
    waiting: expect.stringContaining("partition 1"),
  });
});

test("an error names the file that it is in", async () => {
  const path = inFolder({ "init.sql": "\nSELECT nothing;", "job.sql": "SELECT 1" });
  const { stdout, stderr } = await tidemark(["sql", path("init.sql"), path("job.sql"), "--json"]);
  expect(JSON.parse(stdout).error).toMatchObject({ file: path("init.sql"), line: 2 });
  expect(stderr).toContain("init.sql: Line 2");
});

test("a fault in the flags of a backfill or a restart is named by its flag, before any file is read", async () => {
  const flags = [["--back-pressure"], ["--backfill", "--start", "0"], ["--restart", "5s,from=checkpoint,drain"]];
  const ran = await Promise.all(flags.map((given) => tidemark(["sql", "absent.sql", ...given])));
  expect(ran.map(({ stderr }) => stderr)).toEqual([
    expect.stringContaining("--back-pressure says that the throughput is set downstream"),
    expect.stringContaining("--backfill and --start both say when the job starts"),
    expect.stringContaining("--restart: a job that fails does not drain"),
  ]);
});
