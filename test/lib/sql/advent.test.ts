// Statements of our own, of the kinds that the 21 days of Advent of Flink run on Confluent Cloud:
// https://github.com/knaufk/advent-of-flink-2024
import { expect, test } from "vitest";
import { sql } from "../../../lib/index.js";

const VISITS = `
  CREATE TABLE visits (guest INT NOT NULL, room STRING, entered TIMESTAMP_LTZ(3), WATERMARK FOR entered AS entered)
    DISTRIBUTED INTO 1 BUCKETS;
  INSERT INTO visits VALUES
    (1, 'hall', TO_TIMESTAMP_LTZ(1000, 3)), (1, 'attic', TO_TIMESTAMP_LTZ(2000, 3)),
    (1, 'hall', TO_TIMESTAMP_LTZ(3000, 3)), (2, 'hall', TO_TIMESTAMP_LTZ(70000, 3));`;
const MINUTES = "TABLE(TUMBLE(TABLE visits, DESCRIPTOR(entered), INTERVAL '1' MINUTE))";
const BY_MINUTE = "GROUP BY window_start, window_end, window_time";

function started(statements: string) {
  const session = sql.session({ platform: "confluent" });
  const result = session.execute(VISITS + statements);
  session.advance("1s");
  return { session, result };
}

const rowsOf = (statements: string): unknown[][] => started(statements).result.table.objects().map(Object.values);
const planOf = (statements: string): string => rowsOf(statements).flat().join("\n");

test("day 1: TYPEOF names the type of a column and of an aggregate", () => {
  expect(rowsOf("SELECT TYPEOF(guest), TYPEOF(room) FROM visits LIMIT 1")).toEqual([["INT NOT NULL", "STRING"]]);
  const mean = `SELECT AVG(CAST(guest AS DOUBLE)) AS mean FROM ${MINUTES} ${BY_MINUTE}`;
  expect(rowsOf(`SELECT TYPEOF(mean) FROM (${mean})`)).toEqual([["DOUBLE NOT NULL"]]);
});

test("day 2: EXPLAIN shows the window of a query, and both sinks of a statement set", () => {
  const count = `SELECT COUNT(*) FROM ${MINUTES} ${BY_MINUTE}`;
  expect(planOf(`EXPLAIN ${count}`)).toContain("tumbling window");
  const plan = planOf(`CREATE TABLE east (n BIGINT); CREATE TABLE west (n BIGINT);
    EXPLAIN STATEMENT SET BEGIN INSERT INTO east ${count}; INSERT INTO west ${count}; END;`);
  expect(plan).toMatch(/east[^]*west|west[^]*east/);
});

test("days 3 and 4: a view collects an array, and UNNEST takes it apart", () => {
  const rows = rowsOf(`CREATE VIEW tours AS SELECT guest, ARRAY_AGG(room) AS rooms FROM ${MINUTES} ${BY_MINUTE}, guest;
    SELECT t.guest, r.room FROM tours AS t CROSS JOIN UNNEST(t.rooms) AS r(room)`);
  expect(rows.map(String)).toEqual(["1,hall", "1,attic", "1,hall"]);
});

test("day 6: 'sql.state-ttl' makes a count start again", () => {
  const { session, result } = started(`SET 'sql.state-ttl' = '1 min';
    SELECT COUNT(*) AS n FROM visits WHERE guest = 1 GROUP BY guest`);
  session.advance("2m");
  session.execute("INSERT INTO visits VALUES (1, 'cellar', TO_TIMESTAMP_LTZ(200000, 3))");
  expect([...result.changelog.array("n")].slice(-2)).toEqual([3, 1]);
});

test("day 10: LATERAL follows the changes of its left side", () => {
  expect(rowsOf("SELECT * FROM (SELECT DISTINCT(room) FROM visits), LATERAL (SELECT 9)").map(String)).toEqual([
    "hall,9",
    "attic,9",
  ]);
  const { session, result } = started(`CREATE TABLE rooms (name STRING, lit BOOLEAN, PRIMARY KEY (name) NOT ENFORCED);
    INSERT INTO rooms VALUES ('hall', TRUE), ('attic', TRUE);
    SELECT v.* FROM rooms AS r, LATERAL (SELECT * FROM visits AS v WHERE v.room = r.name) AS v WHERE r.lit = TRUE`);
  expect(result.table.numRows()).toBe(4);
  session.execute("INSERT INTO rooms VALUES ('hall', FALSE)");
  expect(result.table.array("room")).toEqual(["attic"]);
});

test("day 15: UNNEST gives the fields of an array of rows", () => {
  const stop = "CAST((guest, room) AS ROW<who INT, place STRING>)";
  const rows = rowsOf(`CREATE VIEW tours AS SELECT ARRAY_AGG(${stop}) AS stops FROM ${MINUTES} ${BY_MINUTE};
    SELECT S.* FROM tours CROSS JOIN UNNEST(tours.stops) AS S(who, place)`);
  expect(rows.map(String)).toEqual(["1,hall", "1,attic", "1,hall"]);
});

test("day 18: EXPLAIN of CREATE TABLE AS shows its plan, and creates nothing", () => {
  const { session, result } = started(`EXPLAIN CREATE TABLE totals (PRIMARY KEY (guest) NOT ENFORCED)
    WITH ('changelog.mode' = 'upsert') AS SELECT guest, COUNT(*) AS n FROM visits GROUP BY guest`);
  expect(JSON.stringify(result.table.objects())).toContain("GROUP BY");
  expect(() => session.execute("SELECT * FROM totals")).toThrow("There is no table `totals`");
});

test("day 21: MAP_FROM_ARRAYS follows counts that change", () => {
  const rows = rowsOf(`SELECT tally['hall'], tally['attic'] FROM (
    SELECT guest, MAP_FROM_ARRAYS(ARRAY_AGG(room), ARRAY_AGG(n)) AS tally
    FROM (SELECT guest, room, COUNT(*) n FROM visits GROUP BY guest, room) GROUP BY guest) WHERE guest = 1`);
  expect(rows).toEqual([[2, 1]]);
});
