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
import type { JobCatalog } from "./job-catalog.js";
import type { Scan } from "./scan-feed.js";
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
  status: Task["status"] = "RUNNING";
  private delivered = 0;

  /** `deliver` gets each new stretch of `output`. */
  constructor(
    readonly name: string,
    plan: Plan,
    readonly catalog: JobCatalog,
    { cluster, options, settings }: SessionState,
    readonly writes: readonly Topic[] = [],
    private readonly deliver?: (output: OutputTrace, from: number, to: number) => void,
  ) {
    this.id = cluster.nextId();
    this.reads = catalog.scans.map(({ topic }) => topic);
    this.lookups = catalog.lookups;
    catalog.scans.forEach(requireEventTime);
    settings.leftOut().forEach(catalog.note);
    if (settings.batch) catalog.note(BATCH);
    this.job = new Job(withMiniBatches(mergeCalcs(plan), catalog.from()), { ...options, startMs: cluster.nowMs });
    this.job.assumptions.push(...[...catalog.notes].filter((note) => !this.job.assumptions.includes(note)));
    this.output = this.job.graph.output as OutputTrace;
    for (const topic of this.reads) if (topic instanceof StoredTopic) topic.read = true;
  }

  /** The job's tables as they stand. It has run for as long as its clock says, and has read the records of that instant. */
  snapshot(): Run {
    const { options, timers } = this.job;
    const durationMs = timers.nowMs - this.job.startMs + 1;
    // A query names no operators, so whichever of them holds rows back is reported.
    return snapshot(this.job, { ...options, durationMs, bounded: false, pendingIn: "every operator" });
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
    const { job, output, delivered } = this;
    job.advanceTo(timeMs);
    job.drain();
    this.delivered = output.length;
    this.deliver?.(output, delivered, output.length);
    if (job.graph.sources.every(({ source, remaining }) => source.feed.ended && remaining === 0))
      this.status = "FINISHED";
  }
}

function requireEventTime({ name, schema }: Scan): void {
  const { column, standIns = [] } = schema.watermark ?? {};
  const rowtime = schema.columns.find((one) => one.name === column);
  if (rowtime && standIns.length > 0)
    throw cannotStandIn(`The event time of \`${name}\``, standIns, rowtime.definition.span);
}
