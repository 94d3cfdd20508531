import type { Run } from "../../../lib/index.js";
import { rangeOf, rangeOfSets } from "./comparison.js";
import type { Field } from "./field.js";
import { firstReadOf, latencyOf, ownersOf } from "./measures.js";
import { arrivalsOf, droppedIn, modelOf } from "./model.js";
import type { Setup } from "./setup.js";
import { eventsOf, PAST, type Traffic } from "./traffic.js";

/** Which subtask reads each partition, at first and after a restore at another parallelism. */
export async function rescale(field: Field, partitions: number, setup: Setup, parallelism: number) {
  const events = eventsOf({ seed: 5, count: 2000, spanMs: 200_000, weights: new Array(partitions).fill(1) });
  const stopAt = events[1000].at;
  await field.broker.createTopic(setup.topic, partitions);
  await field.write(setup.topic, events.slice(0, 1000));
  const job = await field.start(setup);
  await job.until("it has read the first half", ({ handled }) => handled === 1000);
  const savepoint = await field.stop(job);
  await field.write(setup.topic, events.slice(1000));
  await field.restore(job, { ...setup, parallelism }, savepoint);
  const { readers } = await job.finish(events.length);

  const topic = await field.capture(setup.topic);
  const run = modelOf(topic, setup).run({ restarts: [{ at: new Date(stopAt), parallelism }] });
  return {
    flink: [readers.slice(0, setup.parallelism), readers.slice(setup.parallelism)].map((life) =>
      ownersOf(life, events),
    ),
    predicted: [ownersIn(run, stopAt), ownersIn(run, Infinity)],
  };
}

function ownersIn(run: Run, beforeMs: number): number[] {
  const owners: number[] = [];
  for (const { scope, partition, subtask, processingTime } of run.watermarks.objects() as any[]) {
    if (scope === "partition" && processingTime < beforeMs) owners[partition] = subtask;
  }
  return owners;
}

/** Adds the last partition of the traffic while a job reads the others. */
export async function addPartition(field: Field, traffic: Traffic, setup: Setup & { discoveryMs: number }) {
  const added = traffic.weights.length - 1;
  await field.createLive(setup.topic, added);
  // Once the job has read this record, it has looked for partitions.
  await field.write(setup.topic, [{ id: traffic.count, partition: 0, key: 0, at: PAST, ms: PAST }]);
  const submittedAt = Date.now();
  const job = await field.start(setup);
  await job.until("it reads", ({ handled }) => handled > 0);
  await field.broker.addPartitions(setup.topic, added + 1);
  await field.play(setup.topic, eventsOf(traffic));
  const journal = await job.finish(traffic.count + 1);

  const topic = await field.capture(setup.topic);
  const [first, ...arrivals] = arrivalsOf(topic);
  const ofOthers = arrivals.filter(({ partition }) => partition !== added);
  const latencyMs = latencyOf(journal, ofOthers) + setup.intervalMs;
  const starts = [submittedAt - latencyMs, firstReadOf(journal.readers).min + latencyMs];
  const runs = starts.map((startMs) => {
    // A replay starts with its first record, and the real job counted from its own start.
    const discoveryInterval = startMs + setup.discoveryMs - first.arrivalTime;
    return modelOf(topic, setup, { initialPartitions: added, discoveryInterval }).run();
  });
  return {
    flink: journal.dropped.length,
    predicted: rangeOfSets(runs.map(droppedIn)),
    untold: modelOf(topic, setup).run().dropped.numRows(),
  };
}

/** At which periodic call after its only record each partition goes idle. */
export async function idleTick(field: Field, partitions: number, setup: Setup) {
  await field.createLive(setup.topic, partitions);
  const job = await field.start(setup);
  await job.until("it runs", ({ opened }) => opened === setup.parallelism);
  // A record for each partition, and each in a tick of its own.
  const events = Array.from({ length: partitions }, (_, id) => {
    const at = PAST + id * (setup.intervalMs + 37);
    return { id, partition: id, key: 0, at, ms: at };
  });
  await field.play(setup.topic, events);
  await job.until("every partition has gone idle", ({ idleTicks }) => idleTicks === partitions);
  const { idleTicks } = await job.finish(partitions);

  const model = modelOf(await field.capture(setup.topic), setup);
  const [real, exact] = (["real", "exact"] as const).map((timers) => idleTicksIn(model.run({ timers }), setup));
  return {
    idleTicks,
    tick: { flink: medianOf(idleTicks), predicted: rangeOf([medianOf(real)]), untold: medianOf(exact) },
  };
}

function idleTicksIn(run: Run, { intervalMs }: Setup): number[] {
  const idle = (run.watermarks.objects() as any[]).filter((row) => row.scope === "partition" && row.state === "idle");
  return (run.records.objects() as any[]).map(({ partition, processingTime }) => {
    const trip = idle.find((row) => row.partition === partition && row.processingTime > processingTime);
    return Math.ceil((trip.processingTime - processingTime) / intervalMs);
  });
}

function medianOf(values: readonly number[]): number {
  return [...values].sort((a, b) => a - b)[values.length >> 1];
}
