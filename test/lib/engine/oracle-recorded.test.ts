import { describe, expect, test } from "vitest";
import { stream } from "../../../lib/index.js";
import { disagreement } from "../../support/oracle/compare.js";
import { familyOf } from "../../support/oracle/families.js";
import { readRecorded, RECORDED_SEEDS } from "../../support/oracle/recorded.js";
import { SHRUNK } from "../../support/oracle/shrunk.js";
import { simulate } from "../../support/oracle/simulate.js";

const recorded = { "2.3": readRecorded("2.3"), "1.20": readRecorded("1.20") };

function answerTo(name: string, line: "2.3" | "1.20") {
  return recorded[line].find(([scenario]) => JSON.stringify(scenario) === JSON.stringify(SHRUNK[name]))![1];
}

describe.each(["2.3", "1.20"] as const)("the recorded answers of Flink %s", (line) => {
  test("are Tidemark's for every generated scenario", () => {
    const generated = recorded[line].filter(([{ seed }]) => seed > 0);
    for (const [family, count] of Object.entries(RECORDED_SEEDS[line]))
      expect(generated.filter(([{ seed }]) => familyOf(seed) === family)).toHaveLength(count);
    for (const [scenario, answer] of generated) {
      expect(disagreement(answer, simulate(scenario, line)), `seed ${scenario.seed}`).toBeNull();
    }
  });

  test.each(Object.keys(SHRUNK))("are Tidemark's: %s", (name) => {
    expect(disagreement(answerTo(name, line), simulate(SHRUNK[name], line))).toBeNull();
  });

  test("show that time spent paused does not make a partition idle (FLINK-35886)", () => {
    const { changes } = answerTo("a partition is paused for longer than the idle timeout", line);
    expect(changes["0/partition 0"].at(-1)).toEqual([10, 99, "paused"]);
  });

  test("show that timers that slip trip an idle timeout a tick sooner", () => {
    const idleAt = (timers) =>
      answerTo(`an idle timeout of two intervals on ${timers} timers`, line).changes.operator[1];
    expect(idleAt("real")).toEqual([40, 4, "idle"]);
    expect(idleAt("exact")).toEqual([50, 4, "idle"]);
  });

  test("show that after a restore, only the key that gets a record fires its window again", () => {
    const { firedAgain } = answerTo("a restore reopens a window that is kept for its allowed lateness", line);
    expect(firedAgain).toEqual([["a", 0, 10, 25]]);
  });

  test("show that once a subtask idles beside a finished one, all its later records are dropped", () => {
    const { changes, dropped } = answerTo("a finished subtask beside an idle one ends event time", line);
    expect(changes.operator.at(-1)).toEqual([30, "end", "active"]);
    expect(dropped).toEqual(["0.1", "0.2"]);
  });
});

test("only Flink 2.3 moves to the highest watermark when all partitions are idle (FLINK-38454)", () => {
  const last = (line) => answerTo("two partitions go idle at once", line).changes.operator.at(-1);
  expect(last("2.3")).toEqual([30, 5, "idle"]);
  expect(last("1.20")).toEqual([30, 4, "idle"]);
});

test("only Flink 2.3 leaves a partition unread that went idle while it was paused", () => {
  const read = (line) => answerTo("a partition is paused just before it goes idle", line).records.length;
  expect([read("2.3"), read("1.20")]).toEqual([2, 3]);
});

test("an unknown flinkVersion is refused with the choices", () => {
  const source = stream.from([{ time: 1 }], { eventTime: "time" });
  expect(() => source.run({ flinkVersion: 1.2 })).toThrow(/run flinkVersion: .*Choose from "2.3", "1.20"/);
});
