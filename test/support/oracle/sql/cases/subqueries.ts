import { on } from "../case.js";
import { PAIR, UPSERTS } from "../inputs.js";

const where = (condition: string) => `SELECT id FROM t WHERE ${condition}`;
const selected = (value: string) => `SELECT id, ${value} AS x FROM t`;
/** Where one row reaches a join by two paths, Flink leaves their order open. */
const net = { net: true };
const invalid = { invalid: true };

export const CASES = {
  IN: on(PAIR, where("id IN (SELECT v FROM u)")),
  "IN over updates": on(UPSERTS, where("id IN (SELECT id FROM u)")),
  "IN of two columns": on(PAIR, where("(k, id) IN (SELECT k, id FROM u)")),
  "IN of an expression, correlated": on(PAIR, where("id + 1 IN (SELECT id FROM u WHERE u.k = t.k)")),
  "NOT IN": on(PAIR, where("k NOT IN (SELECT k FROM u WHERE id > 2)")),
  "NOT IN, with NULLs on both sides": on(PAIR, where("v NOT IN (SELECT v + 1 FROM u)")),
  "NOT IN over updates": on(UPSERTS, where("id NOT IN (SELECT id FROM u)")),
  EXISTS: on(PAIR, where("EXISTS (SELECT * FROM u WHERE u.k = t.k AND u.v > t.v)")),
  "NOT EXISTS": on(PAIR, where("NOT EXISTS (SELECT 1 FROM u WHERE u.k = t.k AND u.id > t.id) AND id > 0")),
  "EXISTS, not correlated": on(PAIR, where("EXISTS (SELECT 1 FROM u WHERE id > 3)")),
  "NOT EXISTS, not correlated": on(PAIR, where("NOT EXISTS (SELECT 1 FROM u WHERE id > 3)")),
  "EXISTS with time bounds": on(
    PAIR,
    where("EXISTS (SELECT 1 FROM u WHERE u.k = t.k AND u.ts BETWEEN t.ts AND t.ts + INTERVAL '5' SECOND)"),
  ),
  "EXISTS with GROUP BY": on(PAIR, where("EXISTS (SELECT k FROM u WHERE u.k = t.k GROUP BY k HAVING COUNT(*) > 2)")),
  "IN inside IN": on(PAIR, where("k IN (SELECT k FROM u WHERE id IN (SELECT x FROM (VALUES (1), (5)) AS n (x)))")),
  "IN under OR": on(PAIR, where("k = 'c' OR id IN (SELECT v FROM u)"), net),
  "EXISTS under OR": on(PAIR, where("k = 'c' OR EXISTS (SELECT 1 FROM u WHERE u.v = t.id)")),
  "NOT IN under OR": on(PAIR, where("k = 'c' OR id NOT IN (SELECT v FROM u)"), net),
  "IN as a value": on(PAIR, selected("id IN (SELECT v FROM u)"), net),
  "EXISTS as a value": on(PAIR, selected("EXISTS (SELECT 1 FROM u WHERE u.k = t.k)")),
  "a scalar aggregate in WHERE": on(PAIR, where("v > (SELECT AVG(v) FROM u)")),
  "a scalar aggregate as a value": on(PAIR, selected("(SELECT MAX(v) FROM u)")),
  "a correlated aggregate in WHERE": on(PAIR, where("v >= (SELECT MAX(v) FROM u WHERE u.k = t.k)")),
  "a correlated COUNT": on(PAIR, selected("(SELECT COUNT(*) FROM u WHERE u.k = t.k)")),
  "an expression of a correlated COUNT": on(PAIR, selected("(SELECT COUNT(*) + 1 FROM u WHERE u.k = t.k)")),
  "a fraction of a correlated average": on(PAIR, where("v < (SELECT AVG(v) / 2 FROM u WHERE u.k = t.k)")),
  "a COUNT compared with zero": on(PAIR, where("(SELECT COUNT(*) FROM u WHERE u.k = t.k) > 0")),
  "an aggregate correlated by an inequality": on(PAIR, selected("(SELECT SUM(v) FROM u WHERE u.id < t.id)"), net),
  "a scalar subquery of one row": on(PAIR, selected("(SELECT v FROM u WHERE u.id = t.id)")),
  "a scalar subquery with LIMIT": on(PAIR, selected("(SELECT v FROM u ORDER BY v DESC LIMIT 1)")),
  "a scalar subquery of two rows fails": on(PAIR, selected("(SELECT v FROM u)"), { fails: true }),
  "a subquery in HAVING": on(
    PAIR,
    "SELECT k, COUNT(*) AS n FROM t GROUP BY k HAVING COUNT(*) > (SELECT COUNT(*) / 2 FROM u)",
  ),
  "IN in HAVING": on(PAIR, "SELECT k FROM t GROUP BY k HAVING SUM(id) IN (SELECT id FROM u)"),
  "a subquery before GROUP BY": on(PAIR, "SELECT k, COUNT(*) AS n FROM t WHERE id IN (SELECT v FROM u) GROUP BY k"),
  "a subquery in an aggregate": on(PAIR, "SELECT k, SUM(id + (SELECT MAX(id) FROM u)) AS total FROM t GROUP BY k", net),
  "a subquery in ON": on(PAIR, "SELECT t.id, u.v FROM t JOIN u ON t.id = u.id AND u.v > (SELECT 10)"),
  "a subquery in the ON of a left join": on(
    PAIR,
    "SELECT t.id, u.v FROM t LEFT JOIN u ON t.k = u.k AND u.id = (SELECT MAX(id) FROM u)",
    net,
  ),
  "a column of the query two levels out": on(
    PAIR,
    where("EXISTS (SELECT 1 FROM u WHERE u.k = t.k AND EXISTS (SELECT 1 FROM u AS w WHERE w.id = u.id AND w.v = t.v))"),
  ),
  "greater than ALL": on(PAIR, where("id > ALL (SELECT id - 3 FROM u)"), net),
  "less than SOME": on(PAIR, where("v < SOME (SELECT v FROM u)"), net),
  "equal to ANY": on(PAIR, where("id = ANY (SELECT v FROM u)")),
  "a window after IN is refused": on(
    PAIR,
    `WITH w AS (SELECT * FROM t WHERE k IN (SELECT k FROM u))
     SELECT COUNT(*) FROM TABLE(TUMBLE(TABLE w, DESCRIPTOR(ts), INTERVAL '10' SECOND)) GROUP BY window_start, window_end`,
    invalid,
  ),
  "a scalar subquery of two columns is refused": on(PAIR, selected("(SELECT MAX(v), MIN(v) FROM u)"), invalid),
};
