import { expect, test } from "vitest";
import { events, shown } from "../events.js";

function withStores() {
  const { session, send } = events();
  session.execute(`CREATE TABLE stores (k STRING, region STRING, PRIMARY KEY (k) NOT ENFORCED) WITH ('connector' = 'jdbc');
    CREATE VIEW p AS SELECT *, PROCTIME() AS pt FROM a`);
  return { session, send };
}

const JOIN = "p JOIN stores FOR SYSTEM_TIME AS OF p.pt AS s ON p.k = s.k";

test("a row meets the table as it is when the row comes", () => {
  const { session, send } = withStores();
  session.execute("INSERT INTO stores VALUES ('x', 'north')");
  const query = session.execute(`SELECT v, region FROM ${JOIN}`);
  send("a", ["x", 1, 1], ["y", 2, 2]);
  session.execute("INSERT INTO stores VALUES ('x', 'south'), ('y', 'east')");
  send("a", ["x", 3, 3]);
  expect(shown(query.changelog, "op", "v", "region")).toEqual([
    ["+I", 1, "north"],
    ["+I", 3, "south"],
  ]);
});

test("the table is no source, and the join keeps no state", () => {
  const { session, send } = withStores();
  const query = session.execute(`SELECT v FROM ${JOIN}`);
  send("a", ["x", 1, 1]);
  const operators = query.run.operators.objects();
  expect(operators.filter(({ kind }) => kind === "source").map(({ name }) => name)).toEqual(["a"]);
  expect(operators.find(({ name }) => name.startsWith("lookup join"))).toMatchObject({ recordsIn: 1, peakState: 0 });
});

test("an empty table is named, and no watermark is blamed", () => {
  const { session, send } = withStores();
  const query = session.execute(`WITH w AS (SELECT ts FROM ${JOIN})
    SELECT COUNT(*) FROM TUMBLE(TABLE w, DESCRIPTOR(ts), INTERVAL '10' SECOND) GROUP BY window_start, window_end`);
  send("a", ["x", 1, 1], ["x", 2, 15]);
  expect(query.notes.join()).toContain("`stores` has no rows");
  expect(query.waiting).toContain("lookup join");
  expect(query.waiting).not.toContain("watermark");
});

test.each([
  ["'retry-predicate' = 'lookup_miss', 'retry-strategy' = 'fixed_delay'", "retries on `s` are left out"],
  ["'async' = 'true'", "rows keep their order"],
])("the LOOKUP hint's %s is noted", (options, note) => {
  const query = withStores().session.execute(`SELECT /*+ LOOKUP('table' = 's', ${options}) */ v FROM ${JOIN}`);
  expect(query.notes.join()).toContain(note);
});

test("AS OF PROCTIME() runs, with a note that Flink refuses it", () => {
  const { session, send } = withStores();
  session.execute("INSERT INTO stores VALUES ('x', 'north')");
  const query = session.execute("SELECT region FROM a JOIN stores FOR SYSTEM_TIME AS OF PROCTIME() USING (k)");
  send("a", ["x", 1, 1]);
  expect(shown(query.table, "region")).toEqual([["north"]]);
  expect(query.notes.join()).toContain("Apache Flink refuses");
});

test.each([
  ["p JOIN b FOR SYSTEM_TIME AS OF p.pt ON p.k = b.k", "kafka connector, which cannot be looked up"],
  ["p JOIN stores FOR SYSTEM_TIME AS OF p.pt ON p.k = LOWER(stores.k)", "needs an equality on a column of `stores`"],
  ["p JOIN stores AS s FOR SYSTEM_TIME AS OF p.pt ON p.k = s.k", "before its alias"],
  ["p RIGHT JOIN stores FOR SYSTEM_TIME AS OF p.pt ON p.k = stores.k", "an INNER or a LEFT JOIN"],
])("%s is refused", (from, reason) => {
  expect(() => withStores().session.execute(`SELECT v FROM ${from}`)).toThrow(reason);
});

test("TRY_RESOLVE is noted as left out, where rows are taken back", () => {
  const { session } = withStores();
  session.execute(`SET 'table.optimizer.non-deterministic-update.strategy' = 'TRY_RESOLVE';
    CREATE VIEW totals AS SELECT k, SUM(v) AS v, PROCTIME() AS pt FROM a GROUP BY k`);
  const notesOf = (left: string) => session.execute(`SELECT v, region FROM ${left} ${JOIN}`).notes.join();
  expect(notesOf("")).not.toContain("looked up again");
  expect(notesOf("totals AS")).toContain("looked up again");
});
