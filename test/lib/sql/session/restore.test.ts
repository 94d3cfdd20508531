import { describe, expect, test } from "vitest";
import { explain, sql, SqlError, type SqlResult, type SqlSession } from "../../../../lib/index.js";

const START = Date.parse("2024-12-08T00:00:00Z");
const events = (name: string, more = "", boundSeconds = 1) =>
  `CREATE TABLE ${name} (k STRING, v INT, ts TIMESTAMP(3), WATERMARK FOR ts AS ts - INTERVAL '${boundSeconds}' SECOND)
   WITH ('connector' = 'kafka', 'topic' = '${name}', 'scan.startup.mode' = 'earliest-offset'${more});`;
const keyed = (name: string, columns: string) => `CREATE TABLE ${name} (${columns}) WITH ('connector' = 'jdbc');`;
const TOTALS = "SELECT k, SUM(v) AS total FROM t GROUP BY k";
const COUNTS =
  "SELECT TUMBLE_START(ts, INTERVAL '10' SECOND) AS w, COUNT(*) AS n FROM t GROUP BY TUMBLE(ts, INTERVAL '10' SECOND)";

const row = (k: string, v: number, seconds = 0) => ({ k, v, ts: START + seconds * 1000 });
const at = (...seconds: number[]) => seconds.map((second) => row("a", 1, second));
const column = ({ table }: SqlResult, name: string) => [...table.array(name)];
const changes = ({ changelog }: SqlResult) =>
  changelog.objects().map(({ emittedAt: _, ...rest }: Record<string, unknown>) => Object.values(rest).join(" "));

/** Starts a statement, feeds `t`, and stops it with a savepoint, from which the next job will start. */
function stopped(script: string, rows: object[], how = "WITH SAVEPOINT") {
  const session = sql.session();
  const first = session.execute(script);
  if (rows.length > 0) session.bind("t", rows);
  session.advance("1s");
  const stop = stopAndPoint(session, first, how);
  return { session, first, stop };
}

function stopAndPoint(session: SqlSession, { jobId }: SqlResult, how = "WITH SAVEPOINT"): SqlResult {
  const stop = session.execute(`STOP JOB '${jobId}' ${how}`);
  session.execute(`SET 'execution.state-recovery.path' = 'savepoint-${jobId}'`);
  return stop;
}

describe("STOP JOB", () => {
  test.each([
    ["", "savepoint-1"],
    [
      "SET 'execution.checkpointing.savepoint-dir' = 's3://b/new/'; SET 'state.savepoints.dir' = '/old';",
      "s3://b/new/savepoint-1",
    ],
    ["SET 'state.savepoints.dir' = '/old';", "/old/savepoint-1"],
  ])("with a savepoint gives its path, and finishes the job: %s", (settings, path) => {
    const { session, stop } = stopped(settings + events("t") + TOTALS, []);
    expect(stop.table.objects()).toEqual([{ "savepoint path": path }]);
    expect(stop.notes.join().includes("Flink cannot take the savepoint")).toBe(settings === "");
    expect(column(session.execute("SHOW JOBS"), "status")).toEqual(["FINISHED"]);
  });

  test("fires the open windows only with a savepoint and a drain", () => {
    const fired = (how: string) => column(stopped(events("t") + COUNTS, at(1, 2), how).first, "n");
    expect(["WITH SAVEPOINT WITH DRAIN", "WITH SAVEPOINT", "WITH DRAIN", ""].map(fired)).toEqual([[2], [], [], []]);
    expect(stopped(events("t") + COUNTS, [], "WITH DRAIN").stop.notes).toEqual([
      expect.stringContaining("would refuse"),
    ]);
  });

  test("says so if the drain's watermark is lost in an idle subtask", () => {
    const drained = (timeout: string) => {
      const script = `SET 'table.exec.source.idle-timeout' = '${timeout}'; ${events("t")} ${COUNTS}`;
      const { first, stop } = stopped(script, at(1, 2), "WITH SAVEPOINT WITH DRAIN");
      return [column(first, "n"), stop.notes.join().includes("did not reach")];
    };
    expect(drained("1ms")).toEqual([[], true]);
    expect(drained("1h")).toEqual([[2], false]);
  });

  test("with a savepoint commits an exactly-once sink at once", () => {
    const sink = events(
      "out",
      ", 'sink.delivery-guarantee' = 'exactly-once', 'properties.isolation.level' = 'read_committed'",
    );
    const session = sql.session();
    const reader = session.execute(
      `SET 'execution.checkpointing.interval' = '1h'; ${events("t")} ${sink} SELECT v FROM out`,
    );
    const writer = session.execute("INSERT INTO out SELECT * FROM t");
    session.bind("t", [row("a", 7)]);
    expect(column(reader, "v")).toEqual([]);
    stopAndPoint(session, writer);
    expect(column(reader, "v")).toEqual([7]);
  });
});

describe("a job that starts from a savepoint", () => {
  test("goes on from its offsets and state, whatever the startup mode, and leaves the stopped job as it was", () => {
    const { session, first } = stopped(events("t") + TOTALS, [row("a", 1), row("a", 2)]);
    const before = [changes(first), first.run.records.objects(), first.run.operators.objects(), first.run.info];
    session.bind("t", [row("a", 4)]);
    session.advance("5s");
    const second = session.execute(`ALTER TABLE t SET ('scan.startup.mode' = 'latest-offset'); ${TOTALS}`);
    expect(changes(second)).toEqual(["-U a 3", "+U a 7"]);
    expect([...second.run.records.array("offset")]).toEqual([2]);
    expect(second.run.info.restarts).toMatchObject([{ from: "savepoint", at: START + 1000, resumedAt: START + 6000 }]);
    expect([changes(first), first.run.records.objects(), first.run.operators.objects(), first.run.info]).toEqual(
      before,
    );
  });

  test("changes no table of the stopped job's run, though that is first read afterwards", () => {
    const { session, first } = stopped(events("t") + COUNTS, at(1, 2));
    session.execute(COUNTS);
    session.bind("t", at(3, 30));
    session.advance("1s");
    expect([[...first.run.pending.array("count")], first.run.windows.numRows()]).toEqual([[2], 0]);
  });

  test("does not read what the stopped job's startup mode skipped", () => {
    const session = sql.session();
    session.execute(events("t").replace("earliest", "latest"));
    session.bind("t", [row("a", 1)]);
    stopAndPoint(session, session.execute(TOTALS));
    session.bind("t", [row("a", 2)]);
    expect(changes(session.execute(TOTALS))).toEqual(["+I a 2"]);
  });

  test("keeps its timers under another parallelism, bound and idle timeout", () => {
    const { session } = stopped(events("t", "", 30) + COUNTS, at(1, 2, 15));
    const second = session.execute(`SET 'parallelism.default' = '3'; SET 'table.exec.source.idle-timeout' = '1s';
      DROP TABLE t; ${events("t")} ${COUNTS}`);
    session.bind("t", at(16));
    session.advance("3s");
    expect(column(second, "n")).toEqual([2]);
    expect(second.run.info.sources[0]).toMatchObject({ parallelism: 3, bound: 1000 });
  });

  test("has no watermark, so a straggler overwrites a window's count in an upsert sink", () => {
    const insert = `INSERT INTO counts ${COUNTS}`;
    const sink = keyed("counts", "w TIMESTAMP(3) PRIMARY KEY NOT ENFORCED, n BIGINT");
    const { session, first } = stopped(events("t") + sink + insert, at(1, 2, 3, 11, 12, 25));
    session.bind("t", at(4, 26));
    const second = session.execute(insert);
    session.advance("1s");
    expect([column(first, "n"), column(second, "n"), [...second.changelog.array("n")]]).toEqual([[3, 2], [1, 2], [1]]);
    expect(column(session.execute("RESET 'execution.state-recovery.path'; SELECT n FROM counts"), "n").sort()).toEqual([
      1, 2,
    ]);
  });

  test("may be one of several, each with the same state, though two tables were fed in turn within a millisecond", () => {
    const onEvent = ", 'scan.watermark.emit.strategy' = 'on-event'";
    const last = "SELECT LAST_VALUE(v) AS v, COUNT(*) AS n FROM (SELECT * FROM t UNION ALL SELECT * FROM u)";
    const session = sql.session();
    const first = session.execute(events("t", onEvent) + events("u", onEvent) + last);
    session.bind("u", [row("a", 1)]);
    session.bind("t", [row("a", 2)]);
    stopAndPoint(session, first);
    session.bind("t", [row("a", 3)]);
    const restored = [1, 2, 3].map(() => changes(session.execute(last)));
    expect(restored).toEqual(Array(3).fill(["-U 2 2", "+U 3 3"]));
  });

  test("can be stopped and restored in its turn, and datagen's sequence goes on at any parallelism", () => {
    const query = "SELECT id FROM g";
    const { session, first } = stopped(
      `CREATE TABLE g (id INT) WITH ('connector' = 'datagen', 'rows-per-second' = '2',
        'fields.id.kind' = 'sequence', 'fields.id.start' = '1', 'fields.id.end' = '8'); ${query}`,
      [],
    );
    session.advance("1m");
    const second = session.execute(`SET 'parallelism.default' = '2'; ${query}`);
    session.advance("1s");
    stopAndPoint(session, second);
    const third = session.execute(query);
    session.advance("1m");
    expect([first, second, third].map((job) => column(job, "id"))).toEqual([
      [1, 2, 3],
      [4, 5, 6],
      [7, 8],
    ]);
    expect(column(session.execute("SHOW JOBS"), "status")).toEqual(Array(3).fill("FINISHED"));
  });

  test("reads neither a file nor VALUES again, and keeps the rows that they gave to a join", () => {
    const session = sql.session();
    session.execute(`${events("t")} CREATE TABLE names (k STRING, name STRING) WITH ('connector' = 'filesystem')`);
    session.bind("names", [{ k: "a", name: "Ada" }]);
    const query =
      "SELECT name, v, x FROM t JOIN names ON t.k = names.k JOIN (VALUES ('a', 9), ('b', 8)) AS w (k, x) ON t.k = w.k";
    stopAndPoint(session, session.execute(query));
    session.bind("names", [{ k: "a", name: "Too late" }]);
    session.bind("t", [row("a", 1)]);
    expect(changes(session.execute(query))).toEqual(["+I Ada 1 9"]);
  });

  test("takes no new snapshot of a CDC table", () => {
    const table = "CREATE TABLE t (k STRING PRIMARY KEY NOT ENFORCED, v INT) WITH ('connector' = 'mysql-cdc');";
    const query = "SELECT SUM(v) AS total FROM t";
    const { session } = stopped(table + query, [
      { k: "a", v: 1 },
      { k: "b", v: 2 },
    ]);
    session.bind("t", [{ k: "a", v: 5 }]);
    const second = session.execute(query);
    expect([column(second, "total"), second.run.records.numRows()]).toEqual([[7], 2]);
    expect(second.notes.join()).not.toContain("snapshot");
  });

  test("keeps the rows of the sink's upsert materializer, for each job that starts from it", () => {
    const insert = `INSERT INTO holders SELECT total, k FROM (${TOTALS})`;
    const sink = keyed("holders", "total INT PRIMARY KEY NOT ENFORCED, k STRING");
    const { session } = stopped(events("t") + sink + insert, [row("a", 1), row("b", 1)]);
    session.bind("t", [row("b", 1)]);
    expect([1, 2].map(() => changes(session.execute(insert)))).toEqual(Array(2).fill(["+U 1 a", "+I 2 b"]));
  });

  test("can be run again by explain, from the same state", () => {
    const { session } = stopped(events("t") + COUNTS, at(1, 2));
    const second = session.execute(COUNTS);
    for (let seconds = 10; seconds < 200; seconds += 10) {
      session.bind("t", at(seconds + 2));
      session.advance("5s");
      session.bind("t", at(seconds - 1));
      session.advance("5s");
    }
    const { fix } = explain(second.run).find(({ cause }) => cause === "aggressive-strategy") ?? {};
    expect(column(second, "n")[0]).toBe(2);
    expect([fix?.before.dropped, fix?.after.dropped, fix?.after.results]).toEqual([19, 0, 18]);
  });

  test.each(["execution.savepoint.path", "execution.state-recovery.path"])(
    "that we never took runs, with a note: %s",
    (key) => {
      const { session } = stopped(events("t") + TOTALS, [row("a", 1)]);
      const job = session.execute(`RESET; SET '${key}' = 's3://prod/savepoint-4c1f2a-9e7d'; ${TOTALS}`);
      expect(changes(job)).toEqual(["+I a 1"]);
      expect(job.notes).toContainEqual(
        expect.stringMatching(/No job .* 's3:.*no state.*The session has savepoint-1\./),
      );
      expect(changes(session.execute(`SET '${key}' = 'file:/anywhere/savepoint-1/_metadata'; ${TOTALS}`))).toEqual([]);
    },
  );
});

describe("a plan that does not match the savepoint", () => {
  const IGNORE = "SET 'execution.state-recovery.ignore-unclaimed-state' = 'true';";

  test.each([
    ["SELECT * FROM t", "the state of the GROUP BY on t."],
    ["SELECT k, SUM(v) AS total FROM u GROUP BY k", "the state of the source `t`."],
    ["SELECT k, MAX(v) AS total FROM t GROUP BY k", "kept SUM as INT by a key of STRING and would now keep MAX as INT"],
    ["SELECT k, SUM(v) AS total FROM t GROUP BY k, ts", "would now keep SUM as INT by a key of STRING, TIMESTAMP(3)"],
    ["INSERT INTO u VALUES ('a', 1, NULL)", "RESET 'execution.state-recovery.path'"],
  ])("is refused, and starts no job, unless the state may be left behind: %s", (statement, message) => {
    const { session } = stopped(events("t") + events("u") + TOTALS, [row("a", 1)]);
    expect(() => session.execute(statement)).toThrow(SqlError);
    expect(() => session.execute(statement)).toThrow(message);
    expect(session.execute("SHOW JOBS").table.numRows()).toBe(1);
    expect(session.execute(IGNORE + statement).notes).toContainEqual(expect.stringContaining("is left behind"));
  });

  test("a filter and an alias may change", () => {
    const { session } = stopped(events("t") + TOTALS, [row("a", 1)]);
    session.bind("t", [row("a", 2), row("a", -9)]);
    expect(changes(session.execute("SELECT k, SUM(v) AS s FROM t WHERE v > 0 GROUP BY k"))).toEqual([
      "-U a 1",
      "+U a 3",
    ]);
  });

  test("a join does not take the rows of one side for the other's", () => {
    const join = (from: string) => `SELECT t.v, u.v AS w FROM ${from} ON t.k = u.k`;
    const { session } = stopped(events("t") + events("u") + join("t JOIN u"), [row("a", 1)]);
    expect(() => session.execute(join("u JOIN t"))).toThrow("the state of the regular join of t and u");
  });

  test("an aggregate that gains an alias keeps its own accumulator", () => {
    const query = (alias: string) => `SELECT COUNT(*), SUM(v) ${alias} FROM t`;
    const { session } = stopped(events("t") + query(""), [row("a", 5)]);
    session.bind("t", [row("a", 2)]);
    expect(changes(session.execute(query("AS s")))).toEqual(["-U 1 5", "+U 2 7"]);
  });

  test("what is left of a statement set keeps its own state, and a new INSERT starts with none", () => {
    const insert = (name: string, value: string) => `INSERT INTO ${name} SELECT k, SUM(${value}) FROM t GROUP BY k;`;
    const set = (...inserts: string[]) => `EXECUTE STATEMENT SET BEGIN ${inserts.join(" ")} END`;
    const sinks = ["once", "tenfold"].map((name) => keyed(name, "k STRING PRIMARY KEY NOT ENFORCED, total INT"));
    const { session } = stopped(events("t") + sinks.join("") + set(insert("once", "v"), insert("tenfold", "v * 10")), [
      row("a", 1),
    ]);
    session.bind("t", [row("a", 2)]);
    expect(column(session.execute(IGNORE + insert("tenfold", "v * 10")), "total")).toEqual([30]);
    const grown = session.execute(
      keyed("added", "k STRING PRIMARY KEY NOT ENFORCED, total INT") +
        set(insert("added", "v"), insert("once", "v"), insert("tenfold", "v * 10")),
    );
    expect(grown.sinks.map(({ table }) => table.get("total", 0))).toEqual([2, 3, 30]);
    expect(grown.notes).toContainEqual(expect.stringContaining("has no state for the GROUP BY on t"));
  });

  test("EXPLAIN and a view pay it no heed", () => {
    const { session } = stopped(events("t") + TOTALS, []);
    expect(session.execute("CREATE VIEW w AS SELECT * FROM t; EXPLAIN SELECT * FROM w").notes).toEqual([]);
  });
});
