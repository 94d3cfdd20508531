import { boundedOutOfOrderness, stream, tumble } from "../../../../lib/index.js";

const START = Date.UTC(2024, 0, 1);

function randomRows(random, partitions: number, seconds: number) {
  const disorderMs = random.pick([0, 500, 2000]);
  const stragglers = random.pick([0, 0, 0.004]);
  const victim = random.pick([-1, 0, partitions - 1]);
  const quietFrom = random.pick([0, 10, 25, 40]) * 1000;
  const quietUntil = quietFrom + random.pick([15_000, 40_000, 1e9, 1e9]);
  const isWholeTopic = random.int(0, 3) === 0 && quietFrom > 0;
  const rows = [];
  for (let at = 0; at < seconds * 1000; at += random.int(20, 250)) {
    const p = random.int(0, partitions - 1);
    if ((p === victim || isWholeTopic) && at >= quietFrom && at < quietUntil) continue;
    const delayMs = random.next() < stragglers ? random.int(10_000, 25_000) : random.int(0, disorderMs);
    rows.push({ at: START + at, ts: START + at - delayMs, p, k: random.int(0, 1) });
  }
  return rows;
}

function randomRestarts(random, partitions: number) {
  let at = 0;
  return Array.from({ length: random.int(1, 3) }, () => {
    at += random.pick([random.int(1, 30) * 1000, random.int(1, 30_000)]);
    const from = random.pick(["savepoint", "checkpoint"]);
    const restart = {
      at,
      from,
      down: random.pick([0, 1000, 7000, 20_000]),
      parallelism: random.pick([undefined, undefined, random.int(1, partitions + 1)]),
      drain: from === "savepoint" && random.int(0, 5) === 0,
    };
    at += restart.down;
    return restart;
  });
}

function randomReading(random, partitions: number) {
  return random.pick([
    {},
    {},
    { throughput: 40 },
    { topic: "orders" },
    { bounded: true, parallelism: partitions + random.int(0, 1) },
    { backlog: "all", throughput: random.pick([20, 2000]), fetchSize: 50, backPressure: random.pick([true, false]) },
    { backPressure: [{ at: random.int(0, 50_000), duration: random.pick(["2s", "20s"]) }] },
    { initialPartitions: partitions - 1, discoveryInterval: random.pick([0, "2s", "30s"]) },
  ]);
}

/** A seeded job whose bound covers all but a few stragglers, with and without its restarts. */
export function eventfulJob(random) {
  const partitions = random.int(2, 4);
  const rows = randomRows(random, partitions, 90);
  const read = {
    parallelism: random.int(1, partitions + random.pick([0, 0, 1])),
    ...randomReading(random, partitions),
  };
  const strategy = boundedOutOfOrderness("2s").withIdleness(random.pick([null, "3s", "15s"]));
  const job = stream
    .from(rows, { eventTime: "ts", arrivalTime: "at", partition: "p", partitions })
    .read(read)
    .watermark(random.int(0, 6) === 0 ? strategy.emitOnEvent() : strategy, { afterSource: random.int(0, 6) === 0 })
    .keyBy("k")
    .window(tumble("5s"));
  const plain = { duration: random.pick([undefined, random.int(10_000, 120_000)]), bounded: random.int(0, 6) === 0 };
  const history = { checkpointInterval: random.pick(["5s", "20s"]), restarts: randomRestarts(random, partitions) };
  return { job, plain, options: { ...plain, ...history } };
}
