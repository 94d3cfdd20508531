import { expect, test } from "vitest";
import { events, shown } from "./events.js";

const TOTALS = "k, COUNT(*) AS n FROM a GROUP BY k";

test.each(["table.exec.state.ttl", "sql.state-ttl"])("with %s, state shrinks and a count starts again", (key) => {
  const { session, send } = events();
  const query = session.execute(`SET '${key}' = '1min'; SELECT ${TOTALS}`);
  send("a", ["x", 1, 1], ["x", 1, 2]);
  session.advance("2m");
  send("a", ["x", 1, 3]);
  expect(shown(query.changelog, "op", "n").at(-1)).toEqual(["+I", 1]);
  const samples = query.run.progress.objects().filter(({ operator }) => operator === "group-1");
  const emptiedAt = samples.filter(({ stateSize }) => stateSize === 0).at(-1).processingTime;
  expect(emptiedAt - query.run.info.start).toBe(61_000);
});

test("a hint that names no table of its query is ignored, with a note", () => {
  const { session, send } = events();
  const query = session.execute(`SELECT /*+ STATE_TTL('b' = '1ms') */ ${TOTALS}`);
  send("a", ["x", 1, 1], ["x", 1, 2]);
  expect(shown(query.table, "n")).toEqual([[2]]);
  expect(query.notes.join()).toContain("The STATE_TTL hint names `b`");
});
