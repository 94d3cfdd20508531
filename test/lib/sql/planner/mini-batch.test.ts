import { expect, test } from "vitest";
import { explain } from "../../../../lib/index.js";
import { events, shown, START } from "./events.js";

const WINDOWS = `SELECT window_end, COUNT(*) AS n FROM TUMBLE(TABLE a, DESCRIPTOR(ts), INTERVAL '10' SECOND)
  GROUP BY window_start, window_end`;
const TOTALS = "SELECT k, COUNT(*) AS n FROM a GROUP BY k";

function batched(latency: string, query: string) {
  const { session, send } = events();
  const result =
    session.execute(`SET 'table.exec.mini-batch.enabled' = 'true'; SET 'table.exec.mini-batch.size' = '100';
    SET 'table.exec.mini-batch.allow-latency' = '${latency}'; ${query}`);
  const sendAt = (...seconds: number[]) => seconds.forEach((second) => send("a", ["x", 1, second]));
  return { session, sendAt, result };
}

test("a mini-batch is an operator that holds the watermark back until its interval ends", () => {
  const { sendAt, result } = batched("1min", WINDOWS);
  sendAt(1, 25);
  const operators = result.run.operators.objects().filter(({ kind }) => kind === "mini-batch");
  expect(operators).toMatchObject([
    {
      name: "1m mini-batch on a",
      watermarkDelay: 60_000,
      inputWatermark: START + 25_000,
      outputWatermark: START + 1000,
    },
  ]);
  expect(result.table.numRows()).toBe(0);
  sendAt(60);
  expect(shown(result.table, "window_end")).toEqual([[10], [30]]);
});

test("the mini-batch is named as the cause of a wait, and no partition is", () => {
  const { sendAt, result } = batched("1min", WINDOWS);
  sendAt(1, 25);
  expect(result.waiting).toContain("has to reach 2024-12-08 00:00:59.999 UTC. No partition holds it back");
  expect(explain(result.run)).toMatchObject([{ cause: "operator-delay", operator: "mini-batch-1", partitions: [] }]);
  sendAt(60);
  expect(explain.window(result.run, { start: START })).toContain("50s in the 1m mini-batch on a");
});

test("a mini-batch that ends where the windows end is blamed for nothing", () => {
  const { sendAt, result } = batched("10s", WINDOWS);
  sendAt(1, 5, 10, 19);
  expect(shown(result.table, "window_end")).toEqual([[10]]);
  expect(explain(result.run).map(({ cause }) => cause)).not.toContain("operator-delay");
  expect(explain.window(result.run, { start: START })).not.toContain("mini-batch");
});

test("a GROUP BY waits for the clock, says so, and then sends one change for the batch", () => {
  const { session, sendAt, result } = batched("1min", TOTALS);
  sendAt(1, 2, 3);
  expect(result.waiting).toMatch(/clock to reach 2024-12-08 00:01:00.000 UTC.*3 rows.*advance\("57s"\)/);
  session.advance("57s");
  expect(shown(result.changelog, "op", "emittedAt", "n")).toEqual([["+I", 60, 3]]);
});

test("a record that is behind the clock's marks is not late", () => {
  const { sendAt, result } = batched("1s", TOTALS);
  sendAt(-50, -49, -48);
  expect(result.run.late.numRows()).toBe(0);
  expect(explain(result.run)).toEqual([]);
});

test("a checkpoint ends a batch", () => {
  const { session, sendAt, result } = batched("1h", `SET 'execution.checkpointing.interval' = '10s'; ${TOTALS}`);
  sendAt(1, 2);
  expect(result.waiting).toContain("00:00:10.000");
  session.advance("20s");
  expect(shown(result.changelog, "emittedAt", "n")).toEqual([[10, 2]]);
});

test("a batch with no size is refused, with the setting to write", () => {
  const script = `SET 'table.exec.mini-batch.enabled' = 'true'; SET 'table.exec.mini-batch.allow-latency' = '1s'; ${TOTALS}`;
  expect(() => events().session.execute(script)).toThrow("Write SET 'table.exec.mini-batch.size' = '5000'");
});
