import { expect, test } from "vitest";
import { events, shown } from "./events.js";

test.each(["ROW_NUMBER", "RANK"])("a view's %s in time needs no limit, and stays fit for an interval join", (name) => {
  const { session, send } = events();
  const query = session.execute(`CREATE VIEW numbered AS SELECT k, ts, ${name}() OVER (ORDER BY ts) AS n FROM a;
    CREATE VIEW joined AS SELECT n FROM numbered x JOIN b ON x.k = b.k AND b.ts BETWEEN x.ts AND x.ts + INTERVAL '1' MINUTE;
    SELECT n FROM joined`);
  send("a", ["x", 1, 1], ["x", 1, 2]);
  send("b", ["x", 1, 3]);
  expect(shown(query.table, "n")).toEqual([[1], [2]]);
});

test("a column as the limit bounds the Top-N's state", () => {
  const { session, send } = events();
  const query = session.execute(`SELECT ts FROM
    (SELECT ts, v AS most, ROW_NUMBER() OVER (PARTITION BY k ORDER BY ts DESC) AS n FROM a) WHERE n <= most`);
  send("a", ["x", 2, 1], ["x", 2, 2], ["x", 2, 3], ["x", 2, 4]);
  expect(shown(query.table, "ts").flat().sort()).toEqual([3, 4]);
  expect(query.run.operators.objects().find(({ kind }) => kind === "top").peakState).toBe(2);
});
