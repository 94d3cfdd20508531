import { expect, test } from "vitest";
import { events, shown } from "./events.js";

const windowOver = (input: string) => `SELECT * FROM TUMBLE(TABLE ${input}, DESCRIPTOR(t), INTERVAL '1' SECOND)`;

test.each([
  ["SELECT plian FROM a", "Did you mean `plain`?"],
  ["SELECT c.k FROM a", "There is no table or ROW column `c`"],
  ["SELECT k FROM a, b", "Write `a`.`k` or `b`.`k`"],
  ["SELECT k FROM (SELECT k, v AS k FROM a)", "ambiguous"],
  ["SELECT * FROM a, a", "Two tables here are called `a`"],
  ["SELECT v FROM a GROUP BY k", "`v` is not grouped"],
  ["SELECT * FROM a WHERE v", "WHERE needs a BOOLEAN"],
  ["SELECT * FROM a ORDER BY v", "can only be sorted by a time attribute"],
  ["SELECT k FROM a UNION ALL SELECT k, v FROM b", "has 2 columns, but the first has 1"],
  [windowOver("(SELECT plain AS t FROM a)"), "WATERMARK FOR `t`"],
  [windowOver("(SELECT ts + INTERVAL '1' SECOND AS t FROM a)"), "stopped being one in the expression"],
  [windowOver("(SELECT a.ts AS t FROM a JOIN b ON a.k = b.k)"), "stopped being one in a regular join"],
  ["SELECT TUMBLE_END(ts, INTERVAL '2' SECOND) FROM a GROUP BY TUMBLE(ts, INTERVAL '1' SECOND)", "same arguments"],
  ["SELECT COUNT(*) FROM a GROUP BY TUMBLE(ts, INTERVAL '0' SECOND)", "above zero"],
  ["SELECT COUNT(*) FROM a GROUP BY HOP(ts, INTERVAL '1' SECOND, INTERVAL '9' DAY)", "100,000 windows"],
  ["SELECT * FROM a JOIN b FOR SYSTEM_TIME AS OF a.ts ON a.k = b.k", "has no primary key"],
])("%s is refused", (text, reason) => {
  expect(() => events().session.execute(text)).toThrow(reason);
});

test("WITH tables that double at each step are refused", () => {
  const tables = Array.from(
    { length: 30 },
    (_, n) => `t${n + 1} AS (SELECT * FROM t${n} UNION ALL SELECT * FROM t${n})`,
  );
  const text = `WITH t0 AS (SELECT k FROM a), ${tables.join()} SELECT * FROM t30`;
  expect(() => events().session.execute(text)).toThrow("past the limit of 1000 queries");
});

test("columns get unique names, whatever JavaScript makes of them", () => {
  const { session, send } = events();
  const query = session.execute(
    "SELECT k, k, v + 1, v AS `constructor` FROM (SELECT k, `__proto__` AS v FROM (SELECT k, v AS `__proto__` FROM a))",
  );
  send("a", ["x", 1, 1]);
  expect(query.table.objects()).toEqual([{ k: "x", k0: "x", EXPR$2: 2, constructor: 1 }]);
});

test("a limit on one table's row number leaves another's alone", () => {
  const { session, send } = events();
  const query = session.execute(`WITH r AS (SELECT v, ROW_NUMBER() OVER (ORDER BY ts) AS n FROM a)
    SELECT x.v AS x, y.v AS y FROM r x, r y WHERE x.n = 1`);
  send("a", ["x", 1, 1], ["x", 2, 2]);
  expect(shown(query.table, "x", "y")).toEqual([
    [1, 1],
    [1, 2],
  ]);
});

test("a Top-N over a changing aggregate equals the top of the final counts", () => {
  const { session, send } = events();
  const query = session.execute(`SELECT k, total, n FROM (SELECT *, ROW_NUMBER() OVER (ORDER BY total DESC) n
    FROM (SELECT k, SUM(v) total FROM a GROUP BY k)) WHERE n <= 2`);
  send("a", ["x", 5, 1], ["y", 4, 1], ["z", 3, 1], ["x", -4, 1], ["z", 9, 1]);
  expect(shown(query.table.orderby("n"), "k", "total", "n")).toEqual([
    ["z", 12, 1],
    ["y", 4, 2],
  ]);
});
