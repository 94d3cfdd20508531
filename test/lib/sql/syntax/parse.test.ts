import { expect, test } from "vitest";
import type { Random } from "../../../../lib/engine/log/random.js";
import { SqlError } from "../../../../lib/sql/error.js";
import { parseScript } from "../../../../lib/sql/syntax/parse.js";
import { damage, fuzz, stretch } from "../../../support/fuzz.js";
import { parseExpression, parseQuery } from "./fragments.js";

function written(node) {
  if (node.kind === "call") return `${node.name}(${node.args.map(written).join(" ")})`;
  return node.kind === "column" ? node.path.map(({ value }) => value).join(".") : String(node.symbol ?? node.value);
}

test.each([
  ["a + b * -2 - c", "-(+(a *(b -2)) c)"],
  ["NOT a = 1 OR b AND c IS NOT NULL", "OR(NOT(=(a 1)) AND(b NOT(IS NULL(c))))"],
  ["a NOT BETWEEN 1 AND 2", "NOT(AND(>=(a 1) <=(a 2)))"],
  ["`odd ``name`.x || 'it''s'", "||(odd `name.x it's)"],
  ["m['k'].f", "FIELD(ITEM(m k) f)"],
  ["timestampdiff(seconds, a, second)", "TIMESTAMPDIFF(SECOND a SECOND)"],
  ["FLOOR(t TO hour)", "FLOOR(t HOUR)"],
  ["TRIM(LEADING 'x' FROM s)", "TRIM(LEADING x s)"],
  ["INTERVAL '0.001' SECOND", "1"],
  ["INTERVAL '1 02:03' DAY TO MINUTE", "93780000"],
  ["TIMESTAMP '1970-01-02 00:00:01.5'", "86401500"],
])("%s is read as %s", (text, tree) => expect(written(parseExpression(text))).toBe(tree));

test("a named window is put in place of its name", () => {
  const { items } = parseQuery("SELECT SUM(a) OVER w FROM t WINDOW w AS (PARTITION BY k ORDER BY ts ROWS 2 PRECEDING)");
  const { partitionBy, orderBy, frame } = items[0].expression.over;
  expect([partitionBy[0], orderBy[0].expression, frame.preceding].map(written)).toEqual(["k", "ts", "2"]);
});

test("an error gives the line, the column, a caret and the near word", () => {
  expect(() => parseScript("SELECT 1;\r\nSELECT * FORM t")).toThrow(
    'Line 2, column 10: Expected ";", but found "FORM". Is "FORM" meant to be FROM?\n\n  SELECT * FORM t\n           ^^^^',
  );
});

test.each([
  `SELECT ${"(".repeat(100_000)}`,
  `SELECT ${"1 + ".repeat(100_000)}1`,
  `SELECT ${"NOT ".repeat(100_000)}a`,
  `SELECT * FROM ${"(SELECT * FROM ".repeat(10_000)}`,
  `SELECT * FROM a${", a".repeat(10_000)}`,
  `CREATE TABLE t (a ${"ARRAY<".repeat(10_000)}`,
  `CREATE TABLE t (a INT ${"ARRAY ".repeat(10_000)})`,
])("nesting past the limit is refused (%#)", (text) => expect(() => parseScript(text)).toThrow("which is the limit"));

const list = (length: number, item: (at: number) => string) => Array.from({ length }, (_, at) => item(at)).join(", ");
const wrapped = (times: number, wrap: (inner: string) => string) => Array.from({ length: times }).reduce(wrap, "a");

test.each([
  ["a name", 256, (n) => `SELECT ${"a".repeat(n)}`],
  ["a quoted name", 256, (n) => `SELECT \`${"a".repeat(n)}\``],
  ["a list of columns", 5000, (n) => `SELECT ${list(n, (at) => `c${at}`)}`],
  ["a row of values", 5000, (n) => `VALUES (${list(n, String)})`],
  ["a list of WITH tables", 1000, (n) => `WITH ${list(n, (at) => `t${at} AS (SELECT 1)`)} SELECT 1`],
  ["a sum inside a cast", 500, (n) => `SELECT CAST(${"a + ".repeat(n - 1)}a AS INT)`],
  ["a sum inside a CASE", 500, (n) => `SELECT CASE WHEN b THEN ${"a + ".repeat(n - 1)}a END`],
  ["BETWEEN within BETWEEN", 16, (n) => `SELECT ${wrapped(n, (inner) => `(${inner} BETWEEN 1 AND 2)`)}`],
  ["CASE within CASE", 15, (n) => `SELECT ${wrapped(n, (inner) => `CASE ${inner} WHEN 1 THEN 2 WHEN 3 THEN 4 END`)}`],
])("%s may have a size of %i, and no more", (_, limit, sql) => {
  expect(() => parseScript(sql(limit + 1))).toThrow("which is the limit");
  expect(parseScript(sql(limit))).toHaveLength(1);
});

test("rows of VALUES and the items of IN are not limited as columns are", () => {
  expect(parseQuery(`VALUES ${list(6000, String)}`).rows).toHaveLength(6000);
  expect(parseExpression(`a IN (${list(6000, String)})`).args).toHaveLength(6001);
});

test("a window cannot be defined by itself", () => {
  expect(() => parseQuery("SELECT SUM(a) OVER w FROM t WINDOW w AS (ORDER BY SUM(a) OVER w)")).toThrow(
    "A window's definition cannot hold an OVER",
  );
});

test("a megabyte of comments that never close is refused at the first", () => {
  expect(() => parseScript(`SELECT 1 ${"/* ".repeat(350_000)}`)).toThrow(/^Line 1, column 10: .*comment/);
});

const SCRIPT = `CREATE TABLE t ( a ROW < b INT > , w AS TRIM ( BOTH 'x' FROM a . b ) , WATERMARK FOR w AS w - INTERVAL '1' SECOND )
  WITH ( 'k' = 'v' ) ; SELECT CASE a WHEN 1 THEN 2 END , COUNT ( * ) OVER w FROM TABLE ( HOP ( TABLE t , DESCRIPTOR ( w ) , 1 , 2 ) ) x
  LEFT JOIN u /*+ OPTIONS ( 'a' = 'b' ) */ ON a IN ( 1 ) WINDOW w AS ( ORDER BY a ) LIMIT 1 ; SHOW TABLES ; ALTER TABLE t DROP WATERMARK`;

function shuffleWords(random: Random, text: string): string {
  const words = text.split(/\s+/);
  const damaged = words.slice(0, random.int(1, words.length));
  damaged.splice(random.int(0, damaged.length), random.int(0, 2), random.pick(words));
  return damaged.join(" ");
}

test.each([
  ["a word out of place", 2000, shuffleWords],
  ["slips of the hand", 1000, damage],
  ["a long run of one character", 30, stretch],
])("SQL with %s parses or gets a SqlError", async (_, rounds, spoil) => {
  expect(parseScript(SCRIPT)).toHaveLength(4);
  await fuzz(rounds, (random) => {
    try {
      parseScript(spoil(random, SCRIPT));
    } catch (error) {
      if (!(error instanceof SqlError)) throw error;
    }
  });
});
