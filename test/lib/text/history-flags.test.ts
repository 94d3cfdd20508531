import { expect, test } from "vitest";
import { historyOfFlags, type HistoryFlags } from "../../../lib/text/history-flags.js";

test("each flag gives the option that it stands for", () => {
  expect(
    historyOfFlags({
      backfill: true,
      throughput: "50,000",
      "fetch-size": "4860",
      stall: ["10s,duration=5s"],
      restart: ["32s", "at=1m, down=5s, from=checkpoint", "2m,parallelism=3,drain"],
      "checkpoint-interval": "10s",
      timers: "exact",
    }),
  ).toEqual({
    backlog: "all",
    throughput: 50_000,
    fetchSize: 4860,
    backPressure: [{ at: 10_000, duration: 5000 }],
    restarts: [
      { at: 32_000, from: "savepoint" },
      { at: 60_000, down: 5000, from: "checkpoint" },
      { at: 120_000, from: "savepoint", parallelism: 3, drain: true },
    ],
    checkpointInterval: 10_000,
    timers: "exact",
  });
  expect(historyOfFlags({ "back-pressure": true })).toEqual({ backPressure: true });
});

test.each<[HistoryFlags, string]>([
  [{ restart: ["32"] }, "--restart: "],
  [{ restart: ["down=5s"] }, "does not say when. Write --restart 32s,down=5s,from=checkpoint."],
  [{ restart: ["32s,dwon=5s"] }, 'Did you mean "down"?'],
  [{ restart: ["32s,down=5s,down=6s"] }, "gives down twice"],
  [{ restart: ["32s,from=checkpiont"] }, 'Did you mean "checkpoint"?'],
  [{ stall: ["10s"] }, "has no duration"],
  [{ stall: ["10s,duration=1s"], "back-pressure": true }, "not both"],
  [{ throughput: "fast" }, '--throughput: "fast" is not a whole number'],
  [{ timers: "true" }, 'Choose from "real", "exact"'],
])("%j is refused", (flags, message) => {
  expect(() => historyOfFlags(flags)).toThrow(message);
});
