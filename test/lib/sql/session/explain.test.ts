import { expect, test } from "vitest";
import { sql } from "../../../../lib/index.js";

const table = (name) =>
  `CREATE TABLE ${name} (id INT, ts TIMESTAMP(3), WATERMARK FOR ts AS ts - INTERVAL '5' SECOND) WITH ('connector' = 'kafka');`;
const TABLES = `${table("orders")} ${table("payments")} CREATE TABLE paid (id INT);`;
const JOIN =
  "SELECT o.id FROM orders o JOIN payments p ON o.id = p.id AND p.ts BETWEEN o.ts AND o.ts + INTERVAL '15' MINUTE";

test("EXPLAIN lists the operators that the query then has, with their watermarks and delays", () => {
  const session = sql.session();
  const plan = session.execute(`${TABLES} EXPLAIN ${JOIN}`).table.objects();
  const { operators } = session.execute(JOIN).run;
  expect(plan.map(({ id, name }) => [id, name])).toEqual(operators.objects().map(({ id, name }) => [id, name]));
  expect(plan[0].time).toBe("watermark rowtime - 5s, for each partition");
  expect(plan.find(({ name }) => name.startsWith("interval join")).time).toContain("holds the watermark back by 15m");
});

test.each([
  [`PLAN FOR ${JOIN}`, /^select/],
  [`ESTIMATED_COST, CHANGELOG_MODE, PLAN_ADVICE INSERT INTO paid ${JOIN}`, /^insert into paid/],
  [`STATEMENT SET BEGIN INSERT INTO paid ${JOIN}; INSERT INTO paid VALUES (1); END`, /^insert into paid/],
  [`EXECUTE STATEMENT SET BEGIN INSERT INTO paid VALUES (1); END`, /^insert into paid/],
  [`CREATE TABLE fresh AS ${JOIN}`, /^insert into fresh/],
])("EXPLAIN %s starts no job and changes nothing", (text, last) => {
  const session = sql.session();
  expect(session.execute(`${TABLES} EXPLAIN ${text}`).table.objects().at(-1).name).toMatch(last);
  const counts = ["SHOW JOBS", "SHOW TABLES", "TABLE paid"].map((one) => session.execute(one).table.numRows());
  expect(counts).toEqual([0, 3, 0]);
});

test("EXPLAIN of what starts no job is refused, and does not carry it out", () => {
  const session = sql.session();
  expect(() => session.execute(`${TABLES} EXPLAIN DROP TABLE paid`)).toThrow("EXPLAIN takes a query");
  expect(session.execute("SHOW TABLES").table.numRows()).toBe(3);
});
