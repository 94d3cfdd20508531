import { expect, test } from "vitest";
import { events, shown } from "./events.js";

const fire = (phase: string) =>
  `SET 'table.exec.emit.${phase}-fire.enabled' = 'true'; SET 'table.exec.emit.${phase}-fire.delay' = '0s';`;

test("run.windows tells early, on-time and late firings apart", () => {
  const { session, send } = events();
  const query = session.execute(`${fire("early")} ${fire("late")} SET 'table.exec.emit.allow-lateness' = '5s';
    SELECT COUNT(*) AS n FROM a GROUP BY TUMBLE(ts, INTERVAL '10' SECOND)`);
  send("a", ["x", 1, 1], ["x", 1, 11], ["x", 1, 2], ["x", 1, 16], ["x", 1, 3]);
  const first = shown(query.run.windows, "start", "firing", "n").filter(([start]) => start === 0);
  expect(first).toEqual([
    [0, "early", 1],
    [0, "on-time", 1],
    [0, "late", 2],
  ]);
  expect(query.run.dropped.numRows()).toBe(1);
});

test("a window table function fires once, and a note says that Flink refuses the setting", () => {
  const { session, send } = events();
  const query = session.execute(`${fire("early")}
    SELECT COUNT(*) AS n FROM TUMBLE(TABLE a, DESCRIPTOR(ts), INTERVAL '10' SECOND) GROUP BY window_start, window_end`);
  send("a", ["x", 1, 1], ["x", 1, 2], ["x", 1, 11]);
  expect(shown(query.changelog, "op", "n")).toEqual([["+I", 2]]);
  expect(query.notes.join()).toContain("Flink refuses early and late firing");
});
