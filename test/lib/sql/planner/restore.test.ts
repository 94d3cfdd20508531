import { expect, test } from "vitest";
import { sql } from "../../../../lib/index.js";

const START_MS = 1e12;

/** Runs one query on a row, and another from its savepoint on a second row. Returns both changelogs. */
function restored(before: string, after: string, settings = "") {
  const session = sql.session({ start: START_MS });
  session.execute(`${settings} CREATE TABLE t (k STRING, v INT, ts TIMESTAMP(3), WATERMARK FOR ts AS ts)
    WITH ('connector' = 'kafka', 'scan.startup.mode' = 'earliest-offset')`);
  const insert = (v: number) => {
    session.execute(`INSERT INTO t VALUES ('a', ${v}, TIMESTAMP '2024-01-01 00:00:0${v}')`);
    session.advance("1s");
  };
  const first = session.execute(before);
  insert(1);
  const stopped = session.execute(`STOP JOB '${first.jobId}' WITH SAVEPOINT`);
  session.execute(`SET 'execution.state-recovery.path' = '${stopped.table.get("savepoint path", 0)}'`);
  const second = session.execute(after);
  session.execute("RESET 'execution.state-recovery.path'");
  insert(2);
  return [first.changelog, second.changelog];
}

const EARLY = "SET 'table.exec.emit.early-fire.enabled' = 'true'; SET 'table.exec.emit.early-fire.delay' = '0s';";

test.each([
  ["k", ""],
  ["k, TUMBLE(ts, INTERVAL '1' MINUTE)", EARLY],
])("an aggregate by %s that is renamed takes back the value it sent before the restore", (keys, settings) => {
  const query = (name: string) => `SELECT k, SUM(v) AS ${name} FROM t GROUP BY ${keys}`;
  const [, changelog] = restored(query("total"), query("s"), settings);
  expect(changelog.objects().map(({ op, s }) => [op, s])).toEqual([
    ["-U", 1],
    ["+U", 3],
  ]);
});

test("an aggregate that is given its first name keeps its own accumulator", () => {
  const [, changelog] = restored("SELECT SUM(v), SUM(10 * v) FROM t", "SELECT SUM(v), SUM(10 * v) AS tens FROM t");
  expect(changelog.array("tens")).toEqual([10, 30]);
});

test("after a restore, UUID gives new values and a seeded RAND starts again", () => {
  const query = "SELECT UUID() AS id, RAND(7) AS seeded FROM t";
  const [before, after] = restored(query, query).map((changelog) => changelog.object(0));
  expect(after.id).not.toBe(before.id);
  expect(after.seeded).toBe(before.seeded);
});
