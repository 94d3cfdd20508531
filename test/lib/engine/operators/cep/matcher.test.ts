import { expect, test } from "vitest";
import { Job } from "../../../../../lib/engine/job.js";
import { sql, stream } from "../../../../../lib/index.js";
import { randomMatch } from "../../../../support/oracle/sql/match-random.js";

test.each([1, 4, 7, 9])("the state of a random pattern is counted right (seed %i)", (seed) => {
  const { setup, query, steps } = randomMatch(seed);
  const rows = steps.flatMap((step) => step.rows).map(({ value }, at) => ({ ...value, at: at * 100 }));
  const session = sql.session();
  session.execute(setup.join(";"));
  session.bind("t", stream.from(rows, { eventTime: "ts", arrivalTime: "at" }));
  const result = session.execute(query);
  session.advance("15s");

  const { plan, execution } = result.run.origin;
  const job = new Job(plan, execution);
  const [{ state }] = job.graph.operators;
  for (let ms = 0; ms <= 15_000; ms += 300) {
    job.advanceTo(job.timers.startMs + ms);
    expect(state.size).toBe([...state.declared[0].entries()].length);
  }
  expect(state.peak).toBeGreaterThan(5);
});
