// Which rows match is held to Flink in test/support/oracle/sql/cases/match.ts. This is what Flink cannot be asked.
import { describe, expect, test } from "vitest";
import { charts, explain } from "../../../../lib/index.js";
import { events, shown, START } from "./events.js";

const DIP = "PATTERN (A B+ C) DEFINE A AS A.v > 5, B AS B.v < 5, C AS C.v > 5";
const matching = (rest: string, by = "PARTITION BY k ORDER BY ts") => `SELECT * FROM a MATCH_RECOGNIZE (${by} ${rest})`;
const dips = (measures: string, by?: string) => matching(`MEASURES ${measures} ${DIP}`, by);
const shaped = (pattern: string, define = "A AS TRUE") =>
  matching(`MEASURES A.v AS n PATTERN ${pattern} DEFINE ${define}`);
const stateOf = ({ progress }) => progress.objects().findLast(({ operator }) => operator.startsWith("match")).stateSize;

/** A table whose watermark is 5 s behind. */
function delayed() {
  const { session, send } = events();
  session.execute("ALTER TABLE a MODIFY WATERMARK FOR ts AS ts - INTERVAL '5' SECOND");
  return { session, send };
}

describe("a run's tables", () => {
  test("rows wait for the watermark, and a row at the watermark is dropped", () => {
    const { session, send } = delayed();
    const query = session.execute(dips("B.v AS n"));
    send("a", ["x", 9, 1], ["x", 8, 3], ["x", 2, 2], ["y", 0, 8], ["x", 1, 3], ["y", 0, 8]);
    expect(shown(query.table, "k", "n")).toEqual([["x", 2]]);
    expect(shown(query.run.dropped, "k", "v")).toEqual([["x", 1]]);
    expect(shown(query.run.pending, "key", "start", "count")).toEqual([["y", 8, 2]]);
    expect(query.run.operators.objects().find(({ kind }) => kind === "match")).toMatchObject({
      name: "MATCH_RECOGNIZE on a",
      recordsIn: 6,
      recordsOut: 1,
      late: 1,
      dropped: 1,
      watermarkDelay: 0,
      peakState: 4,
    });
  });

  test.each([
    ["stay in state for ever without WITHIN", "", 3],
    ["leave state when the watermark passes WITHIN", "WITHIN INTERVAL '10' SECOND", 0],
  ])("the rows of a partial match %s", (_, within, left) => {
    const { session, send } = events();
    const query = session.execute(shaped(`(A B+ C) ${within}`, "A AS v > 5, B AS v < 5"));
    send("a", ["x", 9, 1], ["x", 2, 2], ["x", 3, 3], ["y", 0, 10]);
    expect(stateOf(query.run)).toBe(3);
    send("a", ["y", 0, 11]);
    expect(stateOf(query.run)).toBe(left);
  });

  test("explain and the job's chart name what keeps the watermark from a pattern", () => {
    const { session, send } = events();
    const query = session.execute(
      dips("B.v AS n").replace("FROM a", "FROM (SELECT * FROM a UNION ALL SELECT * FROM b)"),
    );
    send("a", ["x", 9, 1], ["x", 2, 2], ["x", 8, 3]);
    expect(query.waiting).toContain("in the MATCH_RECOGNIZE on a and b");
    expect(query.waiting).not.toContain("has tried");
    expect(explain(query.run)).toMatchObject([{ cause: "no-data", source: "b" }]);
    expect(String(charts.job(query.run))).toContain("MATCH_RECOGNIZE");
  });
});

describe("processing time", () => {
  const onClock = (order: string, within = "") =>
    `SELECT * FROM (SELECT *, PROCTIME() AS pt FROM a) MATCH_RECOGNIZE (ORDER BY ${order}
     MEASURES A.v AS a, B.v AS b, MATCH_PROCTIME() AS seen PATTERN (A B) ${within} DEFINE B AS B.v > A.v)`;

  test("WITHIN runs on the clock, and no row is late or pending", () => {
    const { session, send } = events();
    const query = session.execute(onClock("pt", "WITHIN INTERVAL '2' SECOND"));
    send("a", ["x", 1, 90], ["x", 2, 1]);
    session.advance("5s");
    expect(stateOf(query.run)).toBe(0);
    send("a", ["x", 3, 1]);
    expect(shown(query.table, "a", "b", "seen")).toEqual([[1, 2, 1]]);
    expect([query.run.dropped.numRows(), query.run.pending.numRows()]).toEqual([0, 0]);
  });

  test("a second key sorts the rows of one millisecond", () => {
    const { session } = events();
    const query = session.execute(onClock("pt, v"));
    session.bind(
      "a",
      [2, 1].map((v) => ({ k: "x", v, ts: START, plain: START })),
    );
    session.advance("1s");
    expect(shown(query.table, "a", "b", "seen")).toEqual([[1, 2, 0.001]]);
  });
});

describe("a job that cannot go on", () => {
  const ones = (count: number) =>
    Array.from({ length: count }, (_, i) => ({ k: "x", v: 1, ts: START + i, plain: START }));

  test("stops when a key has too many partial matches", () => {
    const { session } = events();
    session.execute(shaped("(A*? B*? C*? D)", "D AS v = 0"));
    expect(() => (session.bind("a", ones(200)), session.advance("1s"))).toThrow(
      'More than 2,000 partial matches of the key "x" are open at once',
    );
  });

  test("stops when a key holds too many complete matches back", () => {
    const { session } = events();
    session.execute(shaped("(A B*? C)", "C AS C.v = A.v"));
    session.bind("a", [{ k: "x", v: 7, ts: START - 1, plain: START }]);
    expect(() => (session.bind("a", ones(1100)), session.advance("1s"))).toThrow("More than 500,000 complete matches");
  });

  test("is not one whose single match is long", () => {
    const { session } = events();
    const define = "A AS v = 7, B AS SUM(B.v) <= 20000";
    const query = session.execute(matching(`MEASURES COUNT(*) AS n PATTERN (A B+ C) DEFINE ${define}`));
    session.bind("a", [{ k: "x", v: 7, ts: START - 1, plain: START }, ...ones(20_001)]);
    session.advance("1s");
    expect(query.table.array("n")).toEqual([20_002]);
  });

  test.each([
    ["FIRST A", 'Could not skip to the first row of `A`: a match of the key "x" starts with that row'],
    ["B", 'Could not skip to the last row of `B`: a match of the key "x" has no such row'],
  ])("says why it cannot skip to %s", (target, reason) => {
    const { session, send } = events();
    session.execute(matching(`MEASURES A.v AS n AFTER MATCH SKIP TO ${target} PATTERN (A B? C) DEFINE B AS FALSE`));
    expect(() => send("a", ["x", 1, 1], ["x", 1, 2])).toThrow(reason);
  });
});

test.each([
  [shaped("(A B+)"), "make it reluctant: B+?"],
  [shaped("(A+ B? C)"), "Flink refuses ? and * after a greedy variable"],
  [shaped("(A*?)"), "can match no rows at all"],
  [shaped("(A (B+)? C)"), "applies to one variable, not to a group"],
  [shaped("(A B{3,2} C)"), "upper bound must be at least 1, and at least its lower bound"],
  [shaped("(A{999999999} B)"), "counts more than 100,000 rows"],
  [shaped("()"), "Expected"],
  [shaped("(A B) WITHIN 5"), "This must be a constant interval"],
  [shaped("(A B)", "A AS v"), "DEFINE needs a BOOLEAN condition, but this is INT"],
  [shaped("(A B)", "A AS TRUE, A AS FALSE"), "`A` is defined twice"],
  [shaped("(A B)", "B AS b.v > 1"), "There is no pattern variable `b`. Did you mean `B`?"],
  [shaped("(A B)", "B AS B.w > 1"), "There is no column `w`"],
  [shaped("(A B)", "B AS B.v > PREV(B.v)"), "Write LAST(B.column, 1)"],
  [shaped("(A B)", "B AS FINAL SUM(B.v) > 1"), "FINAL belongs in MEASURES"],
  [shaped("(A B)", "B AS v IN (SELECT v FROM b)"), "no subquery in MATCH_RECOGNIZE"],
  [dips("PREV(B.v) AS n"), "PREV belongs in DEFINE"],
  [dips("LAST(B.v, -1) AS n"), "The offset of LAST must be a plain whole number"],
  [dips("LAST(SUM(B.v)) AS n"), "SUM cannot stand inside LAST"],
  [dips("FIRST(A.v + B.v) AS n"), "must all be those of one pattern variable"],
  [dips("MATCH_ROWTIME(plain) AS n"), "MATCH_ROWTIME takes an event-time attribute"],
  [dips("B.v AS n", "ORDER BY plain"), "`plain` is a plain TIMESTAMP(3)"],
  [dips("B.v AS n", "PARTITION BY k"), "needs ORDER BY with a time attribute"],
  [dips("B.v AS n", "PARTITION BY v, k ORDER BY ts"), "Write PARTITION BY `k`, `v`."],
  [matching(`${DIP} MEASURES B.v AS n`), 'Expected ")"'],
  [matching(`MEASURE B.v AS n ${DIP}`), "Their order is PARTITION BY, ORDER BY, MEASURES"],
  [matching(DIP), "needs MEASURES"],
  [`${dips("C.ts AS ended")} ORDER BY ended`, "stopped being one in MEASURES, where only MATCH_ROWTIME"],
  [
    dips("B.v AS n").replace("FROM a", "FROM (SELECT * FROM a ORDER BY v LIMIT 3)"),
    "MATCH_RECOGNIZE cannot read updates",
  ],
])("%s is refused with its reason", (query, reason) => {
  expect(() => events().session.execute(query)).toThrow(reason);
});

test.each([
  [shaped("(^A B)"), "Flink ignores ^ and $"],
  [shaped("(A B)", "C AS TRUE"), "DEFINE has `C`, but PATTERN does not"],
  [shaped("(A B)", "B AS a.v > 1"), "`a` is no variable of the PATTERN"],
  [shaped("(A B)", "B AS v > PREV(A.v)"), "Flink reads PREV(A.v) as LAST(A.v, 1)"],
  [dips("B.v AS n", "PARTITION BY plain, ts ORDER BY ts"), "`plain` has the values of `ts`"],
])("%s runs as in Flink, with a note", (query, note) => {
  expect(events().session.execute(query).notes.join("\n")).toContain(note);
});

test("variables and measures may have the names of JavaScript's own properties", () => {
  const { session, send } = events();
  const query = session.execute(
    `SELECT m.__proto__ AS n FROM a MATCH_RECOGNIZE (ORDER BY ts MEASURES constructor.v AS __proto__
     PATTERN (constructor toString) DEFINE toString AS v = 2) m`,
  );
  send("a", ["x", 1, 1], ["x", 2, 2]);
  expect(query.table.array("n")).toEqual([1]);
});
