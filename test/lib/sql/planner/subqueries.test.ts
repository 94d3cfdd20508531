import { expect, test } from "vitest";
import { events, shown } from "./events.js";

// The SQL oracle holds the changelogs to Flink's. These forms are not in it, as Flink's planner fails on several.
test.each([
  ["SELECT k, (SELECT MAX(v) FROM b WHERE b.k = a.k) + COUNT(*) AS x FROM a GROUP BY k", { x: 22, y: null }],
  ["SELECT DISTINCT k, (SELECT v FROM b WHERE b.k = a.k ORDER BY ts DESC LIMIT 1) AS x FROM a", { x: 10, y: null }],
  ["SELECT k, (SELECT COUNT(*) + CHAR_LENGTH(a.k) FROM b WHERE b.k = a.k) AS x FROM a GROUP BY k", { x: 3, y: 1 }],
  ["SELECT k, x FROM a, LATERAL (SELECT a.v * 2 AS x) WHERE v > 1", { x: 6, y: 4 }],
  ["SELECT k, SUM(v) AS x FROM a GROUP BY k QUALIFY ROW_NUMBER() OVER (ORDER BY x DESC) = 1", { x: 4 }],
])("%s gives SQL's rows", (text, expected) => {
  const { session, send } = events();
  const query = session.execute(text);
  send("a", ["x", 1, 1], ["y", 2, 2], ["x", 3, 3]);
  send("b", ["x", 20, 1], ["x", 10, 2]);
  expect(Object.fromEntries(shown(query.table, "k", "x"))).toEqual(expected);
});

test("an outer table's alias is not taken for a field of the same name in the subquery's ROW", () => {
  const { session, send } = events();
  const query = session.execute(`SELECT k FROM a AS x WHERE EXISTS (
    SELECT 1 FROM (SELECT k, CAST(ROW(v) AS ROW<x INT>) AS r FROM b) AS y WHERE y.k = x.k)`);
  send("a", ["p", 1, 1], ["q", 1, 1]);
  send("b", ["q", 1, 1]);
  expect(shown(query.table, "k")).toEqual([["q"]]);
});

test("IN and NOT IN are operators by those joins' names", () => {
  const query = events().session.execute("SELECT k FROM a WHERE k IN (SELECT k FROM b) AND v NOT IN (SELECT v FROM b)");
  const joins = query.run.operators.objects().filter(({ kind }) => kind === "join");
  expect(joins.map(({ name }) => name)).toEqual(["semi join of a and b", "anti join of a and b"]);
});

test.each([
  ["SELECT k FROM a WHERE v IN (SELECT k, v FROM b)", "must have 1 column, but it has 2"],
  ["SELECT k FROM a AS x WHERE EXISTS (SELECT 1 FROM b WHERE b.k = x.kk)", "There is no column `kk`"],
  ["SELECT (SELECT COUNT(*) FROM b WHERE b.v = a.v) FROM a GROUP BY k", "`v` is not grouped"],
  ["SELECT k FROM a WHERE EXISTS (SELECT v FROM b WHERE b.k = a.k UNION SELECT 1)", "A column of an outer query"],
  ["SELECT a.k FROM a LEFT JOIN b ON b.v IN (SELECT v FROM a)", "A subquery in this place"],
  [`SELECT ${Array(65).fill("(SELECT 1)")}`, "more than 64 subqueries"],
  ["SELECT k FROM a QUALIFY v > 1", "Use WHERE or HAVING"],
  ["SELECT GROUPING(v) FROM a GROUP BY ROLLUP (k)", "takes the expressions of GROUP BY"],
  [`SELECT 1 FROM a GROUP BY CUBE (${Array.from({ length: 40 }, (_, n) => `v + ${n}`)})`, "4,096 grouping sets"],
])("%s is refused", (text, reason) => {
  expect(() => events().session.execute(text)).toThrow(reason);
});
