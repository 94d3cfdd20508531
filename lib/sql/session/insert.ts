import { isStateful } from "../../plan/kinds.js";
import { nodesOf, type SinkNode } from "../../plan/plan.js";
import { SqlError } from "../error.js";
import type { JobCatalog } from "./job-catalog.js";
import { historyOf } from "./job-history.js";
import { isEndless } from "./scan-feed.js";
import { createSink } from "./sink.js";
import { SinkState } from "./sink-state.js";
import type { PlannedInsert } from "./sink-upserts.js";
import type { SessionState } from "./state.js";
import { StatementJob } from "./statement-job.js";

/** Checks each query against its table. All were planned in `catalog`. */
export function insertJob(planned: readonly PlannedInsert[], catalog: JobCatalog, state: SessionState): StatementJob {
  const continuous = catalog.scans.some(isEndless);
  const lasts = continuous || (historyOf(catalog.scans, state, catalog.note).restarts ?? []).length > 0;
  const sinks = planned.map((one) => {
    const kept = new SinkState(catalog.restore?.claimSink(one.writer.topic));
    const before = catalog.restore && one.writer.topic.written();
    return { ...createSink(one, kept, state, lasts, catalog.note), before };
  });
  catalog.writers.push(...planned.map(({ writer }) => writer));
  checkLoop(planned, catalog, state);

  const nodes = planned.map(({ insert }, i): SinkNode => {
    return { kind: "sink", inputs: [sinks[i].input], table: insert.path[insert.path.length - 1].value };
  });
  const job = new StatementJob(
    `insert into ${nodes.map(({ table }) => table).join(", ")}`,
    // The branches of a statement set share their sources, so they are one plan.
    nodes.length === 1 ? nodes[0] : { kind: "statement-set", inputs: nodes },
    catalog,
    state,
    sinks,
  );
  for (const { writer, relation } of planned) {
    writer.topic.continuous ||= continuous;
    writer.topic.updated ||= relation.updating && !state.settings.batch;
  }
  return job;
}

/** A job may read what it writes. With rows there and no filter, they would go round for ever. */
function checkLoop(planned: readonly PlannedInsert[], catalog: JobCatalog, { cluster }: SessionState): void {
  // A source that ends where its table does now never meets the new rows.
  const reads = catalog.scans.filter(isEndless).map(({ topic }) => topic);
  const looping = planned.find(({ writer }) => cluster.wouldLoop({ reads, writes: [writer.topic] }));
  if (!looping) return;
  const hasRows = reads.some((topic) => topic.continuous || topic.lengthAt(cluster.nowMs) > 0);
  const mayEnd = nodesOf(looping.relation.plan).some((node) =>
    node.kind === "calc" ? node.filters : isStateful(node),
  );
  const copiesItself = catalog.scans.some(({ name }) => name === looping.writer.table.name);
  if ((hasRows || copiesItself) && !mayEnd)
    throw new SqlError("This would read the rows it writes, for ever. Insert into another table.", looping.insert.span);
  catalog.note(
    `This job reads the rows that it writes to \`${looping.writer.table.name}\`. Flink would at once; here they come ` +
      "round when the clock is next moved.",
  );
}
