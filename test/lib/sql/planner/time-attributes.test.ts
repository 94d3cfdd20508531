import { expect, test } from "vitest";
import { explain } from "../../../../lib/index.js";
import { events, shown, START } from "./events.js";

const ON_CLOCK = `SELECT COUNT(*) AS n FROM TUMBLE(TABLE (SELECT *, PROCTIME() AS pt FROM a), DESCRIPTOR(pt), INTERVAL '10' SECOND)
  GROUP BY window_start, window_end`;

test("a window on processing time waits for the clock, and nothing is late for it", () => {
  const { session, send } = events();
  const query = session.execute(ON_CLOCK);
  send("a", ["x", 1, 500], ["x", 1, -500]);
  expect(query.waiting).toMatch(/^Waiting for the clock to reach 2024-12-08 00:00:10.000 UTC.*advance\("8s"\)/);
  expect(shown(query.run.pending, "start", "end", "count")).toEqual([[0, 10, 2]]);
  expect(explain.window(query.run, { start: START })).toContain("fires when the clock reaches");
  expect(explain(query.run)).toEqual([]);
  session.advance("8s");
  expect(shown(query.run.windows, "start", "end", "firedAt", "count")).toEqual([[0, 10, 10, 2]]);
  expect(query.run.operators.objects().find(({ kind }) => kind === "window")).toMatchObject({ late: 0, dropped: 0 });
});

test("a window over upserts counts each key where it is now", () => {
  const { session } = events();
  session.execute(`CREATE TABLE u (id INT, ts TIMESTAMP(3), PRIMARY KEY (id) NOT ENFORCED, WATERMARK FOR ts AS ts)
    WITH ('connector' = 'upsert-kafka', 'topic' = 'u', 'key.format' = 'json', 'value.format' = 'json')`);
  const query =
    session.execute(`SELECT window_end, COUNT(*) AS n FROM TUMBLE(TABLE u, DESCRIPTOR(ts), INTERVAL '10' SECOND)
    GROUP BY window_start, window_end`);
  for (const [id, second] of [
    [1, 1],
    [2, 2],
    [1, 11],
    [2, 12],
    [3, 30],
  ]) {
    session.bind("u", [{ id, ts: START + second * 1000 }]);
    session.advance("1s");
  }
  expect(shown(query.table, "window_end", "n")).toEqual([
    [10, 1],
    [20, 2],
  ]);
  // What came too late is the retraction of key 2's first row. That record itself was counted.
  expect(query.run.dropped.numRows()).toBe(1);
  expect(query.run.records.array("dropped")).not.toContain(true);
});

test("a NULL rowtime fails a window aggregate, and is left out by a bare window", () => {
  const windows = "TUMBLE(TABLE a, DESCRIPTOR(ts), INTERVAL '10' SECOND)";
  const { session } = events();
  session.bind("a", [
    { k: "x", v: 1, ts: null, plain: null },
    { k: "x", v: 2, ts: START, plain: null },
  ]);
  expect([...session.execute(`SELECT v FROM ${windows}`).table.array("v")]).toEqual([2]);
  expect(() => session.execute(`SELECT COUNT(*) FROM ${windows} GROUP BY window_start, window_end`)).toThrow(
    "is NULL in a row",
  );
});

test("TUMBLE_PROCTIME of an event-time window is the clock when it fires", () => {
  const { session, send } = events();
  const query = session.execute(
    "SELECT TUMBLE_PROCTIME(ts, INTERVAL '10' SECOND) AS p FROM a GROUP BY TUMBLE(ts, INTERVAL '10' SECOND)",
  );
  send("a", ["x", 1, 101], ["x", 1, 111]);
  expect(shown(query.table, "p")).toEqual([[1.2]]);
});
