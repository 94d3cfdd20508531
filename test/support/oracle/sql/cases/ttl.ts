import { after, on, type Input } from "../case.js";
import { columns, input, mixed, oneByOne, topic } from "../inputs.js";

// Pauses shorter than the TTL of 4 s, as long as it, between it and the 6 s of Flink's cleanup timers, and longer.
const PAUSES_MS = [1000, 1000, 4000, 1000, 5000, 1000, 1000, 9000, 1000, 2000, 1000, 20_000];
const STEPS = oneByOne(mixed()).map((step, at) => ({ ...step, lastsMs: PAUSES_MS.at(at) ?? 1000 }));
const expiring = (source: Input) => after(source, "SET 'table.exec.state.ttl' = '4s'");
const FOR_EVER = input([topic("t", `${columns()}, pt AS PROCTIME()`)], STEPS);
const EVENTS = expiring(FOR_EVER);
const UPSERTS = input(
  [topic("t", `${columns()}, PRIMARY KEY (k) NOT ENFORCED`).replace("'kafka'", "'upsert-kafka'")],
  STEPS,
);

const top = (order: string, limit = 1) =>
  `SELECT k, id FROM (SELECT *, ROW_NUMBER() OVER (PARTITION BY k ORDER BY ${order}) AS r FROM t) WHERE r <= ${limit}`;
const over = (window: string) => `SELECT id, COUNT(*) OVER (PARTITION BY k ORDER BY ${window}) AS n FROM t`;
const TOTALS = "k, COUNT(*) AS n FROM t GROUP BY k";

export const CASES = {
  "GROUP BY": on(EVENTS, `SELECT ${TOTALS}`),
  "GROUP BY sends a result that has not changed": on(EVENTS, "SELECT k, MIN(id) AS least FROM t GROUP BY k"),
  "each value of a COUNT DISTINCT expires by itself": on(
    expiring(input(FOR_EVER.setup, oneByOne(mixed()))),
    "SELECT COUNT(DISTINCT k) AS n FROM t",
  ),
  "GROUP BY, with a hint": on(FOR_EVER, `SELECT /*+ STATE_TTL('t' = '4s') */ ${TOTALS}`),
  "a hint beats the setting": on(EVENTS, "SELECT /*+ STATE_TTL('e' = '0s') */ k, COUNT(*) AS n FROM t AS e GROUP BY k"),
  "a retraction that finds no state": on(
    FOR_EVER,
    `SELECT /*+ STATE_TTL('g' = '3s') */ n > 2 AS many, COUNT(*) AS keys FROM (SELECT ${TOTALS}) AS g GROUP BY n > 2`,
  ),
  "the last row by event time": on(EVENTS, top("ts DESC")),
  "the first row by event time": on(EVENTS, top("ts")),
  "the last row to arrive": on(EVENTS, top("pt DESC")),
  "the first row to arrive": on(EVENTS, top("pt")),
  upserts: on(expiring(UPSERTS), "SELECT k, id FROM t"),
  "OVER in event time": on(EVENTS, over("ts")),
  "OVER ROWS in event time": on(EVENTS, over("ts ROWS 3 PRECEDING")),
  "OVER RANGE has no TTL": on(EVENTS, over("ts RANGE INTERVAL '1' MINUTE PRECEDING")),
  "OVER on processing time": on(EVENTS, over("pt")),
  "OVER ROWS on processing time": on(EVENTS, over("pt ROWS 3 PRECEDING")),
  "OVER by value": on(EVENTS, over("id")),
  "the first two rows to arrive": on(EVENTS, top("pt", 2)),
  "a window has no TTL": on(EVENTS, "SELECT COUNT(*) AS n FROM t GROUP BY TUMBLE(ts, INTERVAL '1' MINUTE)"),
};
