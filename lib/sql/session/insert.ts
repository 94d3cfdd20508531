import type { OutputTrace } from "../../engine/trace/output-trace.js";
import type { Row } from "../../plan/element.js";
import { isStateful } from "../../plan/kinds.js";
import { nodesOf, type Plan, type SinkNode } from "../../plan/plan.js";
import { SqlError } from "../error.js";
import type { JobCatalog } from "./job-catalog.js";
import { isEndless } from "./scan-feed.js";
import { createSink, type Emitted, type Sink } from "./sink.js";
import type { PlannedInsert } from "./sink-upserts.js";
import type { SessionState } from "./state.js";
import { StatementJob } from "./statement-job.js";

/** A watermark that reached a sink, after the job had given `length` rows. */
interface Advance {
  readonly sink: Sink;
  readonly length: number;
  readonly watermark: number;
  readonly timeMs: number;
}

/** Checks each query against its table. All were planned in `catalog`. */
export function insertJob(planned: readonly PlannedInsert[], catalog: JobCatalog, state: SessionState): StatementJob {
  const continuous = catalog.scans.some(isEndless);
  const sinks = planned.map((one) => createSink(one, state, continuous, catalog.note));
  catalog.writers.push(...planned.map(({ writer }) => writer));
  const writes = planned.map(({ writer }) => writer.topic);
  checkLoop(planned, catalog, state);

  const nodes = planned.map(({ insert }, i): SinkNode => {
    return { kind: "sink", inputs: [sinks[i].input], table: insert.path[insert.path.length - 1].value };
  });
  const advances: Advance[] = [];
  const job = new StatementJob(
    `insert into ${nodes.map(({ table }) => table).join(", ")}`,
    // The branches of a statement set share their sources, so they are one plan.
    nodes.length === 1 ? nodes[0] : { kind: "statement-set", inputs: nodes },
    catalog,
    state,
    writes,
    (output, from, to) => {
      let at = from;
      for (const { sink, length, watermark, timeMs } of advances.splice(0)) {
        deliver(sinks, output, at, length);
        sink.advance?.(watermark, timeMs);
        at = length;
      }
      deliver(sinks, output, at, to);
    },
  );
  followWatermarks(job, sinks, advances);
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

function deliver(sinks: readonly Sink[], output: OutputTrace, from: number, to: number): void {
  const batches = sinks.map((): Emitted[] => []);
  for (let at = from; at < to; at++) {
    const { sink, row } =
      sinks.length === 1 ? { sink: 0, row: output.row(at) } : (output.row(at) as { sink: number; row: Row });
    batches[sink].push({ row, kind: output.kind(at), timeMs: output.processingTime[at] });
  }
  sinks.forEach((sink, i) => sink.write(batches[i]));
}

/** Has each rise of the watermark added to `advances`, for the sinks that wait for it. */
function followWatermarks({ job, output }: StatementJob, sinks: readonly Sink[], advances: Advance[]): void {
  const { plan, graph, timers } = job;
  const nodes: readonly Plan[] = plan.kind === "statement-set" ? plan.inputs : [plan];
  for (const vertex of graph.vertices) {
    const sink = sinks[nodes.indexOf(vertex.node)] as Sink | undefined;
    if (!sink?.advance) continue;
    const channel = graph.taskOf(vertex).output;
    let last = -Infinity;
    channel.receiveWatermarks({
      watermark() {
        if (channel.combinedWatermark <= last) return;
        last = channel.combinedWatermark;
        advances.push({ sink, length: output.length, watermark: last, timeMs: timers.nowMs });
      },
      status() {},
    });
  }
}
