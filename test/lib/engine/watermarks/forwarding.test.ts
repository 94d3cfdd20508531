import { expect, test } from "vitest";
import { SeededRandom } from "../../../../lib/engine/log/random.js";
import { sql } from "../../../../lib/index.js";

/** A sort or a window on Confluent's rules of 2026, with a few rows in a few partitions and then silence. */
function scenario(seed: number) {
  const random = new SeededRandom(seed).at(0);
  const session = sql.session({ platform: "confluent-2026" });
  const query =
    random.int(0, 2) === 0
      ? "SELECT k FROM t ORDER BY ts"
      : "SELECT COUNT(*) FROM TABLE(TUMBLE(TABLE t, DESCRIPTOR(ts), INTERVAL '10' SECOND)) GROUP BY window_start, window_end";
  const result = session.execute(`SET 'parallelism.default' = '${random.int(1, 4)}';
    CREATE TABLE t (k INT, ts TIMESTAMP_LTZ(3), WATERMARK FOR ts AS ts - INTERVAL '8' SECOND)
    DISTRIBUTED BY (k) INTO ${random.int(1, 5)} BUCKETS; ${query}`);
  for (let rows = random.int(1, 5); rows > 0; rows--) {
    session.execute(`INSERT INTO t VALUES (${random.int(0, 20)}, TO_TIMESTAMP_LTZ(${random.int(0, 16)}, 0))`);
    session.advance(random.int(0, 6000));
  }
  return { session, result };
}

test("what a silent query says about the clock comes true when idle partitions forward their event time", () => {
  const claims = { clock: 0, rows: 0 };
  for (let seed = 1; seed <= 60; seed++) {
    const { session, result } = scenario(seed);
    const waiting = result.waiting ?? "";
    const enough = /Try session.advance\("(.*)"\)/.exec(waiting);
    const needsRow = /only a newer row|even then a newer row/.test(waiting);
    if (!enough && !needsRow) continue;
    session.advance(enough?.[1] ?? "10m");
    expect(result.table.numRows() > 0, `seed ${seed}: ${waiting}`).toBe(enough !== null);
    claims[enough ? "clock" : "rows"]++;
  }
  expect(Math.min(claims.clock, claims.rows)).toBeGreaterThan(5);
});
