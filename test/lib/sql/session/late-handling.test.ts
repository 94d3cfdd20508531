import { describe, expect, test } from "vitest";
import { explain, sql, type SqlSession } from "../../../../lib/index.js";

const table = (name: string, options = "WITH ('late-handling.mode' = 'filter')") =>
  `CREATE TABLE ${name} (n INT, ts TIMESTAMP(3), WATERMARK FOR ts AS ts) DISTRIBUTED INTO 1 BUCKETS ${options};`;
const PER_MINUTE =
  "SELECT COUNT(*) AS n FROM TABLE(TUMBLE(TABLE t, DESCRIPTOR(ts), INTERVAL '1' MINUTE)) GROUP BY window_start, window_end";

function sessionWith(ddl = table("t")): SqlSession {
  const session = sql.session({ platform: "confluent-2026" });
  session.execute(ddl);
  return session;
}

/** Row 2 is late, though its minute is still open, and row 3 closes that minute. */
function feed(session: SqlSession): void {
  ["00:30", "00:10", "01:30"].forEach((time, i) => {
    session.execute(`INSERT INTO t VALUES (${i + 1}, TIMESTAMP '2024-12-08 00:${time}')`);
    session.advance("1s");
  });
}

function fed(query: string, ddl?: string) {
  const session = sessionWith(ddl);
  const result = session.execute(query);
  feed(session);
  return result;
}

describe("'late-handling.mode'", () => {
  test("passes late rows through by default, and filters them even from a window that is open", () => {
    expect(fed(PER_MINUTE, table("t", "")).table.array("n")).toEqual([2]);
    expect(fed(PER_MINUTE, table("t", "WITH ('late-handling.mode' = 'pass-through')")).table.array("n")).toEqual([2]);
    expect(fed(PER_MINUTE).table.array("n")).toEqual([1]);
  });

  test("counts what it filters against itself, and not against the window", () => {
    const { run, notes } = fed(PER_MINUTE);
    expect(run.dropped.array("n")).toEqual([2]);
    const dropping = (run.operators.objects() as { dropped: number }[]).filter(({ dropped }) => dropped > 0);
    expect(dropping).toMatchObject([{ name: "late filter on t", recordsIn: 3, recordsOut: 2, late: 1, dropped: 1 }]);
    expect(notes).toContainEqual(expect.stringContaining("`t$late` has them"));
  });

  test("is what explain blames for the loss", () => {
    const { run } = fed(PER_MINUTE);
    const blame = "`t` has 'late-handling.mode' = 'filter'";
    expect(explain.record(run, 1)).toContain(blame);
    expect(explain.record(run, 1)).not.toContain("already closed");
    const [finding] = explain(run);
    expect(finding).toMatchObject({ cause: "aggressive-strategy", fix: { after: { dropped: 0 } } });
    expect(finding.message).toContain(blame);
  });

  test("is blamed too where the next operator has no watermark yet", () => {
    const { run } = fed("SELECT t.n FROM t JOIN u ON t.n = u.n", table("t") + table("u", ""));
    expect(explain.record(run, 1)).toContain("It was late in the subtask that read it");
    expect(explain(run).map(({ cause }) => cause)).toContain("aggressive-strategy");
  });

  test("filters each row once in a job that reads the table twice", () => {
    const { table, run } = fed("SELECT n FROM t UNION ALL SELECT n FROM t");
    expect(table.array("n")).toEqual([1, 1, 3, 3]);
    expect([...run.operators.array("dropped")].filter(Boolean)).toEqual([1]);
  });

  test("applies to the statements that start after ALTER TABLE, and a hint overrides it", () => {
    const session = sessionWith(table("t", ""));
    const before = session.execute("SELECT n FROM t");
    const after = session.execute("ALTER TABLE t SET ('late-handling.mode' = 'filter'); SELECT n FROM t");
    const hinted = session.execute("SELECT n FROM t /*+ OPTIONS('late-handling.mode' = 'pass-through') */");
    feed(session);
    expect([before, after, hinted].map(({ table }) => table.numRows())).toEqual([3, 2, 3]);
  });

  test("names its values when it is given another", () => {
    expect(() => sessionWith(table("t", "WITH ('late-handling.mode' = 'drop')"))).toThrow(/pass-through.*filter/);
  });

  test("filters nothing on a Kafka table of Apache Flink, and says so", () => {
    const session = sql.session();
    const options = "WITH ('connector' = 'kafka', 'topic' = 't', 'late-handling.mode' = 'filter')";
    const query = session.execute(`${table("t", options)} SELECT n FROM t`);
    feed(session);
    expect(query.table.numRows()).toBe(3);
    expect(query.notes).toContainEqual(expect.stringContaining("is Confluent's"));
  });
});

describe("the $late table", () => {
  test("has the table's columns, and the rows that the table lacks", () => {
    const { table, run } = fed("SELECT * FROM `t$late`");
    expect(table.objects()).toEqual([{ n: 2, ts: Date.parse("2024-12-08T00:00:10Z") }]);
    expect(run.dropped.numRows()).toBe(0);
  });

  test("shares the table's source in one job, so the two hold every row once", () => {
    const { table, run } = fed("SELECT n FROM t UNION ALL SELECT -n FROM t$late");
    expect(table.array("n")).toEqual([1, -2, 3]);
    expect(run.info.sources).toHaveLength(1);
  });

  test("says so when the table does not filter", () => {
    expect(fed("SELECT n FROM t$late", table("t", "")).notes).toContainEqual(expect.stringContaining("does not have"));
  });

  test("is read-only, and exists only for a table that does", () => {
    const session = sessionWith();
    expect(() => session.execute("INSERT INTO t$late SELECT * FROM t")).toThrow("read-only");
    expect(() => session.execute("SELECT * FROM u$late")).toThrow("There is no table `u$late`");
  });
});
