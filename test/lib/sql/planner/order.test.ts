import { expect, test } from "vitest";
import { events, shown, START } from "./events.js";

test.each([
  [
    "",
    [
      ["y", 2],
      ["x", 1],
      ["z", 1],
    ],
  ],
  [
    "LIMIT 2",
    [
      ["y", 2],
      ["x", 1],
    ],
  ],
])("in batch mode, ORDER BY sorts the final rows by any column %s", (limit, rows) => {
  const { session } = events();
  session.bind(
    "a",
    ["z", "y", "x", "y"].map((k) => ({ k, v: 1, ts: START, plain: START })),
  );
  const query = session.execute(`SET 'execution.runtime-mode' = 'batch';
    SELECT k, COUNT(*) AS n FROM a /*+ OPTIONS('scan.bounded.mode' = 'latest-offset') */ GROUP BY k ORDER BY n DESC, k ${limit}`);
  session.advance("1s");
  expect(shown(query.table, "k", "n")).toEqual(rows);
});
