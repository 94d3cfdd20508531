import type { ColumnTable } from "arquero";
import { formatDuration, parseDuration } from "../../../lib/ground.js";
import {
  boundedOutOfOrderness,
  sql,
  type Capture,
  type FlinkVersion,
  type Platform,
  type Run,
} from "../../../lib/index.js";
import { backfillOfJob, replayJob, type Replay } from "../../../lib/internal.js";
import type { Settings } from "./settings.js";

const MAX_COMPUTE_MS = 10_000;
/** The backfill is tried at every move of a slider. */
const MAX_BACKFILL_RECORDS = 20_000;
const STEPS = 500;

export interface Outcome {
  /** Missing if no statement started a job. */
  readonly run?: Run;
  /** What the job emitted, and the column that says when. */
  readonly emitted?: { readonly rows: ColumnTable; readonly time: string };
  /** The results of DESCRIBE and SHOW. */
  readonly answers: readonly ColumnTable[];
  readonly notes: readonly string[];
}

export function runFile(capture: Capture | undefined, settings: Settings): Outcome {
  if (!capture) return { answers: [], notes: ["Drop a file on this page, or choose one. A link does not carry it."] };
  const job = replayJob(capture, replayOf(settings));
  const options = { flinkVersion: settings.flinkVersion as FlinkVersion };
  const run = job.run(options);
  const emitted = { rows: run.windows.select("start", "end", "firedAt", "count"), time: "firedAt" };
  const { verdict, failure } = backfillOfJob(job, options, { measure: "dropped" }, MAX_BACKFILL_RECORDS);
  return { run, emitted, answers: [], notes: [verdict?.message ?? failure ?? "", ...run.assumptions] };
}

function replayOf({ bound, idleness, drift, emission, window }: Settings): Replay {
  return {
    platform: "flink",
    boundMs: parseDuration(bound, "bound"),
    idlenessMs: idleness === "off" ? undefined : parseDuration(idleness, "idleness"),
    maxDriftMs: drift === "off" ? undefined : parseDuration(drift, "drift"),
    emitEveryMs: emission === "every record" ? undefined : parseDuration(emission, "emission"),
    windowMs: parseDuration(window, "window"),
  };
}

/** Runs the script in a fresh session, pausing so that the page stays alive. */
export async function runSql(capture: Capture | undefined, settings: Settings, signal: AbortSignal): Promise<Outcome> {
  const file = settings.table ? capture : undefined;
  const span = file?.watermark(boundedOutOfOrderness(0)).run().info;
  const session = sql.session({
    platform: settings.platform as Platform,
    flinkVersion: settings.flinkVersion as FlinkVersion,
    ...(span && { start: span.start }),
  });
  const results = session.script(settings.sql);
  if (file) session.bind(settings.table, file);
  const notes = results.flatMap((result) => result.notes);
  if (!capture && settings.table) notes.push(`Drop the file that feeds ${settings.table}. A link does not carry it.`);

  const total = parseDuration(settings.duration, "duration") + (span ? span.end - span.start : 0);
  const [from, began] = [session.now, performance.now()];
  for (let pausedAt = began; session.now < from + total;) {
    session.advance(Math.min(Math.ceil(total / STEPS), from + total - session.now));
    if (performance.now() - pausedAt < 100) continue;
    await new Promise((resolve) => setTimeout(resolve));
    signal.throwIfAborted();
    pausedAt = performance.now();
    if (pausedAt - began < MAX_COMPUTE_MS) continue;
    notes.unshift(`Stopped ${formatDuration(session.now - from)} in: computing took over ${MAX_COMPUTE_MS / 1000} s.`);
    break;
  }

  const answers = results.filter(({ kind }) => kind === "info").map(({ table }) => table);
  const job = results.findLast(({ kind }) => kind === "query") ?? results.findLast(({ kind }) => kind === "insert");
  if (!job) return { answers, notes: ["End the script with a SELECT to watch its watermark.", ...notes] };
  if (job.waiting) notes.unshift(job.waiting);
  const emitted = job.kind === "query" ? { rows: job.changelog, time: "emittedAt" } : undefined;
  return { run: job.run, emitted, answers, notes: [...new Set(notes)] };
}
