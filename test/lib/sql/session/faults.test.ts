import { expect, test } from "vitest";
import { sql, SqlError } from "../../../../lib/index.js";
import { damage, fuzz } from "../../../support/fuzz.js";

function errorOf(text, session = sql.session()) {
  try {
    session.script(text);
  } catch (error) {
    if (error instanceof SqlError) return error;
    throw error;
  }
  throw new Error("The script ran.");
}

const faults = (text) => errorOf(text).errors.map(({ line, reason }) => `${line}: ${reason}`);
const like = (...texts) => texts.map((text) => expect.stringContaining(text));
const T = "CREATE TABLE t (a INT, b STRING);";

test("one error lists the faults of syntax and of meaning, and has the place of the first", () => {
  const error = errorOf(`${T}\nSELECT nope FROM t;\nSELECT * FORM t;\nSELECT "a" FROM t;\nSELECT a FROM elsewhere`);
  expect([error.line, error.column]).toEqual([2, 8]);
  expect(error.message).toMatch(/^This SQL has 4 faults\.\n\nLine 2, column 8[^]*Line 3,[^]*Line 4,[^]*Line 5,/);
});

test("a single fault has its own message", () => {
  expect(errorOf(`${T}\nSELECT nope FROM t; SELECT a FROM t`).message).toMatch(/^Line 2, column 8: There is no column/);
});

test("several faults of one statement are listed", () => {
  expect(
    faults(`${T} SELECT first_udf(second_udf(a)), BITMAP_TO_BYTES(b), quantity FROM t WHERE third_udf(a)`),
  ).toEqual(like("`FIRST_UDF`", "`SECOND_UDF`", "BITMAP_TO_BYTES is not supported", "`quantity`", "`THIRD_UDF`"));
  expect(faults(`${T} SELECT mask(w) FROM t, LATERAL TABLE(words(b)) AS u (w)`)).toEqual(like("`MASK`", "WORDS"));
  expect(faults("SELECT mask(x) FROM one JOIN two ON TRUE")).toEqual(like("`MASK`", "`one`", "`two`"));
});

test("each INSERT of a statement set is checked, whether or not another parses", () => {
  const set = "INSERT INTO t SELECT nope, 'x';\nINSERT INTO t SELEC 1;\nINSERT INTO missing VALUES (1);\nEND;";
  for (const head of ["EXECUTE STATEMENT SET BEGIN", "BEGIN STATEMENT SET;"])
    expect(faults(`${T} ${head} ${set}`)).toEqual(like("1: ", "2: Expected", "3: There is no table `missing`"));
});

test.each([
  ["a table that does not parse", "CREATE TABLE orders (a INT b STRING); SELECT b FROM orders"],
  ["a misspelt verb", "CREAT TABLE u (a INT); CREATE VIEW v AS SELECT a FROM u; INSERT INTO u SELECT a FROM v"],
  ["a view with a fault", `${T} CREATE VIEW v AS SELECT nope FROM t; SELECT nope + 1 FROM v; DROP VIEW v`],
  ["a missing semicolon", "CREATE TABLE u (a INT) CREATE TABLE w (a INT); INSERT INTO u SELECT a FROM w"],
  ["a failed ALTER", `${T} ALTER TABLE t ADD c AS nope; SELECT c FROM t`],
  ["a function that does not parse", "CREATE FUNCTION mask 'a.B'; SELECT mask(1)"],
  ["a failed USE", "CREATE DATABASE sales; CREATE TABLE sales.u (a INT); USE sails; SELECT a FROM u"],
  ["a misspelt column", "SELECT amount FROM (SELECT amout FROM (VALUES (1)) AS v (amount))"],
  ["a fault in the data", "CREATE TABLE u (n INT NOT NULL) AS SELECT CAST(NULL AS INT) AS n; SELECT n FROM u"],
])("what only follows from %s is no fault", (_, script) => expect(faults(script)).toHaveLength(1));

test("a statement that depends on a faulty one is still searched for unknown functions, and the error says so", () => {
  const error = errorOf("CREATE TABLE u (a INT,);\nSELECT mask(a) FROM u");
  expect(error.errors.map(({ line }) => line)).toEqual([1, 2]);
  expect(error.message).toContain("One statement depends on these, and could be checked only in part.");
});

test("the statements after a fault are checked and not carried out", () => {
  const session = sql.session();
  errorOf(`${T} SELECT nope FROM t; INSERT INTO t VALUES (1, 'x'); CREATE TABLE u (a INT); SET 'a' = 'b'`, session);
  const counts = ["SHOW TABLES", "SHOW JOBS", "SET", "TABLE t"].map((text) => session.execute(text).table.numRows());
  expect(counts).toEqual([1, 0, 0, 0]);
});

test.each(["；", "\u0001", "#", "🌊", "\uffff"])(
  "a stray %j is a fault, and what follows it is still read",
  (stray) => {
    expect(faults(`SELECT 1${stray};\nSELECT nope`)).toEqual(like("cannot stand here", "2: "));
  },
);

test("the list ends at a hundred faults", () => {
  const error = errorOf("SELEC 1;\n".repeat(5000));
  expect([error.errors.length, error.message.split("\n")[0]]).toEqual([100, "This SQL has more than 100 faults."]);
});

const FAULTY = `${T} CREATE CATALOG c WITH ('type' = 'hive'); SET a.b=c://d; SELECT nope FROM t;
SELECT JSON_VALUE(b, 'lax $.a[*]' DEFAULT 'x' ON EMPTY), w FROM t, LATERAL TABLE(words(b)) AS u (w) WHERE a IN (SELECT a FROM t);
EXPLAIN STATEMENT SET BEGIN INSERT INTO c.d.e PARTITION (p = 1) SELECT mask(n) FROM t, UNNEST(ARRAY[a]) AS u (n); END;
CREATE TEMPORARY VIEW v AS SELECT PRINTF('%d', a), FROM_UNIXTIME(a, 'yyyy z') FROM t; ALTER TABLE t RENAME a TO z; SELEC`;

test("a script with many faults and a slip of the hand gets a SqlError", () =>
  fuzz(100, (random) => void errorOf(`SELEC 1; ${damage(random, FAULTY)}`)));
