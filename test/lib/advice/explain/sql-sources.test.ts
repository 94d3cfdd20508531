import { expect, test } from "vitest";
import { explain, sql, stream } from "../../../../lib/index.js";

const START = Date.parse("2024-12-08T00:00:00Z");
const WINDOWS =
  "SELECT COUNT(*) FROM TABLE(TUMBLE(TABLE t, DESCRIPTOR(ts), INTERVAL '10' SECOND)) GROUP BY window_start, window_end";

/** Runs `query` for two minutes on a table that gets a row a second. `timeOf` gives the nth row's event time. */
function runOn(connector: string, timeOf: (n: number) => number | null, query = WINDOWS, settings = "") {
  const session = sql.session();
  session.execute(`${settings} CREATE TABLE t (ms BIGINT, ts AS TO_TIMESTAMP_LTZ(ms, 3), WATERMARK FOR ts AS ts - INTERVAL '1' SECOND)
    WITH ('connector' = '${connector}')`);
  const rows = Array.from({ length: 120 }, (_, n) => ({ ms: timeOf(n), at: START + n * 1000, p: n % 2 }));
  session.bind("t", stream.from(rows, { eventTime: "at", partition: "p" }));
  const result = session.execute(query);
  session.advance("2m");
  return result.run;
}

const inOrder = (n: number) => START + n * 1000;

test("a watermark interval of zero is the one cause of its silence, and the usual interval is the fix", () => {
  const run = runOn("kafka", inOrder, WINDOWS, "SET 'pipeline.auto-watermark-interval' = '0';");
  const code = { flinkSql: "SET 'pipeline.auto-watermark-interval' = '200 ms';" };
  expect(explain(run)).toMatchObject([{ cause: "no-emission", fix: { code, after: { results: 11 } } }]);
});

test("a connector that mixes its partitions gets a bound as its fix, since SQL cannot move its watermarks", () => {
  const run = runOn("kinesis", (n) => inOrder(n) - (n % 2) * 20_000);
  expect(explain(run)).toMatchObject([
    { cause: "watermark-after-source", fix: { setting: expect.stringMatching(/^a bound/), after: { late: 0 } } },
  ]);
});

test("a NULL rowtime is not taken for a timestamp from the future", () => {
  // The clock of the records is ahead all along, and leaps once.
  const timeOf = (n: number) => (n === 100 ? null : inOrder(n) + (n < 60 ? 1 : 2) * 3_600_000);
  const causes = explain(runOn("kafka", timeOf, "SELECT ms FROM t"), { tryFixes: false }).map(({ cause }) => cause);
  expect(causes).not.toContain("future-timestamp");
});

test("a change that lets in a row on which the job fails is no fix", () => {
  const session = sql.session();
  const query =
    session.execute(`CREATE TABLE t (s STRING, ts TIMESTAMP_LTZ(3), WATERMARK FOR ts AS ts) WITH ('connector' = 'kafka');
    SELECT CAST(s AS INT) FROM (SELECT MAX(s) AS s FROM TABLE(TUMBLE(TABLE t, DESCRIPTOR(ts), INTERVAL '10' SECOND))
    GROUP BY window_start, window_end)`);
  for (const row of ["'1', TO_TIMESTAMP_LTZ(11, 0)", "'x', TO_TIMESTAMP_LTZ(9, 0)", "'2', TO_TIMESTAMP_LTZ(60, 0)"]) {
    session.execute(`INSERT INTO t VALUES (${row})`);
    session.advance("1s");
  }
  expect(explain(query.run)).toMatchObject([{ cause: "aggressive-strategy", fix: null }]);
});

test("a batch job has no fault in its watermarks, however far apart its partitions are", () => {
  const rows = Array.from({ length: 120 }, (_, n) => ({ ts: inOrder(n) - (n % 2) * 90_000, at: inOrder(n), p: n % 2 }));
  const { run, table } = sql.replay(
    `SET 'execution.runtime-mode' = 'batch';
    CREATE TABLE t (ts TIMESTAMP_LTZ(3), WATERMARK FOR ts AS ts) WITH ('connector' = 'filesystem', 'format' = 'json'); ${WINDOWS}`,
    { data: { t: stream.from(rows, { eventTime: "ts", arrivalTime: "at", partition: "p" }) } },
  );
  expect(table.numRows()).toBeGreaterThan(0);
  expect(explain(run)).toEqual([]);
});
