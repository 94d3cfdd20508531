import { predictBackfill } from "../../../lib/index.js";
import { rangeOf } from "./comparison.js";
import type { Field } from "./field.js";
import { fetchSizeOf, firstReadOf, lastReadOf, pacesOf, peakLagOf } from "./measures.js";
import { modelOf, type Topic } from "./model.js";
import type { Setup } from "./setup.js";
import type { Event } from "./traffic.js";

/** A topic that holds all its records, and its capture. */
export interface Backlog {
  events: Event[];
  topic: Topic;
}

/**
 * Runs a job through a full topic, and predicts it from the pace at which it read.
 * The untold prediction reads live, or for a slow sink knows all but the back pressure.
 */
export async function backfill(field: Field, { events, topic }: Backlog, setup: Setup) {
  const job = await field.start(setup);
  const journal = await job.finish(events.length);
  const pace = pacesOf(journal.readers);
  const model = modelOf(topic, setup);
  const backPressure = setup.slowSink !== undefined;
  const predicted = predictBackfill(model, { throughput: [pace.min, pace.max], backPressure });
  const live = model.run();
  const untold = backPressure ? modelOf(topic, setup, { backlog: "all", throughput: pace.min }).run() : live;
  const window = live.operators.objects().at(-1) as any;
  const toWindows = (bytes: number) => Math.round((bytes * window.peakState) / window.peakStateBytes);
  const fetchSize = predicted.runs.get("fetchSize", 0) as number;
  return {
    pace,
    dropped: { flink: journal.dropped.length, predicted: predicted.dropped, untold: untold.dropped.numRows() },
    peakLag: {
      flink: peakLagOf(journal, events),
      predicted: predicted.peakLag,
      untold: rangeOf(live.lag.array("eventTimeLag") as number[]).max,
    },
    openWindows: {
      flink: journal.peakOpenWindows,
      predicted: { min: toWindows(predicted.peakStateBytes.min), max: toWindows(predicted.peakStateBytes.max) },
      untold: window.peakState as number,
    },
    // The prediction is a mean, and a real fetch ends with a whole batch.
    fetchSize: {
      flink: fetchSizeOf(journal.readers[0], events),
      predicted: { min: 0.9 * fetchSize, max: 1.1 * fetchSize },
    },
    catchUp: {
      flink: lastReadOf(journal.readers).max - firstReadOf(journal.readers).min,
      predicted: predicted.catchUp,
    },
  };
}
