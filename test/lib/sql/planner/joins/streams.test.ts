import { expect, test } from "vitest";
import { events, shown } from "../events.js";

const named = (query, start: string) => query.run.operators.objects().find(({ name }) => name.startsWith(start));

test("rows that a filter on one side rejects are never a join's state", () => {
  const { session, send } = events();
  const query = session.execute("SELECT a.v FROM a JOIN b ON a.k = b.k WHERE a.v > 2");
  send("a", ["x", 1, 1], ["x", 2, 2], ["x", 3, 3]);
  send("b", ["x", 0, 1]);
  expect(shown(query.table, "v")).toEqual([[3]]);
  expect(named(query, "regular join").peakState).toBe(2);
});

test("a time to live bounds a regular join's state", () => {
  const { session, send } = events();
  session.execute("SET 'table.exec.state.ttl' = '2500ms'");
  const query = session.execute("SELECT a.v FROM a JOIN b ON a.k = b.k");
  for (let v = 1; v <= 10; v++) send("a", ["x", v, v]);
  send("b", ["x", 0, 1]);
  expect(shown(query.table, "v")).toEqual([[9], [10]]);
  expect(named(query, "regular join").peakState).toBe(3);
});

test("an interval join on processing time pads by the clock, and delays no watermark", () => {
  const { session, send } = events();
  const query = session.execute(`WITH l AS (SELECT *, PROCTIME() AS pt FROM a), r AS (SELECT *, PROCTIME() AS pt FROM b)
    SELECT l.v, r.v AS other FROM l LEFT JOIN r ON l.k = r.k AND r.pt BETWEEN l.pt AND l.pt + INTERVAL '1' MINUTE`);
  send("a", ["x", 1, 1]);
  expect(query.table.numRows()).toBe(0);
  expect(query.waiting).toContain("clock");
  session.advance("1m");
  expect(shown(query.table, "v", "other")).toEqual([[1, null]]);
  expect(named(query, "processing-time interval join").watermarkDelay).toBe(0);
});

test("an inner join with an empty interval says why it emits nothing", () => {
  const { session, send } = events();
  const query = session.execute("SELECT a.v FROM a JOIN b ON b.ts BETWEEN a.ts + INTERVAL '1' SECOND AND a.ts");
  send("a", ["x", 1, 1]);
  send("b", ["x", 1, 1]);
  expect(query.notes.join()).toContain("Put the lower bound first");
  expect(query.waiting).toContain("empty interval");
});

test("a column of a later table is not taken for the field of a ROW in an earlier join", () => {
  const { session, send } = events();
  const query = session.execute(`SELECT n FROM (SELECT k, CAST(ROW(0) AS ROW<n INT>) AS r FROM a) AS x
    JOIN b ON x.k = b.k JOIN (VALUES (1)) AS y (n) ON TRUE WHERE n = 1`);
  send("a", ["x", 1, 1]);
  send("b", ["x", 1, 1]);
  expect(shown(query.table, "n")).toEqual([[1]]);
});

test.each([
  ["SELECT * FROM a JOIN b USING (w)", "USING needs it on both sides"],
  ["SELECT * FROM (a JOIN b ON a.k = b.k) AS j", "takes no alias"],
  ["SELECT * FROM a, UNNEST(v) AS x", "UNNEST takes an ARRAY, a MAP or a MULTISET, but this is INT"],
  ["SELECT * FROM a FULL JOIN UNNEST(ARRAY[v]) AS x ON TRUE", "an INNER or a LEFT JOIN"],
  ["SELECT * FROM a, (SELECT * FROM b WHERE b.k = a.k)", "There is no table or ROW column `a`"],
])("%s is refused", (text, reason) => {
  expect(() => events().session.execute(text)).toThrow(reason);
});
