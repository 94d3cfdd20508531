// An operator says how each step changes the size of its state. Here that is held to a count of the state itself.
import { expect, test } from "vitest";
import { Job } from "../../../../lib/engine/job.js";
import { fluentJobs, runScript, SECONDS, SQL_JOBS } from "../../../support/stateful-jobs.js";

/** Returns the kinds of operator that held something. */
function expectCountsToHold({ plan, execution }) {
  const job = new Job(plan, execution);
  const check = () => {
    for (const { state, node } of job.graph.operators) {
      const counted = state.declared.reduce((sum, one) => sum + [...one.entries()].length, 0);
      expect(state.size, `${node.kind} after ${job.timers.nowMs - job.timers.startMs} ms`).toBe(counted);
    }
  };
  for (let ms = 0; ms <= SECONDS * 1000; ms += 700) {
    job.advanceTo(job.timers.startMs + ms);
    check();
  }
  job.finish();
  check();
  return job.graph.operators.filter(({ state }) => state.peak > 0).map(({ node }) => node.kind);
}

test.each(fluentJobs(1000))("the state of a %s is counted right (%#)", (kind, job) => {
  expect(expectCountsToHold(job.run().origin)).toEqual([kind]);
});

test.each(SQL_JOBS)("the state of SQL's %s is counted right (%#)", (kind, script) => {
  expect(expectCountsToHold(runScript(script, 1).origin)).toContain(kind);
});
