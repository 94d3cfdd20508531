import { expect, test } from "vitest";
import { events, shown } from "./events.js";

const countOf = (query, kind: string) => query.run.operators.objects().filter((row) => row.kind === kind).length;
const TOTALS = "CREATE VIEW totals AS SELECT k, SUM(v) AS total FROM a GROUP BY k";
const SELF_JOIN = "SELECT x.k FROM totals AS x JOIN totals AS y ON x.total > y.total";

test("a view that a query reads twice runs once", () => {
  const { session, send } = events();
  const query = session.execute(`${TOTALS}; ${SELF_JOIN}`);
  send("a", ["x", 1, 1], ["y", 2, 2], ["x", 3, 3]);
  expect(shown(query.table, "k")).toEqual([["x"]]);
  expect(countOf(query, "group")).toBe(1);
});

test("it runs twice if the reuse of plans is turned off", () => {
  const query = events().session.execute(
    `SET 'table.optimizer.reuse-sub-plan-enabled' = 'false'; ${TOTALS}; ${SELF_JOIN}`,
  );
  expect(countOf(query, "group")).toBe(2);
});

test("readers that limit a view's row number differently each get their own Top-N", () => {
  const { session, send } = events();
  const query = session.execute(`WITH r AS (SELECT v, ROW_NUMBER() OVER (ORDER BY v) AS n FROM a)
    SELECT v FROM r WHERE n <= 1 UNION ALL SELECT v FROM r WHERE n <= 2`);
  send("a", ["x", 3, 1], ["x", 1, 2], ["x", 2, 3]);
  expect(shown(query.table.orderby("v"), "v")).toEqual([[1], [1], [2]]);
  expect(countOf(query, "top")).toBe(2);
});
