import { availableParallelism, cpus, loadavg } from "node:os";
import { afterAll, beforeAll, describe, test, type ExpectStatic } from "vitest";
import { predictBackfill } from "../../../lib/index.js";
import { cannotRun } from "../../support/cannot-run.js";
import { backfill, type Backlog } from "../../support/field/backfill.js";
import { holds, showRange, TABLE_HEAD, toTableRow, type Comparison } from "../../support/field/comparison.js";
import { startField, type Field } from "../../support/field/field.js";
import { readLive } from "../../support/field/live.js";
import { modelOf } from "../../support/field/model.js";
import { addPartition, idleTick, rescale } from "../../support/field/reader.js";
import { failover, savepoint } from "../../support/field/restarts.js";
import { setupOn, type Setup } from "../../support/field/setup.js";
import { IS_LONG, SIZES } from "../../support/field/sizes.js";
import { spareSubtasks } from "../../support/field/spare-subtasks.js";
import type { Traffic } from "../../support/field/traffic.js";
import type { ProduceOptions } from "../../support/kafka/broker.js";
import { missingJava } from "../../support/oracle/java.js";

const FIGURES = {
  dropped: "dropped",
  peakLag: "peak lag, ms",
  openWindows: "most open windows",
  catchUp: "time to catch up, ms",
  fetchSize: "records in a fetch",
};
type Figure = keyof typeof FIGURES;

const rows: string[] = [];

/** Flink must be in the range. An untold prediction must not be, or the experiment would show nothing. */
function hold(expect: ExpectStatic, job: string, figure: string, comparison: Comparison): void {
  const { flink, predicted, untold } = comparison;
  const row = toTableRow(job, figure, comparison);
  rows.push(row);
  expect.soft(holds(predicted, flink), `Flink is in the range: ${row}`).toBe(true);
  if (untold !== undefined) expect.soft(holds(predicted, untold), `the untold one is not: ${row}`).toBe(false);
}

/** The ranges must be narrow enough to tell the safe set-up from the unsafe one. */
function tellApart(expect: ExpectStatic, safe: Comparison, unsafe: Comparison): void {
  expect.soft(safe.predicted.max * 3).toBeLessThan(unsafe.predicted.min);
}

describe.skipIf(cannotRun(missingJava()))("a free-running Flink", { timeout: 900_000 }, () => {
  let field: Field;

  beforeAll(async () => {
    field = await startField("2.3");
    // A cold JVM can take longer over its first fetch than an idle timeout allows.
    const events = await field.fill("warm-up", { seed: 1, count: 5000, spanMs: 60_000, weights: [1, 1] });
    await (await field.start(setupOn("warm-up", { idleMs: 1000 }))).finish(events.length);
  });

  afterAll(async () => {
    await field?.close();
    const machine = `${availableParallelism()} cores of ${cpus()[0].model}, load average ${loadavg()[1].toFixed(1)}`;
    process.stdout.write(`\n${[...TABLE_HEAD, ...rows].join("\n")}\n\n${machine}\n`);
  });

  async function backlogOf(topic: string, traffic: Traffic, options?: ProduceOptions): Promise<Backlog> {
    const events = await field.fill(topic, traffic, options);
    return { events, topic: await field.capture(topic) };
  }

  describe("on a backfill", () => {
    // Jobs that read as fast as they can need the machine to themselves.
    const backfillTest = IS_LONG ? test : test.concurrent;
    let even: Backlog, compressed: Backlog, sparse: Backlog;

    beforeAll(async () => {
      even = await backlogOf("even", SIZES.even);
      compressed = await backlogOf("compressed", SIZES.compressed, { compression: "lz4" });
      sparse = await backlogOf("sparse", SIZES.sparse);
    });

    /** Holds the job's drops to their range, and the other figures that are named. */
    async function run(expect: ExpectStatic, name: string, backlog: Backlog, setup: Setup, ...more: Figure[]) {
      const result = await backfill(field, backlog, setup);
      const job = `${name}, at ${showRange(result.pace)} a second`;
      for (const figure of ["dropped", ...more] as const) hold(expect, job, FIGURES[figure], result[figure]);
      return result;
    }

    backfillTest("drops next to nothing with watermarks in the source, and much after it", async ({ expect }) => {
      const setup = setupOn("even", { slowMap: SIZES.evenPace });
      const afterSource = { ...setup, afterSource: true };
      const first = run(expect, "Backfill", even, setup, "peakLag", "openWindows", "catchUp");
      if (IS_LONG) await first;
      const second = run(expect, "Backfill, watermarks after the source", even, afterSource);
      const [safe, unsafe] = await Promise.all([first, second]);
      tellApart(expect, safe.dropped, unsafe.dropped);
      if (!IS_LONG) return;
      const { dropped } = predictBackfill(modelOf(even.topic, afterSource));
      hold(expect, "Watermarks after the source, with no pace given", FIGURES.dropped, {
        ...unsafe.dropped,
        predicted: dropped,
      });
    });

    backfillTest("fetches a compressed topic by its compressed size", async ({ expect }) => {
      const setup = setupOn("compressed", { slowMap: SIZES.evenPace, afterSource: true });
      await run(expect, "Backfill, lz4, watermarks after the source", compressed, setup, "fetchSize");
    });

    backfillTest("stops its idle clocks for a slow sink, and not for a slow map", async ({ expect }) => {
      const { idleMs, sparsePace } = SIZES;
      const name = `${idleMs / 1000} s idle timeout`;
      const [safe, unsafe] = await Promise.all([
        run(expect, `Slow sink, ${name}`, sparse, setupOn("sparse", { idleMs, slowSink: sparsePace })),
        run(expect, `Slow map, ${name}`, sparse, setupOn("sparse", { idleMs, slowMap: sparsePace })),
      ]);
      tellApart(expect, safe.dropped, unsafe.dropped);
    });

    // In a small topic, the few fetches that are under way at a pause decide what alignment does.
    if (!IS_LONG) return;
    test("holds the predicted state, and takes the predicted time, with alignment and without", async ({ expect }) => {
      const setup = setupOn("even", { slowMap: 5000 });
      await Promise.all([
        run(expect, "Paced backfill", even, setup, "openWindows", "catchUp"),
        run(expect, "Paced, aligned to 5 min", even, { ...setup, maxDriftMs: 300_000 }, "openWindows", "catchUp"),
      ]);
    });
  });

  describe("on live traffic", () => {
    const FOUR = [1, 1, 1, 1];
    const WITH_STRAGGLERS = { seed: 6, count: 48_000, spanMs: 240_000, weights: FOUR, stragglers: 0.05 };
    const intervalMs = SIZES.restartIntervalMs;

    test.concurrent("drops what comes after the bound, and fires when the watermark says", async ({ expect }) => {
      const traffic = { seed: 4, count: 13_500, spanMs: 45_000, weights: FOUR };
      const [tight, wide] = await readLive(field, traffic, [setupOn("live"), setupOn("live", { boundMs: 15_000 })]);
      hold(expect, "Live", "dropped", tight.dropped);
      hold(expect, "Live", "from a window's end to its firing, ms", tight.firingDelay);
      hold(expect, "Live, 15 s bound", "dropped", wide.dropped);
      tellApart(expect, wide.dropped, tight.dropped);
    });

    test.concurrent("fires windows twice after a savepoint, but only with stragglers", async ({ expect }) => {
      const tidy = { ...WITH_STRAGGLERS, stragglers: 0, delayMs: 200 };
      const [unsafe, safe] = await Promise.all([
        savepoint(field, WITH_STRAGGLERS, setupOn("stragglers", { intervalMs }), 31_000),
        savepoint(field, tidy, setupOn("tidy", { intervalMs }), 31_000),
      ]);
      hold(expect, "Savepoint", "windows fired twice", unsafe.firedTwice);
      hold(expect, "Savepoint, no stragglers", "windows fired twice", { ...safe.firedTwice, untold: undefined });
      tellApart(expect, safe.firedTwice, unsafe.firedTwice);
      expect([unsafe.readAgain.flink, unsafe.readAgain.predicted.max]).toEqual([0, 0]);
    });

    test.concurrent("reads and fires again after a failover", async ({ expect }) => {
      const setup = setupOn("failover", { intervalMs });
      const { readAgain, firedTwice } = await failover(field, WITH_STRAGGLERS, setup, 30_000);
      hold(expect, "Failover", "records read again", readAgain);
      hold(expect, "Failover", "windows fired twice", firedTwice);
    });

    test.concurrent("has no watermark after a restore until a quiet partition goes idle again", async ({ expect }) => {
      const traffic = { seed: 8, count: 12_000, spanMs: 240_000, weights: [1, 1, 1, 0] };
      const { stall } = await savepoint(field, traffic, setupOn("quiet", { idleMs: 8000 }), 15_000);
      hold(expect, "Savepoint, a quiet partition, 8 s idle timeout", "time to the first watermark, ms", stall);
    });

    test.concurrent("drops the first records of a partition that it finds late", async ({ expect }) => {
      const traffic = { seed: 7, count: 3000, spanMs: 50_000, weights: [1, 1, 1], delayMs: 50 };
      const setup = setupOn("added", { boundMs: 1000, windowMs: 2000 });
      const dropped = await addPartition(field, traffic, { ...setup, discoveryMs: 45_000 });
      hold(expect, "A partition added, discovery every 45 s", "dropped", dropped);
    });

    test.concurrent("trips an idle timeout a tick sooner than exact timers would", async ({ expect }) => {
      const { tick } = await idleTick(field, 31, setupOn("ticks", { idleMs: 2000, intervalMs: 500 }));
      hold(expect, "2 s idle timeout, 500 ms interval", "the tick that trips it", tick);
    });
  });

  describe("with more or fewer subtasks", () => {
    test.concurrent.for([
      { topic: "clicks", partitions: 7, from: 4, to: 2 },
      { topic: "orders", partitions: 12, from: 3, to: 5 },
    ])("deals out $topic as predicted, to $from subtasks and then to $to", async (rescaled, { expect }) => {
      const { topic, partitions, from, to } = rescaled;
      const { flink, predicted } = await rescale(field, partitions, setupOn(topic, { parallelism: from }), to);
      expect(predicted).toEqual(flink);
    });

    async function holdSpareSubtasks(expect: ExpectStatic, on: Field) {
      const [unbounded, bounded] = await Promise.all([
        spareSubtasks(on, "doors", false),
        spareSubtasks(on, "bounded-doors", true),
      ]);
      expect([unbounded.finished, bounded.finished]).toEqual([0, 2]);
      expect(Object.values(unbounded.flink)).toEqual([20, 20, 20, 10, 10]);
      expect(Object.values(bounded.flink)).toEqual([20, 20, 20]);
      expect([unbounded.predicted, bounded.predicted]).toEqual([unbounded.flink, bounded.flink]);
    }

    test.concurrent("finishes spare subtasks, and so drops what follows a silence, only if bounded", ({ expect }) =>
      holdSpareSubtasks(expect, field),
    );

    if (!IS_LONG) return;
    test.concurrent("does the same in Flink 1.20", async ({ expect, onTestFinished }) => {
      const older = await startField("1.20");
      onTestFinished(() => older.close());
      await holdSpareSubtasks(expect, older);
    });
  });
});
