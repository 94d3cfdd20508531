import { formatCount } from "../../text/words.js";
import { formatDuration } from "../../time/format.js";
import { MINUTE_MS } from "../../time/units.js";
import { MAX_TABLE_ROWS, type Cluster } from "../session/cluster.js";
import type { StatementJob } from "../session/statement-job.js";
import { catchUp, nextTicksMs } from "./catch-up.js";

export interface Ending {
  /** -Infinity if no record arrives after the start. */
  readonly lastRecordMs: number;
  readonly hasData: boolean;
  /** Whether the jobs get the time to read what they are behind with. */
  readonly catchesUp: boolean;
  /** Whether the script has moved the clock itself. */
  readonly paced: boolean;
  /** Whether made-up rows come for a minute, however many or few that makes. */
  readonly keepsMinute: boolean;
  readonly advanceMs?: number;
}

const LENGTHS_MS = [MINUTE_MS, 30_000, 15_000, 10_000, 5000, 2000, 1000, 100, 10];
/** The rows that a generator may make, and those that it may make while the job has yet to give one. */
const ENOUGH_ROWS = 50_000;
const MOST_ROWS = 200_000;
/** A little more than a window of a day needs. */
const LONGEST_MS = 2048 * MINUTE_MS;

/** Moves the clock to the last record, and no further than it takes for its watermarks to be emitted. */
export function runToEnd(cluster: Cluster, jobs: readonly StatementJob[], ending: Ending): void {
  const { lastRecordMs, hasData, catchesUp, paced, keepsMinute, advanceMs } = ending;
  if (lastRecordMs > cluster.nowMs) cluster.advanceTo(lastRecordMs);
  if (catchesUp) catchUp(cluster, jobs);
  const generates = rowsBy(jobs, cluster.nowMs + MINUTE_MS) > 0;
  const needsTime = jobs.length > 0 && !paced && (!hasData || (generates && lastRecordMs === -Infinity));
  if (advanceMs === undefined && needsTime) {
    const isMinute = !generates || (keepsMinute && rowsBy(jobs, cluster.nowMs + MINUTE_MS) <= MAX_TABLE_ROWS);
    return isMinute ? cluster.advanceTo(cluster.nowMs + MINUTE_MS) : runGenerators(cluster, jobs);
  }
  if (!hasData || advanceMs) return cluster.advanceTo(cluster.nowMs + (advanceMs ?? 0));

  // Data that a table would skip arrives a millisecond after the start.
  if (lastRecordMs === -Infinity) cluster.advanceTo(cluster.nowMs + 1);
  // A watermark may release rows that another job reads, and then that job's watermark is due.
  let due = jobs;
  for (let round = 0; round < jobs.length && due.length > 0; round++) {
    const running = due.filter(({ status }) => status === "RUNNING");
    cluster.advanceTo(Math.max(cluster.nowMs, ...running.map(nextEmissionMs)));
    const written = due.flatMap(({ writes }) => writes);
    due = jobs.filter(({ reads }) => reads.some((topic) => written.includes(topic)));
  }
}

function rowsBy(jobs: readonly StatementJob[], timeMs: number): number {
  return jobs.reduce((sum, job) => sum + job.generatedBy(timeMs), 0);
}

/** Runs for a minute, or less if that makes enough rows. It goes on, twice as long each time, while the last job is silent. */
function runGenerators(cluster: Cluster, jobs: readonly StatementJob[]): void {
  const startMs = cluster.nowMs;
  const last = jobs[jobs.length - 1];
  const fits = (ms: number, rows: number) => rowsBy(jobs, startMs + ms - 1) <= rows;
  let lengthMs = LENGTHS_MS.find((ms) => fits(ms, ENOUGH_ROWS)) ?? 1;
  cluster.advanceTo(startMs + lengthMs);
  while (last.isSilent && last.status === "RUNNING" && lengthMs < LONGEST_MS && fits(2 * lengthMs, MOST_ROWS)) {
    lengthMs *= 2;
    cluster.advanceTo(startMs + lengthMs);
  }
  if (lengthMs === MINUTE_MS) return;
  const note =
    `With no data to set the length, the job ran for ${formatDuration(lengthMs)}, in which its tables made up ` +
    `${formatCount(rowsBy(jobs, cluster.nowMs), "row")}. --advance (advance in code) sets another.`;
  last.catalog.notes.add(note);
  last.job.assumptions.push(note);
}

function nextEmissionMs(statement: StatementJob): number {
  const { job } = statement;
  const { nowMs } = job.timers;
  // A mini-batch on the clock still holds the last rows. The wait for it is longer, so it is made only if nothing can go idle.
  const canIdle = job.graph.sources.some(({ strategy }) => strategy.idleness);
  const batches = job.graph.vertices.flatMap(({ node }) =>
    node.kind === "mini-batch" && node.processingTime && !canIdle
      ? [(Math.floor(nowMs / node.intervalMs) + 1) * node.intervalMs + 1]
      : [],
  );
  return Math.max(nowMs, ...nextTicksMs(statement), ...batches);
}
