import type { Job } from "../../engine/job.js";
import type { OutputTrace } from "../../engine/trace/output-trace.js";
import type { Row } from "../../plan/element.js";
import type { Plan } from "../../plan/plan.js";
import type { Emitted, Sink } from "./sink.js";

/** Something that the sinks are to do once they have the job's first `rows` rows. */
interface Event {
  readonly rows: number;
  readonly happen: () => void;
}

/** Hands a job's rows to its sinks, in step with its watermarks, checkpoints and restarts. */
export class Delivery {
  /** The stretches of the output that a failover has taken back, each from its first row to the one after its last. */
  readonly undone: [from: number, to: number][] = [];
  private readonly output: OutputTrace;
  private readonly events: Event[] = [];
  private delivered = 0;
  private checkpointed = 0;

  constructor(
    private readonly job: Job,
    private readonly sinks: readonly Sink[],
  ) {
    this.output = job.graph.output as OutputTrace;
    job.onCheckpoint = () => this.checkpoint();
    job.onRestart = ({ resumedAt }) => this.restart(resumedAt);
    this.followWatermarks();
  }

  /** The sinks write only between the job's steps, since it may read what they write. */
  flush(): void {
    for (const { rows, happen } of this.events.splice(0)) {
      this.deliver(rows);
      happen();
    }
    this.deliver(this.output.length);
  }

  checkpoint(): void {
    const { nowMs } = this.job.timers;
    this.checkpointed = this.output.length;
    for (const sink of this.sinks) this.add(() => sink.checkpoint(nowMs));
  }

  private restart(resumedMs: number): void {
    if (this.output.length > this.checkpointed) this.undone.push([this.checkpointed, this.output.length]);
    this.checkpointed = this.output.length;
    for (const sink of this.sinks) this.add(() => sink.restart(resumedMs));
    this.followWatermarks();
  }

  private add(happen: () => void): void {
    this.events.push({ rows: this.output.length, happen });
  }

  private deliver(until: number): void {
    const { sinks, output, delivered } = this;
    if (sinks.length === 0 || until === delivered) return;
    this.delivered = until;
    const batches = sinks.map((): Emitted[] => []);
    for (let at = delivered; at < until; at++) {
      const { sink, row } =
        sinks.length === 1 ? { sink: 0, row: output.row(at) } : (output.row(at) as { sink: number; row: Row });
      batches[sink].push({ row, kind: output.kind(at), timeMs: output.processingTime[at] });
    }
    sinks.forEach((sink, i) => sink.write(batches[i]));
  }

  /** Adds an event for each rise of the watermark, for the sinks that wait for it. */
  private followWatermarks(): void {
    const { plan, graph } = this.job;
    const nodes: readonly Plan[] = plan.kind === "statement-set" ? plan.inputs : [plan];
    for (const vertex of graph.vertices) {
      const sink = this.sinks[nodes.indexOf(vertex.node)] as Sink | undefined;
      if (!sink?.advance) continue;
      const channel = graph.taskOf(vertex).output;
      let last = -Infinity;
      channel.receiveWatermarks({
        watermark: () => {
          const watermark = channel.combinedWatermark;
          if (watermark <= last) return;
          last = watermark;
          const { nowMs } = this.job.timers;
          this.add(() => sink.advance?.(watermark, nowMs));
        },
        status() {},
      });
    }
  }
}
