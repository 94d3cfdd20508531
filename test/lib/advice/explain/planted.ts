import { boundedOutOfOrderness, sourceWatermark, stream, tumble } from "../../../../lib/index.js";
import { SeededRandom } from "../../../../lib/engine/log/random.js";

/** A healthy job, drawn from a seed, that a fault may then edit. */
function healthy(seed) {
  const random = new SeededRandom(seed);
  const partitions = random.int(2, 6);
  const disorderMs = random.pick([0, 200, 1500, 4000]);
  const [rate, seconds] = [random.int(10, 30), random.int(90, 180)];
  const start = Date.UTC(2024, random.int(0, 11), random.int(1, 28));
  let at = start;
  const rows = [];
  while ((at += Math.round((-1000 / rate) * Math.log(1 - random.next()))) < start + (seconds + 5) * 1000) {
    rows.push({ at, ts: at - random.int(0, disorderMs), p: random.int(0, partitions - 1), k: random.int(0, 3) });
  }
  return {
    random,
    rows,
    partitions,
    start,
    seconds,
    disorderMs,
    victim: random.int(0, partitions - 1),
    boundMs: disorderMs + random.pick([0, 1000, 10_000]),
    idleness: random.pick([null, "30s"]),
    read: { parallelism: random.int(1, partitions) },
    size: random.pick(["5s", "10s", "30s"]),
    adaptive: false,
    afterSource: false,
    history: {},
  };
}

const during = (job, row, from, to = 2) =>
  row.at >= job.start + from * job.seconds * 1000 && row.at < job.start + to * job.seconds * 1000;

export const FAULTS = {
  "no-data": (job) => (job.rows = []),
  "timestamp-unit": (job) => job.rows.forEach((row) => (row.ts = Math.floor(row.ts / 1000))),
  "future-timestamp": (job) => (job.rows[job.random.int(50, 300)].ts += job.random.pick([3.6e6, 8.64e7, 3e10])),
  "idle-subtask": (job) =>
    Object.assign(job, { idleness: null, read: { parallelism: job.partitions + job.random.int(1, 3) } }),
  "idle-partition"(job) {
    const [from, to] = job.random.pick([
      [0, 2],
      [0.4, 2],
      [0.3, 0.7],
    ]);
    Object.assign(job, {
      idleness: null,
      rows: job.rows.filter((row) => row.p !== job.victim || !during(job, row, from, to)),
    });
  },
  "false-idleness"(job) {
    job.idleness = job.random.pick(["2s", "5s"]);
    for (const row of job.rows)
      if (row.p === job.victim && during(job, row, 0.3, 0.7)) row.at = job.start + 0.7 * job.seconds * 1000;
  },
  "watermark-after-source"(job) {
    Object.assign(job, {
      afterSource: true,
      idleness: null,
      read: { backlog: "80s", throughput: 400, fetchSize: 200 },
    });
  },
  "not-enough-data": (job) => Object.assign(job, { adaptive: true, rows: job.rows.filter((_, i) => i % 15 === 0) }),
  "conservative-strategy": (job) => (job.boundMs = job.random.pick([120_000, 600_000, 3_600_000])),
  "partition-skew"(job) {
    const skewMs = job.random.pick([45_000, 600_000, 86_400_000]);
    for (const row of job.rows) if (row.p === job.victim) row.ts -= skewMs;
  },
  "aggressive-strategy"(job) {
    const extraMs = job.random.int(8000, 20_000);
    job.boundMs = job.random.pick([0, 500]);
    for (const row of job.rows) row.ts -= job.random.int(0, extraMs);
  },
  backlog: (job) =>
    Object.assign(job, {
      idleness: null,
      read: { backlog: "80s", throughput: job.random.int(40, 90), fetchSize: 100 },
    }),
  "no-fresh-data": (job) => (job.rows = job.rows.filter((row) => during(job, row, 0, 0.5))),
};

/** A restart halfway, at no round time. Returns that time. */
function restart(job, options = {}) {
  const at = job.seconds * 500 + job.random.int(1, 999);
  const down = job.random.pick([0, 3000, 8000]);
  job.history = { checkpointInterval: "1m", restarts: [{ at, down, from: "savepoint", ...options }] };
  return job.rows[0].at + at;
}

function silence(job, from, to = 2, isQuiet = (row) => row.p === job.victim) {
  job.rows = job.rows.filter((row) => !isQuiet(row) || !during(job, row, from, to));
}

function addPartition(job, discoveryInterval) {
  job.victim = job.partitions - 1;
  silence(job, 0, 0.1);
  job.read = { initialPartitions: job.victim, discoveryInterval };
}

function backfill(job, read = {}) {
  job.read = { parallelism: 1, backlog: "all", throughput: 1000, fetchSize: job.random.int(150, 300), ...read };
}

/** Each is named by its cause, and then by how it comes about. */
export const HISTORY_FAULTS = {
  "restart: stragglers"(job) {
    const at = restart(job, { down: 5000 });
    job.size = "5s";
    for (const row of job.rows.filter((one) => one.at > at && one.at < at + 5000).slice(0, 3)) row.ts -= 30_000;
  },
  "restart: failover"(job) {
    restart(job, { from: "checkpoint" });
    job.size = "5s";
    job.history.checkpointInterval = job.seconds * 300;
  },
  "restart: drain"(job) {
    restart(job, { drain: true });
    job.size = "1m";
    job.history.restarts[0].at = job.random.pick([20_000, 40_000, 70_000]);
  },
  "restart: a quiet partition"(job) {
    job.idleness = "20s";
    restart(job);
    silence(job, 0.1, job.random.pick([0.75, 2]));
  },
  "restart: a long catch-up"(job) {
    restart(job, { down: "25s" });
    job.idleness = null;
    job.read = { throughput: Math.round((2 * job.rows.length) / job.seconds) };
  },
  "idle-subtask: a rescale"(job) {
    restart(job, { parallelism: job.partitions + job.random.int(1, 3) });
    job.idleness = null;
  },
  "back-pressure: a stall": (job) => (job.read.backPressure = [{ at: "30s", duration: job.random.int(6000, 40_000) }]),
  "back-pressure: a slow sink": (job) => backfill(job, { backPressure: true, throughput: 100 }),
  "back-pressure: a silent partition"(job) {
    job.idleness = "10s";
    job.read.backPressure = [{ at: job.seconds * 300 + 3000, duration: "20s" }];
    silence(job, 0.3);
  },
  "finished-subtask"(job) {
    job.idleness = "10s";
    job.read = { bounded: true, parallelism: job.partitions + 1 };
    silence(job, 0.3, 0.6, () => true);
  },
  "partition-discovery: late": (job) => addPartition(job, "1m"),
  "partition-discovery: off": (job) => addPartition(job, 0),
  "false-idleness: a busy source"(job) {
    job.idleness = "1s";
    backfill(job, { throughput: 50, fetchSize: 100 });
  },
  "watermark-after-source: a backfill"(job) {
    job.afterSource = true;
    backfill(job, { throughput: 400 });
  },
};

/** What happens to healthy jobs too. */
export const HARMLESS = {
  "a savepoint": restart,
  "a rescale": (job) => restart(job, { parallelism: job.random.int(1, job.partitions) }),
  "a failover just after a checkpoint": (job) =>
    (job.history = { checkpointInterval: "40s", restarts: [{ at: 40_100, down: "8s", from: "checkpoint" }] }),
  "an end while the job is down": (job) => restart(job, { down: "1h" }),
  "a backfill": backfill,
  "a bounded source"(job) {
    job.read = { bounded: true, parallelism: job.partitions + 1 };
    silence(job, 0.3);
  },
  "brief back pressure": (job) => (job.read.backPressure = [{ at: "30s", duration: "2s" }]),
  "a partition that is discovered in time"(job) {
    job.boundMs += 2000;
    addPartition(job, "1s");
  },
};

const PLANTS = { ...FAULTS, ...HISTORY_FAULTS, ...HARMLESS };

export function planted(seed, ...plants) {
  const job = healthy(seed);
  for (const plant of plants) PLANTS[plant](job);
  const strategy = (job.adaptive ? sourceWatermark() : boundedOutOfOrderness(job.boundMs)).withIdleness(job.idleness);
  const seconds = job.read.backlog === "80s" ? job.seconds - 80 : job.seconds;
  return stream
    .from(job.rows, { eventTime: "ts", arrivalTime: "at", partition: "p", partitions: job.partitions })
    .read(job.read)
    .watermark(strategy, { afterSource: job.afterSource })
    .keyBy("k")
    .window(tumble(job.size))
    .run({ ...job.history, duration: job.read.backlog === "all" ? undefined : seconds * 1000 });
}
