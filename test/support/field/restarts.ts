import { setTimeout as sleep } from "node:timers/promises";
import type { RestartOptions, Run, RunOptions } from "../../../lib/index.js";
import { rangeOf, rangeOfSets, type Range } from "./comparison.js";
import type { Field } from "./field.js";
import type { FlinkJob, Journal, Reader } from "./flink-job.js";
import { goLive } from "./live.js";
import { firstReadOf, lastReadOf, latencyOf, paceOf } from "./measures.js";
import { arrivalsOf, firedTwice, modelOf, type Arrival, type Topic } from "./model.js";
import type { Setup } from "./setup.js";
import type { Traffic } from "./traffic.js";

const DOWN_MS = 5000;
/** Longer than a window, so that one fires between the checkpoint and the failure. */
const AFTER_CHECKPOINT_MS = 13_000;

/** When a job stopped and came back. Each is a range, since its subtasks do not move as one. */
interface Outage {
  stopped: Range;
  /** When the subtasks started again, and with them their timers. */
  opened: Range;
  /** When their first fetches came. */
  reading: Range;
  /** The records a second of the subtask that was slowest to read what had piled up. */
  catchUpPace: number;
  /** The longest that a record took to reach the window, unless it had to wait for the restart. */
  latencyMs: number;
}

/** Waits until the job has read another stretch of the traffic. */
async function readFor(job: FlinkJob, { count, spanMs }: Traffic, durationMs: number): Promise<void> {
  const target = (await job.progress()).handled + (count * durationMs) / spanMs;
  await job.until(`it has read ${target} records`, ({ handled }) => handled >= target);
}

/** The traffic goes on for as long as the job needs to come back and have a watermark again. */
async function finishOnceBack(field: Field, job: FlinkJob, { topic, parallelism }: Setup): Promise<Journal> {
  await job.until("it has started again", ({ opened }) => opened === 2 * parallelism);
  const { opened, watermarks } = await job.journal();
  const before = watermarks.filter(({ at }) => at < opened[parallelism]).length;
  await job.until("its watermark rises again", ({ watermarks }) => watermarks >= before + 2 * parallelism);
  return job.finish(await field.stopPlaying(topic));
}

/** Stops a live job with a savepoint, and restores it some seconds later. */
export async function savepoint(field: Field, traffic: Traffic, setup: Setup, stopMs: number) {
  const [job] = await goLive(field, traffic, [setup]);
  await readFor(job, traffic, stopMs);
  const path = await field.stop(job);
  await sleep(DOWN_MS);
  await field.restore(job, setup, path);
  const journal = await finishOnceBack(field, job, setup);
  const topic = await field.capture(setup.topic);
  const outage = outageOf(journal, arrivalsOf(topic), setup);
  return compare(topic, setup, journal, outage, runsThrough(topic, setup, outage, "savepoint"));
}

/** Takes a checkpoint of a live job, and makes the job fail well before a second would be due. */
export async function failover(field: Field, traffic: Traffic, setup: Setup, checkpointMs: number) {
  const [job] = await goLive(field, traffic, [setup], {
    "execution.checkpointing.interval": "1 h",
    "execution.checkpointing.min-pause": "1 h",
    "restart-strategy.type": "fixed-delay",
    "restart-strategy.fixed-delay.attempts": 1,
    "restart-strategy.fixed-delay.delay": `${DOWN_MS} ms`,
  });
  await readFor(job, traffic, checkpointMs);
  const askedAt = Date.now();
  await job.ask("checkpoint");
  const completedAt = Date.now();
  await readFor(job, traffic, AFTER_CHECKPOINT_MS);
  await job.ask("fail");
  const journal = await finishOnceBack(field, job, setup);
  const topic = await field.capture(setup.topic);
  const arrivals = arrivalsOf(topic);
  const outage = outageOf(journal, arrivals, setup);
  const runs = [askedAt - outage.latencyMs, completedAt].flatMap((at) =>
    runsThrough(topic, setup, outage, "checkpoint", { checkpointInterval: at - arrivals[0].arrivalTime }),
  );
  return compare(topic, setup, journal, outage, runs);
}

function outageOf(journal: Journal, arrivals: Arrival[], { parallelism }: Setup): Outage {
  const before = journal.readers.slice(0, parallelism);
  const after = journal.readers.slice(parallelism);
  const lastRead = lastReadOf(before);
  const opened = rangeOf(after.map(({ openedAt }) => openedAt));
  const reading = firstReadOf(after);
  const waited = ({ id, arrivalTime }: Arrival) => journal.handledAt[id] > opened.min && arrivalTime < reading.max;
  const unhindered = arrivals.filter((arrival) => !waited(arrival));
  const latencyMs = latencyOf(journal, unhindered);
  const piledUp = new Set(arrivals.filter(waited).map(({ id }) => id));
  const catchUpPaceOf = ({ ids, times }: Reader) => {
    const last = ids.findLastIndex((id) => piledUp.has(id));
    return paceOf(last + 1, times[last] - times[0]);
  };
  return {
    stopped: { min: lastRead.min - latencyMs, max: lastRead.max + 1 },
    opened,
    reading,
    catchUpPace: rangeOf(after.map(catchUpPaceOf)).min,
    latencyMs,
  };
}

/** The job stops at either end of its range, and comes back as soon and as slowly as it may have, or the reverse. */
function runsThrough(topic: Topic, setup: Setup, outage: Outage, from: RestartOptions["from"], more: RunOptions = {}) {
  const { stopped, opened, reading, catchUpPace, latencyMs } = outage;
  const soonest = opened.min - latencyMs;
  const latest = reading.max + latencyMs;
  // A stall stands for the wait for the first fetch. It would stop idle clocks too, which that wait does not.
  const waitsForFetch = setup.idleMs === undefined;
  const comebacks = [
    { openedAt: soonest, readingAt: waitsForFetch ? reading.min : soonest, throughput: catchUpPace },
    { openedAt: soonest, readingAt: waitsForFetch ? reading.min : soonest },
    { openedAt: waitsForFetch ? opened.max + latencyMs : latest, readingAt: latest },
  ];
  return [stopped.min, stopped.max].flatMap((stoppedAt) =>
    comebacks.map(({ openedAt, readingAt, throughput }) => {
      const backPressure = readingAt > openedAt && [{ at: new Date(openedAt), duration: readingAt - openedAt }];
      const restarts = [{ at: new Date(stoppedAt), down: openedAt - stoppedAt, from }];
      return modelOf(topic, setup, { throughput, backPressure }).run({ ...more, restarts });
    }),
  );
}

function compare(topic: Topic, setup: Setup, journal: Journal, outage: Outage, runs: Run[]) {
  const { opened } = outage;
  const untold = modelOf(topic, setup).run();
  const twiceIn = (run: Run) => firedTwice(run.windows.objects() as any[]);
  const reads = journal.readers.flatMap(({ ids }) => ids);
  const readAgainIn = (run: Run) => run.records.numRows() - untold.records.numRows();
  const stallIn = (run: Run) => {
    const rows = run.lag.objects() as any[];
    return rows.find((row) => row.processingTime > opened.min && row.watermark !== null).processingTime - opened.min;
  };
  return {
    firedTwice: {
      flink: firedTwice(journal.windows).size,
      predicted: rangeOfSets(runs.map(twiceIn)),
      untold: twiceIn(untold).size,
    },
    readAgain: {
      flink: reads.length - new Set(reads).size,
      predicted: rangeOf(runs.map(readAgainIn)),
      untold: readAgainIn(untold),
    },
    /** From the restart to the window's first watermark. */
    stall: {
      flink: journal.watermarks.find(({ at }) => at > opened.min)!.at - opened.min,
      predicted: rangeOf(runs.map(stallIn)),
      untold: stallIn(untold),
    },
  };
}
