// With no record late, a restore changes no result. An operator that keeps something outside its declared state fails here.
import { expect, test } from "vitest";
import { Job } from "../../../../lib/engine/job.js";
import { fluentJobs, runScript, SECONDS, SQL_JOBS, START_MS } from "../../../support/stateful-jobs.js";

// Between two records, and on the grid of the periodic watermarks, which starts anew with the job.
const CHECKPOINT_MS = 13_400;
const BOUND_SECONDS = 4;

const stop = (from, afterMs) => ({ from, at: { afterMs }, downMs: 0, drain: false });
const SAVEPOINTS = [stop("savepoint", CHECKPOINT_MS), stop("savepoint", 2 * CHECKPOINT_MS)];
const FAILOVER = [stop("checkpoint", CHECKPOINT_MS + 5000)];
// Records that are read again come at other times, and one table after the other. This failover reads none again.
const QUICK_FAILOVER = [stop("checkpoint", CHECKPOINT_MS + 1)];

/** What the job emits and holds, without the changes that a failover takes back. */
function outcomeOf({ plan, execution }, restarts) {
  const job = new Job(plan, { ...execution, startMs: START_MS, checkpointIntervalMs: CHECKPOINT_MS, restarts });
  const { output } = job.graph;
  const changes = [];
  let seen = 0;
  const commit = () => {
    for (; seen < output.length; seen++)
      changes.push(`${output.kind(seen) ?? "+I"}${JSON.stringify(output.row(seen))}`);
  };
  job.onCheckpoint = commit;
  job.onRestart = () => (seen = output.length);
  job.advanceTo(START_MS + SECONDS * 1000 + 10_000);
  job.finish();
  commit();
  expect(job.restarts.done).toHaveLength(restarts.length);
  expect(changes).not.toEqual([]);
  return { changes: changes.sort(), state: job.graph.operators.map(({ state }) => state.size) };
}

function expectNoChange({ origin }, failover, view = (outcome) => outcome) {
  const unbroken = view(outcomeOf(origin, []));
  expect(view(outcomeOf(origin, SAVEPOINTS))).toEqual(unbroken);
  expect(view(outcomeOf(origin, failover))).toEqual(unbroken);
}

test.each(fluentJobs(BOUND_SECONDS * 1000))("a %s gives the same rows across restores (%#)", (kind, job) => {
  expectNoChange(job.run(), kind === "process" ? QUICK_FAILOVER : FAILOVER);
});

const isBatched = ([, script]) => script.includes("mini-batch");

test.each(SQL_JOBS.filter((job) => !isBatched(job)))(
  "SQL's %s gives the same changes across restores (%#)",
  (kind, script) => {
    const dependsOnArrival = kind === "join" || /PROCTIME|state\.ttl/.test(script);
    expectNoChange(runScript(script, BOUND_SECONDS), dependsOnArrival ? QUICK_FAILOVER : FAILOVER);
  },
);

/** The rows that the changes leave, each with its number of copies. */
function tableOf({ changes }) {
  const copies = new Map();
  for (const change of changes) {
    const row = change.slice(2);
    copies.set(row, (copies.get(row) ?? 0) + (change.startsWith("+") ? 1 : -1));
  }
  return new Map([...copies].filter(([, count]) => count !== 0));
}

// A restart cuts the batches elsewhere, which with a TTL also changes what expires.
test.each(SQL_JOBS.filter((job) => isBatched(job) && !job[1].includes("state.ttl")))(
  "SQL's %s in mini-batches leaves the same table across restores (%#)",
  (_, script) => expectNoChange(runScript(script, BOUND_SECONDS), FAILOVER, tableOf),
);
