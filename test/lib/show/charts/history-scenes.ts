import { boundedOutOfOrderness, stream, tumble } from "../../../../lib/index.js";

const delay = { distribution: "lognormal", median: "1s", sigma: 1.3, max: "30s" } as const;
const bounded = boundedOutOfOrderness("5s");

const orders = (spec = {}) => stream.generate({ rate: 20, keys: 8, partitions: 3, delay, ...spec });
const counted = (source, strategy = bounded, options = {}) =>
  source.watermark(strategy, options).keyBy("key").window(tumble("10s"));
export const restarted = (restarts, duration = "2m") =>
  counted(orders()).run({ duration, checkpointInterval: "20s", restarts });
const backfill = (options) =>
  counted(orders({ rate: 0.5, duration: "6h" }).read({ backlog: "all", throughput: 3750 }), bounded, options).run();

export const historyScenes = {
  savepoint: () => restarted([{ at: "32s", down: "8s" }]),
  failover: () => restarted([{ at: "55s", down: "8s", from: "checkpoint" }]),
  drain: () => restarted([{ at: "32s", down: "8s", drain: true }]),
  stillDown: () => restarted([{ at: "50s", down: "1h", from: "checkpoint" }], "1m"),
  crashLoop: () =>
    restarted(
      Array.from({ length: 30 }, (_, i) => ({ at: 45_000 + i * 4000, down: "2s", from: "checkpoint" })),
      "4m",
    ),
  rescaled: () =>
    restarted([
      { at: "30s", down: "4s", parallelism: 5 },
      { at: "40s", from: "checkpoint" },
      { at: "80s", down: "4s", parallelism: 2 },
    ]),
  // Partition 2 falls silent after 10 s, so after the restart the watermark waits for it to go idle again.
  quiet: (duration = "2m") =>
    counted(orders({ outages: [{ at: "10s", partitions: [2], records: "lost" }] }), bounded.withIdleness("20s")).run({
      duration,
      restarts: [{ at: "55s", down: "5s" }],
    }),
  // By the hash of this name, the partitions are not on the first subtasks.
  spare: () =>
    counted(orders().read({ parallelism: 5, topic: "orders" }), bounded.withIdleness("10s")).run({ duration: "1m" }),
  finished: () =>
    counted(
      orders({ duration: "1m", outages: [{ at: "20s", partitions: [1], records: "lost" }] }).read({
        parallelism: 4,
        bounded: true,
      }),
    ).run(),
  discovered: () =>
    counted(
      orders({ outages: [{ at: 0, duration: "20s", partitions: [2], records: "lost" }] }).read({
        initialPartitions: 2,
        discoveryInterval: "1m",
      }),
    ).run({ duration: "2m" }),
  backfill: () => backfill({}),
  backfillAfterSource: () => backfill({ afterSource: true }),
};
