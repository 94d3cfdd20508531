import { describe, expect, test } from "vitest";
import { boundedOutOfOrderness, monotonous, stream, tumble } from "../../../../lib/index.js";
import { changes, topic, tuples } from "../../../support/records.js";

/** Records dealt in turn to the partitions, ten a second and in order. */
const dealt = (count, partitions) => topic(Array.from({ length: count }, (_, i) => [i * 100, i * 100, i % partitions]));
const firstIdle = (run, partition) => changes(run, partition).find(([, , state]) => state === "idle")?.[0];

describe("a backfill", () => {
  test("starts after the last record, and takes a fetch of one partition at a time", () => {
    const run = dealt(8, 2).read({ backlog: "all", fetchSize: 3 }).run();
    expect(run.info.start).toBe(701);
    expect(run.records.array("partition")).toEqual([0, 0, 0, 1, 1, 1, 0, 1]);
    expect(run.info.sources[0].reading).toEqual({ kind: "backfill", throughput: 50_000, fetchSize: 3 });
  });

  test("estimates a fetch from the size of the rows, and says so", () => {
    const rows = Array.from({ length: 30 }, (_, i) => ({ ts: i, p: i % 2, text: "x".repeat(100_000) }));
    const run = stream.from(rows, { eventTime: "ts", partition: "p" }).read({ backlog: "all" }).run();
    expect(run.records.array("partition").join("")).toBe("000000000011111111110000011111");
    expect(run.info.sources[0].reading.fetchEstimated).toBe(true);
    expect(run.assumptions.join(" ")).toMatch(/about 10 records. That is estimated from the rows as JSON/);
  });

  test("drops with watermarks after the source what it keeps with them in the source", () => {
    const backfill = dealt(6000, 3).read({ backlog: "all", throughput: 2000, fetchSize: 1000 });
    const dropped = (afterSource) =>
      backfill.watermark(boundedOutOfOrderness("5s"), { afterSource }).window(tumble("10s")).run().dropped.numRows();
    expect(dropped(false)).toBe(0);
    expect(dropped(true)).toBeGreaterThan(3000);
  });

  test("takes a subtask's partitions in the order of the consumer's hash map", () => {
    const run = dealt(6, 6).read({ backlog: "all", topic: "compressed", parallelism: 2 }).run();
    expect(run.records.array("partition").filter((partition) => partition % 2 === 0)).toEqual([4, 0, 2]);
  });

  test("still emits what it had fetched of a partition that is paused", () => {
    const aligned = monotonous().withAlignment({ maxDrift: "1s", updateInterval: "200ms", bufferSize: 0 });
    const readWhilePaused = (backlog) => {
      const records = Array.from({ length: 8000 }, (_, i) => [i, i * 100, i < 2 ? 0 : 1]);
      const source = topic(records).read({ backlog, throughput: 1000, fetchSize: 10_000 });
      const run = source.watermark(aligned).run({ duration: "5s" });
      const [pausedAt] = changes(run, 1).find(([, , state]) => state === "paused");
      return run.records.array("processingTime").filter((time) => time >= pausedAt).length;
    };
    expect([readWhilePaused(7999), readWhilePaused("all")]).toEqual([0, 1750]);
  });

  test("of a generated source needs an end", () => {
    expect(stream.generate({ rate: 10, count: 5 }).read({ backlog: "all" }).run().records.numRows()).toBe(5);
    expect(() => stream.generate({ rate: 10 }).read({ backlog: "all" }).run({ duration: "1s" })).toThrow(/never ends/);
  });

  test("of an empty topic reads nothing", () => {
    expect(topic([]).read({ backlog: "all" }).run().records.numRows()).toBe(0);
  });
});

test.each([
  [{}, /read live/],
  [{ throughput: 5 }, /as a live one did/],
  [{ backlog: "1s" }, /starts 1s after the first record.*arrival order/],
  [{ backlog: "all" }, /This is a backfill/],
])("a replay says how it read (%j)", (read, sentence) => {
  expect(dealt(4, 2).read(read).run().assumptions.join(" ")).toMatch(sentence);
});

describe("an idle timeout", () => {
  const strategy = boundedOutOfOrderness("1s").withIdleness("1s");
  const slowly = (backPressure, afterSource = false) =>
    dealt(1200, 2)
      .read({ backlog: "all", throughput: 100, fetchSize: 300, backPressure })
      .watermark(strategy, { afterSource })
      .window(tumble("1s"))
      .run();

  test("trips while a partition waits for its fetch behind a busy source", () => {
    const run = slowly(false);
    expect(firstIdle(run, 1) - run.info.start).toBe(1200);
    expect(run.dropped.numRows()).toBeGreaterThan(500);
  });

  test("does not under back pressure", () => {
    const run = slowly(true);
    expect(firstIdle(run, 1) - run.info.start).toBeGreaterThan(12_000);
    expect(run.dropped.numRows()).toBe(0);
    expect(run.info.sources[0].reading.backPressuredMs).toBeCloseTo(11_990, -2);
  });

  test("runs as usual where the sink keeps up", () => {
    const quiet = topic(
      Array.from({ length: 40 }, (_, i) => [i * 100, i * 100]),
      2,
    );
    const run = quiet.read({ throughput: 20, backPressure: true }).watermark(strategy).run();
    expect(firstIdle(run, 1)).toBe(1200);
  });

  test.each([false, true])(
    "stands still in a stall, in which nothing is read (after the source: %s)",
    (afterSource) => {
      const backPressure = [
        { at: "1s", duration: "3s" },
        { at: "2s", duration: "4s" },
      ];
      const idleAt = (run) => changes(run).find(([, , state]) => state === "idle")[0];
      const job = (read) => dealt(3, 1).read(read).watermark(strategy, { afterSource }).run();
      expect(idleAt(job({ backPressure })) - idleAt(job({}))).toBe(5000);
      const times = dealt(12, 1).read({ backPressure }).run().records.array("processingTime");
      expect(times.slice(9)).toEqual([900, 6000, 6000]);
    },
  );
});

test.each([
  ["even", [2, 3, 0]],
  ["orders", [3, 0, 1]],
])("the topic %s has its partitions on the subtasks %j of four", (name, owners) => {
  const run = dealt(3, 3).read({ topic: name, parallelism: 4 }).watermark(monotonous()).run();
  const rows = run.watermarks.objects().filter(({ scope }) => scope === "partition");
  expect(rows.sort((a, b) => a.partition - b.partition).map(({ subtask }) => subtask)).toEqual(owners);
});

describe("an added partition", () => {
  const records = Array.from({ length: 20 }, (_, i) => [i * 1000, i * 1000, i >= 4 ? i % 2 : 0]);
  const job = (read) =>
    topic(records)
      .read({ initialPartitions: 1, ...read })
      .watermark(monotonous())
      .window(tumble("1s"));

  test("holds nothing back, and its first records are behind the watermark when it is found", () => {
    const run = job({ discoveryInterval: "10s" }).run();
    expect(changes(run)[0]).toEqual([200, -1, "active"]);
    expect(tuples(run.dropped, "eventTime", "processingTime")).toEqual([
      [5000, 10_000],
      [7000, 10_000],
    ]);
    expect(run.info.sources[0].reading.discovered).toEqual([{ partition: 1, createdAt: 5000, at: 10_000 }]);
  });

  test("is never read with discovery off, until a restart finds it", () => {
    const run = job({ discoveryInterval: 0 }).run();
    expect(run.records.numRows()).toBe(12);
    expect(run.assumptions.at(-1)).toMatch(/8 records were never read: the job does not look for partitions/);
    expect(run.lag.array("consumerLag").at(-1)).toBe(0);
    const restarted = job({ discoveryInterval: 0 }).run({ restarts: [{ at: "12s" }] });
    expect(restarted.records.numRows()).toBe(20);
    expect(restarted.info.sources[0].reading.discovered).toEqual([{ partition: 1, createdAt: 5000, at: 12_000 }]);
  });

  test("is there from the start of a backfill", () => {
    const run = job({ backlog: "all" }).run();
    expect([run.dropped.numRows(), run.info.sources[0].reading.discovered]).toEqual([0, undefined]);
  });
});

describe("a bounded source", () => {
  const steady = Array.from({ length: 10 }, (_, i) => [i * 1000, i * 1000, 0]);

  test("lets a partition that has finished out of the minimum", () => {
    const job = (bounded) =>
      topic([[0, 0, 1], ...steady])
        .read({ bounded })
        .watermark(monotonous())
        .run();
    expect(changes(job(false)).at(-1)).toEqual([200, -1, "active"]);
    expect(changes(job(true)).slice(-2)).toEqual([
      [8200, 7999, "active"],
      [9000, Infinity, "active"],
    ]);
  });

  test("loses what comes after a silence, as its spare subtask has finished", () => {
    const gap = [...steady, [20_000, 20_000, 0], [21_000, 21_000, 0]];
    const job = (bounded) =>
      topic(gap)
        .read({ bounded, parallelism: 2 })
        .watermark(monotonous().withIdleness("3s"))
        .window(tumble("1s"))
        .run();
    expect(job(false).dropped.numRows()).toBe(0);
    expect(job(true).dropped.array("eventTime")).toEqual([20_000, 21_000]);
  });
});

test.each([
  [{ backlog: "everything" }, /read backlog/],
  [{ backPressure: "yes" }, /is not true, false or a list/],
  [{ backPressure: [{ at: "1s" }] }, /read backPressure duration/],
  [{ backPressure: true }, /there is none. Give the records a second/],
  [{ topic: "" }, /is not a topic's name/],
  [{ bounded: 1 }, /read bounded: 1 is not true or false/],
  [{ initialPartitions: 0 }, /read initialPartitions: 0 is out of range/],
])("read(%j) is refused", (read, message) => {
  expect(() => dealt(2, 1).read(read).run()).toThrow(message);
});
