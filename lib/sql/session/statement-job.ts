import { Job } from "../../engine/job.js";
import type { OutputTrace } from "../../engine/trace/output-trace.js";
import type { Plan } from "../../plan/plan.js";
import type { Run } from "../../tables/run.js";
import { snapshot } from "../../tables/snapshot.js";
import { GeneratedTopic } from "../connectors/generated.js";
import { StoredTopic, type Topic } from "../connectors/topic.js";
import { cannotStandIn } from "../expressions/stand-in.js";
import { mergeCalcs } from "../planner/merge-calcs.js";
import { withMiniBatches } from "../planner/mini-batch.js";
import type { Task } from "./cluster.js";
import { Delivery } from "./delivery.js";
import type { JobCatalog } from "./job-catalog.js";
import { historyOf } from "./job-history.js";
import { JobSteps } from "./job-steps.js";
import { noteNoRestore } from "./restore.js";
import type { SavedScan, Savepoint } from "./savepoint.js";
import type { Scan } from "./scan-feed.js";
import { scanOf } from "./scan-producer.js";
import { noteBacklog } from "./scan-reading.js";
import type { Sink } from "./sink.js";
import type { SessionState } from "./state.js";

const BATCH =
  "In batch mode there are no watermarks and no row is late: windows fire when their input ends. Tidemark runs " +
  "its streaming operators for that, so their state and a SELECT's changelog are not those of Flink's batch job.";

/** The job of one SELECT, INSERT or statement set. */
export class StatementJob implements Task {
  readonly id: string;
  readonly job: Job;
  readonly output: OutputTrace;
  readonly reads: Topic[];
  readonly lookups: readonly Topic[];
  readonly writes: readonly Topic[];
  readonly batch: boolean;
  readonly delivery: Delivery;
  status: Task["status"] = "RUNNING";
  /** Its run as it was when a savepoint ended it. Its topics go on. */
  private last?: Run;
  private readonly steps: JobSteps;

  constructor(
    readonly name: string,
    planned: Plan,
    readonly catalog: JobCatalog,
    state: SessionState,
    readonly sinks: readonly Sink[] = [],
  ) {
    const { cluster, options, settings } = state;
    const { note } = catalog;
    this.id = cluster.nextId();
    this.reads = catalog.scans.map(({ topic }) => topic);
    this.lookups = catalog.lookups;
    this.writes = sinks.map(({ writer }) => writer.topic);
    this.batch = settings.batch;
    catalog.scans.forEach(requireEventTime);
    settings.leftOut().forEach(note);
    if (settings.batch) note(BATCH);
    const plan = withMiniBatches(mergeCalcs(planned), catalog.from());
    const restore = catalog.restore?.snapshotFor(plan, note);
    if (!restore) noteNoRestore(state, note);
    this.job = new Job(plan, { ...options, ...historyOf(catalog.scans, state, note), restore, startMs: cluster.nowMs });
    for (const source of this.job.graph.sources) noteBacklog(source);
    this.job.assumptions.push(...[...catalog.notes].filter((text) => !this.job.assumptions.includes(text)));
    this.output = this.job.graph.output as OutputTrace;
    this.steps = new JobSteps(catalog.scans.map(({ horizon }) => horizon));
    this.delivery = new Delivery(this.job, sinks);
    for (const topic of this.reads) if (topic instanceof StoredTopic) topic.read = true;
  }

  /** The job's tables as they stand. It has run for as long as its clock says, and has read the records of that instant. */
  snapshot(drained = false): Run {
    const { options, timers, startMs } = this.job;
    const durationMs = timers.nowMs - startMs + 1;
    // A query names no operators, so whichever of them holds rows back is reported.
    return this.last ?? snapshot(this.job, { ...options, durationMs, bounded: drained, pendingIn: "every operator" });
  }

  /** With `drain`, the final watermark first fires all that waits for one. */
  stopWithSavepoint(path: string, drain: boolean): Savepoint {
    const { job } = this;
    // It stays so if the last rows fail it.
    this.status = "FAILED";
    const unused = [job.savepoint(drain)];
    this.end();
    this.steps.close();
    this.last = this.snapshot(drain);
    const { vertices } = job.graph;
    const scans = vertices.flatMap((vertex): SavedScan[] => {
      const scan = scanOf(vertex.node);
      const task = job.graph.sources.find(({ source }) => source.node === vertex.node);
      return scan && task ? [{ id: vertex.id, scan, read: task.source.feed.log.length - task.remaining }] : [];
    });
    const sinks = this.sinks.map(({ writer, kept }) => ({ table: writer.table.name, topic: writer.topic, kept }));
    return { path, snapshot: () => unused.pop() ?? this.steps.runAgain(job).savepoint(drain), vertices, scans, sinks };
  }

  /** Whether the query, or any INSERT of the job, has yet to give a row. */
  get isSilent(): boolean {
    const { graph } = this.job;
    const sinks = graph.vertices.filter(({ node }) => node.kind === "sink");
    return this.output.length === 0 || sinks.some((sink) => graph.taskOf(sink).output.records === 0);
  }

  generatedBy(timeMs: number): number {
    return Math.max(0, ...this.reads.map((topic) => (topic instanceof GeneratedTopic ? topic.lengthAt(timeMs) : 0)));
  }

  advanceTo(timeMs: number): void {
    const { job } = this;
    this.steps.take(job, timeMs);
    if (job.graph.sources.every(({ finished }) => finished)) this.end();
    else this.delivery.flush();
  }

  /** A job that ends commits all that it has written. */
  private end(): void {
    this.delivery.checkpoint();
    this.delivery.flush();
    this.status = "FINISHED";
  }
}

function requireEventTime({ name, schema }: Scan): void {
  const { column, standIns = [] } = schema.watermark ?? {};
  const rowtime = schema.columns.find((one) => one.name === column);
  if (rowtime && standIns.length > 0)
    throw cannotStandIn(`The event time of \`${name}\``, standIns, rowtime.definition.span);
}
