import { expect, test } from "vitest";
import { agrees, agreesAfterRestore, type Change } from "./compare.js";
import { javaText } from "./java-text.js";
import type { FlinkType, Sink } from "./program.js";

const type = (root: string, more: Partial<FlinkType> = {}) => ({ root, scale: 0, names: [], children: [], ...more });
const PAIR = type("ROW", { names: ["k", "n"], children: [type("VARCHAR"), type("INTEGER")] });
const sink = (more: Partial<Sink>) => ({ type: PAIR, key: [], expectedLater: [], ...more }) as Sink;
const changes = (text: string) =>
  text.split(", ").map((change) => {
    const [kind, k, n] = change.split(" ");
    return { kind, values: [k, Number(n)] } as Change;
  });

test("the order of changes does not count, but their kinds and their number do", () => {
  const expecting = sink({ expected: ["+I[a, 1]", "+I[b, 2]"] });
  expect(agrees(expecting, changes("+I b 2, +I a 1"))).toBe(true);
  expect(agrees(expecting, changes("+I a 1, +U b 2"))).toBe(false);
  expect(agrees(expecting, changes("+I a 1"))).toBe(false);
  expect(agrees(expecting, changes("+I a 1, +I b 2, +I b 2"))).toBe(false);
});

test("rows past the savepoint must come after the expected ones, and be listed for after the restore", () => {
  const expecting = sink({ restored: true, expected: ["+I[a, 1]"], expectedLater: ["+I[b, 2]"] });
  expect(agrees(expecting, changes("+I a 1, +I b 2"))).toBe(true);
  expect(agrees(expecting, changes("+I b 2, +I a 1"))).toBe(false);
  expect(agrees(expecting, changes("+I a 1, +I c 3"))).toBe(false);
});

test("after the restore, further rows pass only if the input does not end", () => {
  const expecting = sink({ expectedInAll: ["+I[a, 1]", "+I[b, 2]"] });
  expect(agreesAfterRestore(expecting, changes("+I a 1, +I b 2"), true)).toBe(true);
  expect(agreesAfterRestore(expecting, changes("+I a 1, +I b 2, +I b 2"), true)).toBe(false);
  expect(agreesAfterRestore(expecting, changes("+I a 1, +I b 2, +I b 2"), false)).toBe(true);
  expect(agreesAfterRestore(expecting, changes("+I a 1, +I c 3, +I b 2"), false)).toBe(false);
});

test("a sink that is read as a table holds the last row of each key, or what was not taken back", () => {
  const table = { materialized: true, expected: ["+I[a, 2]"] };
  expect(agrees(sink({ ...table, key: ["k"] }), changes("+I a 1, +U a 2, +I b 1, -D b 0"))).toBe(true);
  expect(agrees(sink(table), changes("+I a 1, -U a 1, +U a 2"))).toBe(true);
  expect(agrees(sink(table), changes("+I a 1, +U a 2"))).toBe(false);
  expect(agrees(sink(table), changes("+I a 2, -D b 1"))).toBe(false);
});

test.each([
  [3, type("DOUBLE"), "3.0"],
  [1e7, type("DOUBLE"), "1.0E7"],
  [Math.fround(1.1), type("FLOAT"), "1.1"],
  [2.5, type("DECIMAL", { scale: 2 }), "2.50"],
  [60_000, type("TIMESTAMP_WITHOUT_TIME_ZONE"), "1970-01-01T00:01"],
  [60_500, type("TIMESTAMP_WITHOUT_TIME_ZONE"), "1970-01-01T00:01:00.500"],
  [60_000, type("TIMESTAMP_WITH_LOCAL_TIME_ZONE"), "1970-01-01T00:01:00Z"],
  [{ k: null, n: 1 }, PAIR, "+I[null, 1]"],
])("%o prints as Java prints it", (value, flinkType, text) => {
  expect(javaText(value, flinkType)).toBe(text);
});
