import { describe, expect, test } from "vitest";
import { boundedOutOfOrderness, monotonous, stream, tumble } from "../../../lib/index.js";
import { changes, topic, tuples } from "../../support/records.js";
import { scenario } from "./scenario.js";

const AT_ONCE = { throughput: Infinity, fetchSize: Infinity };
const seconds = (count, partition = 0) => Array.from({ length: count }, (_, i) => [i * 1000, i * 1000, partition]);
const inOrder = (tuples) => [...tuples].sort((a, b) => a[0] - b[0]);
const counted = (records, strategy = monotonous(), read = {}) =>
  topic(inOrder(records))
    .read({ ...AT_ONCE, ...read })
    .watermark(strategy)
    .window(tumble("5s"));
const fired = (run) => tuples(run.windows, "start", "count", "firing");

describe("a savepoint", () => {
  const restarts = [{ at: "7500ms", down: "2s" }];

  test("keeps offsets and open windows, and reads what it missed when it is back", () => {
    const run = counted(seconds(12)).run({ restarts });
    expect(run.records.array("processingTime").slice(7, 11)).toEqual([7000, 9500, 9500, 10_000]);
    expect(fired(run)).toEqual([
      [0, 5, "on-time"],
      [5000, 5, "on-time"],
    ]);
    expect(run.info.restarts).toEqual([
      { from: "savepoint", at: 7500, stateAt: 7500, resumedAt: 9500, readAgain: 0, watermark: 6999 },
    ]);
    expect(tuples(run.operators, "recordsOut", "peakState")).toEqual([
      [12, 0],
      [2, 2],
    ]);
  });

  test("forgets the watermark, and ticks on a new grid", () => {
    const run = counted(seconds(12)).run({ restarts });
    expect(changes(run).filter(([at]) => at >= 7200 && at < 10_000)).toEqual([
      [7200, 6999, "active"],
      [7500, null, "active"],
      [9700, 8999, "active"],
    ]);
    expect(run.lag.objects().findLast((row) => row.processingTime < 9700).watermark).toBe(null);
  });

  test("lets a straggler open a window that has fired, where it would have been dropped", () => {
    const job = counted([...seconds(12), [8500, 100]]);
    expect(job.run().dropped.numRows()).toBe(1);
    const run = job.run({ restarts });
    expect(run.dropped.numRows()).toBe(0);
    expect(fired(run).filter(([start]) => start === 0)).toEqual([
      [0, 5, "on-time"],
      [0, 1, "again"],
    ]);
  });

  test("stalls until a quiet partition has gone idle again", () => {
    const run = counted([...seconds(30), [0, 0, 1]], monotonous().withIdleness("4s")).run({ restarts });
    expect(changes(run).find(([at, watermark]) => at > 7500 && watermark !== null)[0]).toBe(9500 + 4200);
  });

  test("with a drain fires what is open, and the rest of that window fires again", () => {
    const run = counted(seconds(12)).run({ restarts: [{ at: "7500ms", drain: true }] });
    expect(fired(run).slice(1)).toEqual([
      [5000, 3, "on-time"],
      [5000, 2, "again"],
    ]);
    expect(run.info.restarts[0]).toMatchObject({ drain: true, watermark: 6999 });
  });

  test("at another parallelism cuts the list of partitions into stretches", () => {
    const six = [0, 1, 2, 3, 4, 5].flatMap((partition) => seconds(4, partition));
    const run = counted(six, monotonous(), { parallelism: 2 }).run({ restarts: [{ at: "1500ms", parallelism: 3 }] });
    const last = run.watermarks.objects().filter((row) => row.scope === "partition" && row.watermark === 2999);
    const owners = last.sort((a, b) => a.partition - b.partition).map(({ subtask }) => subtask);
    expect(owners).toEqual([0, 1, 0, 2, 1, 2]);
  });

  test("runs the processing-time timers that fell due meanwhile when it wakes", () => {
    const run = topic(seconds(1))
      .process({
        processElement: (_, context) => context.registerProcessingTimeTimer(3000),
        onTimer: (time, context) => context.collect({ time }),
      })
      .run({ restarts: [{ at: "1s", down: "9s" }] });
    expect(tuples(run.output, "time", "processingTime")).toEqual([[3000, 10_000]]);
  });

  test("may be given as an instant", () => {
    const run = counted(seconds(12)).run({ restarts: [{ at: "1970-01-01T00:00:07.500Z" }] });
    expect(run.info.restarts[0].at).toBe(7500);
  });
});

describe("a failover", () => {
  const failing = (at, more = {}) => ({
    checkpointInterval: "4s",
    restarts: [{ at, down: "1s", from: "checkpoint" }],
    ...more,
  });

  test("reads again from the checkpoint, and fires again with the same count", () => {
    const run = counted(seconds(12)).run(failing("7500ms"));
    expect(run.records.array("offset")).toEqual([0, 1, 2, 3, 4, 5, 6, 7, 4, 5, 6, 7, 8, 9, 10, 11]);
    expect(run.records.array("outOfOrderness")).toEqual(new Array(16).fill(0));
    expect(fired(run)).toEqual([
      [0, 5, "on-time"],
      [0, 5, "again"],
      [5000, 5, "on-time"],
    ]);
    expect(run.info.restarts[0]).toMatchObject({ at: 7500, stateAt: 4000, readAgain: 4 });
  });

  test("does not get the checkpoint that is due at its own instant", () => {
    expect(counted(seconds(12)).run(failing("8s")).info.restarts[0].stateAt).toBe(4000);
  });

  test("before the first checkpoint starts anew, which from the latest offset loses records", () => {
    const run = counted(seconds(8), monotonous(), { startup: "latest" }).run(failing("2500ms"));
    expect(run.records.array("offset")).toEqual([0, 1, 2, 4, 5, 6, 7]);
    expect(fired(run)).toEqual([[0, 1, "on-time"]]);
  });

  test("takes a user's own objects back to what they were", () => {
    class Total {
      #sum = 0;
      add = (value) => (this.#sum += value);
    }
    const totals = topic(seconds(7))
      .read(AT_ONCE)
      .process({
        processElement(_, context) {
          context.state ??= new Total();
          context.collect({ total: context.state.add(1) });
        },
      });
    expect(totals.run(failing("5500ms")).output.array("total")).toEqual([1, 2, 3, 4, 5, 6, 5, 6, 7]);
  });

  test("counts the same whether or not the records are kept", () => {
    const job = stream.generate({ rate: 2000, duration: "1m", delay: { distribution: "exponential", mean: "1s" } });
    const windowed = job.watermark(boundedOutOfOrderness("1s")).window(tumble("1s"));
    const whole = windowed.run(failing("50s"));
    const bare = windowed.run(failing("50s", { keep: ["windows"] }));
    expect(bare.info.totals).toMatchObject({ records: whole.records.numRows(), dropped: whole.dropped.numRows() });
    expect(bare.windows.objects()).toEqual(whole.windows.objects());
  });

  test.each(Array.from({ length: 40 }, (_, i) => i + 1))(
    "goes on as from a savepoint at its checkpoint (%i)",
    (seed) => {
      const { windowed } = scenario(seed, 400);
      const failures = [
        { at: 1700, down: 300, from: "checkpoint" },
        { at: 4600, down: 1400, from: "checkpoint", parallelism: 1 + (seed % 3) },
      ];
      const stops = [
        { at: 1000, down: 1000 },
        { at: 4000, down: 2000, parallelism: 1 + (seed % 3) },
      ];
      const [failed, stopped] = [failures, stops].map((restarts) => {
        const run = windowed.run({ seed, duration: "2m", checkpointInterval: "1s", restarts });
        const isAfter = (time) => time >= run.info.start + 6000;
        return [
          tuples(run.records, "processingTime", "partition", "offset", "watermark", "dropped").filter(([at]) =>
            isAfter(at),
          ),
          tuples(run.windows, "firedAt", "key", "start", "count").filter(([at]) => isAfter(at)),
          run.pending.objects(),
        ];
      });
      expect(failed).toEqual(stopped);
    },
  );
});

test("a run may end while the job is down", () => {
  const run = counted(seconds(12)).run({ duration: "9s", restarts: [{ at: "7500ms", down: "1m" }] });
  expect([run.info.end, run.records.numRows(), run.pending.numRows()]).toEqual([9000, 8, 1]);
  expect(run.lag.objects().at(-1)).toMatchObject({ watermark: null, consumerLag: 1 });
});

test("a job that was down catches up as Kafka delivers, and says so", () => {
  const both = inOrder([...seconds(6), ...seconds(6, 1)]);
  const run = topic(both).run({ restarts: [{ at: "2500ms", down: "1m" }] });
  expect(run.records.array("partition").slice(6)).toEqual([0, 0, 0, 1, 1, 1]);
  expect(run.assumptions.join(" ")).toMatch(/catches up at 50,000 records a second.*A fetch takes 1 MiB/);
});

test.each([
  [{ duration: "5s" }, {}],
  [{ bounded: true }, {}],
  [{}, { bounded: true }],
])("a restart after the end is noted (%j, %j)", (options, read) => {
  const run = counted(seconds(8), monotonous(), read).run({ ...options, restarts: [{ at: "1m" }] });
  expect(run.info.restarts).toBeUndefined();
  expect(run.assumptions.at(-1)).toMatch(/The restart at 1970-01-01.00:01:00.* never happens/);
});

test.each([
  [{ restarts: { at: "1s" } }, /run restarts: .* is not a list/],
  [{ restarts: [{}] }, /run restarts at: undefined/],
  [
    { restarts: [{ at: "1s" }, { at: "2s", dwon: "1s" }] },
    /restarts\[1\]: there is no option "dwon". Did you mean "down"/,
  ],
  [
    { restarts: [{ at: "1s", from: "checkpoint" }] },
    /there are none. Give their interval, such as checkpointInterval: "10s"/,
  ],
  [{ restarts: [{ at: "1s", from: "checkpoint", drain: true }] }, /a job that fails does not drain/],
  [{ restarts: [{ at: "1s", parallelism: 0 }] }, /parallelism: 0 is out of range/],
  [{ restarts: [{ at: "1s", down: "5s" }, { at: "2s" }] }, /number 2 is at .* before the job is back/],
  [{ restarts: new Array(101).fill({ at: "1s" }) }, /101 is past the limit of 100/],
  [{ checkpointInterval: 0 }, /run checkpointInterval/],
  [{ timers: "precise" }, /Choose from "real", "exact"/],
])("%j is refused", (options, message) => {
  expect(() => counted(seconds(3)).run(options)).toThrow(message);
});
