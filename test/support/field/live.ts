import { stream, type Run } from "../../../lib/index.js";
import { rangeOf, rangeOfSets } from "./comparison.js";
import type { Field } from "./field.js";
import type { Journal } from "./flink-job.js";
import { latencyOf } from "./measures.js";
import { arrivalsOf, droppedIn, modelOf, type Arrival, type Topic } from "./model.js";
import type { Setup } from "./setup.js";
import { eventsOf, PAST, type Traffic } from "./traffic.js";

const PHASES = 8;

/** Starts jobs on an empty topic, and then its traffic. */
export async function goLive(field: Field, traffic: Traffic, setups: Setup[], settings: object = {}) {
  const [{ topic }] = setups;
  await field.createLive(topic, traffic.weights.length);
  const jobs = await Promise.all(setups.map((setup) => field.start(setup, settings)));
  for (const [i, job] of jobs.entries()) await job.until("it runs", ({ opened }) => opened === setups[i].parallelism);
  await field.play(topic, eventsOf(traffic));
  return jobs;
}

/** Runs several jobs on the same live traffic. */
export async function readLive(field: Field, traffic: Traffic, setups: Setup[]) {
  const jobs = await goLive(field, traffic, setups);
  const journals = await Promise.all(jobs.map((job) => job.finish(traffic.count)));
  const topic = await field.capture(setups[0].topic);
  return setups.map((setup, i) => compare(topic, setup, journals[i]));
}

function compare(topic: Topic, setup: Setup, journal: Journal) {
  const arrivals = arrivalsOf(topic);
  const latencyMs = latencyOf(journal, arrivals);
  const runs = [...lateWatermarks(topic, setup, latencyMs), ...lateRecords(arrivals, setup, latencyMs)];
  // The second window is the first that no start-up can disturb.
  const start = PAST + setup.windowMs;
  const endedAt = arrivals[0].arrivalTime + 2 * setup.windowMs;
  const firedAtIn = (run: Run) => (run.windows.objects() as any[]).find((row) => row.start === start).firedAt;
  return {
    dropped: { flink: journal.dropped.length, predicted: rangeOfSets(runs.map(droppedIn)) },
    firingDelay: {
      flink: journal.windows.find((firing) => firing.start === start)!.at - endedAt,
      predicted: rangeOf(runs.map((run) => firedAtIn(run) - endedAt)),
    },
  };
}

/** The ticks fall anywhere, and a watermark may be on its way for as long as a record. */
function lateWatermarks(topic: Topic, setup: Setup, latencyMs: number): Run[] {
  // Of so many phases, the latest is only sure to come this share of an interval after a record.
  const reach = (PHASES - 1) / PHASES;
  return [setup.intervalMs, Math.ceil((setup.intervalMs + latencyMs) / reach)].flatMap((intervalMs) =>
    Array.from({ length: PHASES }, (_, phase) => {
      const backlog = Math.floor((phase * intervalMs) / PHASES);
      return modelOf(topic, { ...setup, intervalMs }, { backlog, throughput: Infinity, fetchSize: Infinity }).run();
    }),
  );
}

/** One partition's records are on their way while the watermarks of the others, emitted at once, overtake them. */
function lateRecords(arrivals: Arrival[], setup: Setup, latencyMs: number): Run[] {
  const partitions = new Set(arrivals.map(({ partition }) => partition));
  return [...partitions].map((slow) => {
    const rows = arrivals.map(({ id, key, partition, eventTime, arrivalTime }) => ({
      "value.id": id,
      "value.key": key,
      partition,
      eventTime,
      arrivalTime: partition === slow ? arrivalTime + latencyMs : arrivalTime,
    }));
    const topic = stream.from(rows, { eventTime: "eventTime", arrivalTime: "arrivalTime", partition: "partition" });
    return modelOf(topic as Topic, { ...setup, intervalMs: 1 }).run();
  });
}
