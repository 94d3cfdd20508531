import { expect, test } from "vitest";
import { charts } from "../../../../lib/index.js";
import { events } from "../../sql/planner/events.js";

const returning = (within: string) => `SELECT * FROM a MATCH_RECOGNIZE (PARTITION BY k ORDER BY ts MEASURES A.v AS n
  PATTERN (A B*? C) ${within} DEFINE C AS C.v = A.v)`;

test("a query that nothing has matched says so, and counts neither the late rows nor those that wait", () => {
  const { session, send } = events();
  session.execute("ALTER TABLE a MODIFY WATERMARK FOR ts AS ts - INTERVAL '5' SECOND");
  const query = session.execute(returning(""));
  send("a", ["x", 1, 1], ["x", 2, 2], ["x", 3, 10], ["x", 1, 3]);
  expect(query.waiting).toMatch(
    /^The MATCH_RECOGNIZE on a has tried 2 rows against its pattern, and has given no match/,
  );
  expect(query.waiting).toContain("Waiting for the watermark to reach");
});

test("with no row left waiting, the watermark is not blamed", () => {
  const { session, send } = events();
  const query = session.execute(returning(""));
  send("a", ["x", 1, 1], ["x", 2, 2]);
  expect(query.waiting).toContain("has tried 2 rows");
  expect(query.waiting).not.toContain("watermark");
});

test("a complete match behind a partial one waits for WITHIN, and that watermark releases it", () => {
  const { session, send } = events();
  const query = session.execute(returning("WITHIN INTERVAL '10' SECOND"));
  send("a", ["x", 1, 1], ["x", 2, 2], ["x", 2, 3], ["y", 0, 10.999]);
  expect(query.waiting).toContain("holds a complete match back");
  expect(query.waiting).toMatch(/Waiting for the watermark to reach 2024-12-08 00:00:11\.000/);
  send("a", ["z", 0, 11]);
  expect(query.table.array("n")).toEqual([2]);
});

test("the job's chart says that nothing has matched", () => {
  const { session, send } = events();
  const query = session.execute(returning(""));
  send("a", ["x", 1, 1], ["x", 2, 2]);
  const text = String(charts.job(query.run)).replace(/(<[^>]*>|\s)+/g, " ");
  expect(text).toContain("has tried 2 rows against its pattern");
});
