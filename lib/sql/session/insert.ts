import type { Row } from "../../plan/element.js";
import type { SinkNode } from "../../plan/plan.js";
import { SqlError } from "../error.js";
import { planQuery } from "../planner/query.js";
import type { Relation } from "../planner/relation.js";
import type { Insert } from "../syntax/statements.js";
import { JobCatalog } from "./job-catalog.js";
import { createSink, type Emitted } from "./sink.js";
import type { SessionState } from "./state.js";
import { StatementJob } from "./statement-job.js";
import { TableWriter } from "./table-writer.js";

interface PlannedInsert {
  readonly insert: Insert;
  readonly writer: TableWriter;
  readonly relation: Relation;
}

/** The one job of an INSERT or a statement set, which has yet to be started. */
export function prepareInserts(inserts: readonly Insert[], state: SessionState): StatementJob {
  const catalog = new JobCatalog(state);
  const planned = inserts.map((insert) => ({
    insert,
    writer: new TableWriter(state.namespace.writableTable(insert.path), state, insert.span),
    relation: planQuery(insert.query, catalog.from()),
  }));
  return insertJob(planned, catalog, state);
}

/** Checks each query against its table. All were planned in `catalog`. */
export function insertJob(planned: readonly PlannedInsert[], catalog: JobCatalog, state: SessionState): StatementJob {
  const inserts = planned.map(({ insert }) => insert);
  const continuous = catalog.scans.some(({ topic, settings }) => topic.total === Infinity && !settings.bounded);
  const sinks = planned.map(({ insert, relation, writer }) => createSink(insert, relation, writer, state, continuous));
  catalog.writers.push(...planned.map(({ writer }) => writer));
  const writes = planned.map(({ writer }) => writer.topic);
  if (state.cluster.wouldLoop({ reads: catalog.scans.map(({ topic }) => topic), writes })) {
    throw new SqlError("This would read the rows it writes, for ever. Insert into another table.", inserts[0].span);
  }

  const nodes = planned.map(({ insert, relation }): SinkNode => {
    return { kind: "sink", inputs: [relation.plan], table: insert.path[insert.path.length - 1].value };
  });
  const single = nodes.length === 1;
  const job = new StatementJob(
    `insert into ${nodes.map(({ table }) => table).join(", ")}`,
    // The branches of a statement set share their sources, so they are one plan.
    single ? nodes[0] : { kind: "statement-set", inputs: nodes },
    catalog,
    state,
    writes,
    (output, from, to) => {
      const batches = sinks.map((): Emitted[] => []);
      for (let at = from; at < to; at++) {
        const { sink, row } = single
          ? { sink: 0, row: output.row(at) }
          : (output.row(at) as { sink: number; row: Row });
        batches[sink].push({ row, kind: output.kind(at), timeMs: output.processingTime[at] });
      }
      sinks.forEach((write, i) => write(batches[i]));
    },
  );
  for (const topic of writes) topic.continuous ||= continuous;
  return job;
}
