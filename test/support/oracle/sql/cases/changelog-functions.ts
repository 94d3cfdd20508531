import { after, on, type SqlCase } from "../case.js";
import { EVENTS, UPSERTS } from "../inputs.js";

const COUNTS = after(EVENTS, "CREATE VIEW counts AS SELECT k, COUNT(*) AS n FROM t WHERE id < 5 GROUP BY k");
const CODED = after(
  EVENTS,
  "CREATE VIEW coded AS SELECT k, CASE WHEN id < 2 THEN 'c' WHEN id = 2 THEN 'r' ELSE 'd' END AS code FROM t WHERE id < 5",
);
const PLAIN = after(EVENTS, "CREATE VIEW plain AS SELECT * FROM TO_CHANGELOG(input => TABLE t)");

export const CASES: Record<string, SqlCase> = {
  "TO_CHANGELOG of an aggregate": on(COUNTS, "SELECT * FROM TO_CHANGELOG(input => TABLE counts)"),
  "TO_CHANGELOG of an upsert table": on(UPSERTS, "SELECT op, k, id FROM TABLE(TO_CHANGELOG(input => TABLE u))"),
  "TO_CHANGELOG leaves out the kinds that have no code": on(
    COUNTS,
    "SELECT c.* FROM TO_CHANGELOG(input => TABLE counts, op => DESCRIPTOR(code), op_mapping => MAP['INSERT, UPDATE_AFTER', 'put']) c",
  ),
  "TO_CHANGELOG with arguments by position": on(COUNTS, "SELECT * FROM TO_CHANGELOG(TABLE counts, DESCRIPTOR(code))"),
  "TO_CHANGELOG twice": on(PLAIN, "SELECT * FROM TO_CHANGELOG(input => TABLE plain) WHERE id = 0", { invalid: true }),
  "TO_CHANGELOG with a kind that has two codes": on(
    COUNTS,
    "SELECT * FROM TO_CHANGELOG(input => TABLE counts, op_mapping => MAP['INSERT, DELETE', 'a', 'DELETE', 'b'])",
    { invalid: true },
  ),
  "a window after TO_CHANGELOG": on(
    PLAIN,
    "SELECT window_end, COUNT(*) AS n FROM TABLE(TUMBLE(TABLE plain, DESCRIPTOR(ts), INTERVAL '10' SECOND)) GROUP BY window_start, window_end",
  ),
  "OVER after TO_CHANGELOG": on(
    PLAIN,
    "SELECT id, LAG(id) OVER (PARTITION BY k ORDER BY ts) AS previous FROM plain WHERE id < 8",
  ),
  "FROM_CHANGELOG with codes of its own": on(
    CODED,
    "SELECT k, COUNT(*) AS n FROM FROM_CHANGELOG(input => TABLE coded, op => DESCRIPTOR(code), op_mapping => MAP['c, r', 'INSERT', 'd', 'DELETE']) GROUP BY k",
  ),
  "FROM_CHANGELOG undoes TO_CHANGELOG": on(
    after(COUNTS, "CREATE VIEW changes AS SELECT * FROM TO_CHANGELOG(input => TABLE counts)"),
    "SELECT * FROM FROM_CHANGELOG(input => TABLE changes)",
  ),
  "FROM_CHANGELOG fails on an unknown code": on(
    CODED,
    "SELECT * FROM FROM_CHANGELOG(input => TABLE coded, op => DESCRIPTOR(code))",
    { fails: true },
  ),
  "FROM_CHANGELOG of updating input": on(
    COUNTS,
    "SELECT * FROM FROM_CHANGELOG(input => TABLE counts, op => DESCRIPTOR(k))",
    {
      invalid: true,
    },
  ),
  "FROM_CHANGELOG with upserts": on(
    CODED,
    "SELECT * FROM FROM_CHANGELOG(input => TABLE coded, op => DESCRIPTOR(code), op_mapping => MAP['c', 'UPDATE_AFTER'])",
    { invalid: true },
  ),
};
