import { after, on, type Input } from "../case.js";
import { columns, EVENTS, input, mixed, oneByOne, PAIR, records, topic, UPSERTS } from "../inputs.js";

const s = (seconds: number) => `INTERVAL '${seconds}' SECOND`;
const batched = (source: Input, latency = "3s", size = 100, ...more: string[]) =>
  after(
    source,
    "SET 'table.exec.mini-batch.enabled' = 'true'",
    `SET 'table.exec.mini-batch.allow-latency' = '${latency}'`,
    `SET 'table.exec.mini-batch.size' = '${size}'`,
    ...more,
  );
const CLOCKED = input([topic("t", `${columns()}, pt AS PROCTIME()`)], oneByOne(mixed()));
/** Event times near the clock. */
const NEAR = [1, 0, 7, 2, 5, 1, 4, 9].map((second) => `a 2024-12-08T00:00:0${second}`);
const PUNCTUAL = input([topic("t", columns())], oneByOne(records(NEAR.join())));
const TUMBLE = `TABLE(TUMBLE(TABLE t, DESCRIPTOR(ts), ${s(10)}))`;
const WINDOWS = `SELECT k, window_end, COUNT(*) AS n FROM ${TUMBLE} GROUP BY k, window_start, window_end`;
const TOTALS = "SELECT k, COUNT(*) AS n, SUM(v) AS total FROM t GROUP BY k";
const one = (order: string) =>
  `SELECT k, id FROM (SELECT *, ROW_NUMBER() OVER (PARTITION BY k ORDER BY ${order}) AS r FROM t) WHERE r = 1`;

export const CASES = {
  "CURRENT_WATERMARK is the clock in a job that only projects": on(
    batched(EVENTS),
    "SELECT id, CURRENT_WATERMARK(ts) AS w FROM t",
  ),
  "a window whose end is the end of a batch": on(batched(EVENTS, "5s"), WINDOWS),
  "a window waits for the end of the batch": on(batched(EVENTS, "30s"), WINDOWS),
  "a group window has no batches": on(
    batched(EVENTS, "30s"),
    `SELECT k, COUNT(*) AS n FROM t GROUP BY k, TUMBLE(ts, ${s(10)})`,
  ),
  "OVER waits for the end of the batch": on(
    batched(EVENTS, "7s"),
    "SELECT id, COUNT(*) OVER (PARTITION BY k ORDER BY ts) AS n FROM t",
  ),
  "ORDER BY is given the clock": on(batched(PUNCTUAL), "SELECT id FROM t ORDER BY ts"),
  "CURRENT_WATERMARK is the clock before a GROUP BY": on(
    batched(EVENTS),
    "SELECT k, MAX(CURRENT_WATERMARK(ts)) AS w FROM t GROUP BY k",
  ),
  "GROUP BY, by the clock": on(batched(EVENTS), TOTALS),
  "GROUP BY in two phases, with full batches": on(batched(EVENTS, "1h", 3), "SELECT COUNT(*) AS n FROM t"),
  "GROUP BY in one phase, with full batches": on(
    batched(EVENTS, "1h", 3, "SET 'table.optimizer.agg-phase-strategy' = 'ONE_PHASE'"),
    TOTALS,
  ),
  "GROUP BY over GROUP BY": on(batched(EVENTS), `SELECT n, COUNT(*) AS keys FROM (${TOTALS}) GROUP BY n`),
  "GROUP BY after a window, by the watermark": on(
    batched(EVENTS),
    `SELECT k, SUM(n) AS n FROM (${WINDOWS}) GROUP BY k`,
  ),
  "GROUP BY after a table function, by the watermark": on(
    batched(EVENTS),
    `SELECT window_end, COUNT(*) AS n FROM ${TUMBLE} GROUP BY window_end`,
  ),
  "the last row by event time": on(batched(EVENTS, "7s"), one("ts DESC")),
  "the last row by event time, compacted": on(
    batched(EVENTS, "7s", 100, "SET 'table.exec.deduplicate.mini-batch.compact-changes-enabled' = 'true'"),
    one("ts DESC"),
  ),
  "the first row by event time": on(batched(EVENTS, "7s"), one("ts")),
  "the last row to arrive": on(batched(CLOCKED), one("pt DESC")),
  "the first row to arrive": on(batched(CLOCKED), one("pt")),
  "Top-N has no batches": on(batched(EVENTS), one("v DESC")),
  upserts: on(batched(UPSERTS, "7s"), "SELECT k, v FROM u"),
  "a regular join": on(batched(PAIR, "5s"), "SELECT t.id, u.id AS other FROM t JOIN u ON t.k = u.k"),
  "a left join": on(batched(PAIR, "5s"), "SELECT t.id, u.id AS other FROM t LEFT JOIN u ON t.k = u.k"),
  "an interval join": on(
    batched(PAIR, "20s"),
    `SELECT t.id, u.id AS other FROM t LEFT JOIN u ON t.k = u.k AND u.ts BETWEEN t.ts - ${s(2)} AND t.ts + ${s(2)}`,
  ),
  "no latency": on(after(EVENTS, "SET 'table.exec.mini-batch.enabled' = 'true'"), TOTALS, { invalid: true }),
};
