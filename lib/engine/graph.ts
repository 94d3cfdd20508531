import { verticesOf, type Vertex } from "../plan/graph.js";
import { isStateful } from "../plan/kinds.js";
import type { AssignerNode, Plan, StatefulNode } from "../plan/plan.js";
import type { SourceNode } from "../plan/source.js";
import type { StrategySpec } from "../plan/strategy.js";
import { AssignerTask } from "./assigner-task.js";
import { ChainedTask } from "./chained-task.js";
import type { Channel } from "./channel.js";
import { InputGate } from "./input-gate.js";
import { MiniBatchTask } from "./mini-batch-task.js";
import type { OpenSource } from "./open-source.js";
import { OperatorTask } from "./operator-task.js";
import type { OperatorSnapshot, Snapshot, SourceSnapshot } from "./snapshot.js";
import { SourceTask } from "./source-task.js";
import type { JobContext, Task } from "./task.js";
import type { WatermarkMaker } from "./trace/lag-probe.js";
import { OutputTrace } from "./trace/output-trace.js";

/** A node's task, and what lies upstream of it. */
interface Branch {
  readonly task: Task;
  readonly upstream: Upstream;
}

interface Upstream {
  readonly sources: readonly SourceTask[];
  /** The sources whose records have met no stateful operator on this branch. */
  readonly fresh: readonly SourceTask[];
  readonly makers: readonly WatermarkMaker[];
  /** Set where mini-batches have put the clock in place of every watermark: the channels that still carry those. */
  readonly replaced?: readonly Channel[];
}

/** How one start of a job differs from its first. */
export interface GraphStart {
  readonly saved?: Snapshot;
  /** Of every source. */
  readonly parallelism?: number;
  readonly wasDown: boolean;
  /** Where the job's rows have gone so far. */
  readonly output?: OutputTrace | null;
}

/** A plan's running tasks, joined by channels. Each start of a job has its own. */
export class Graph {
  readonly vertices: readonly Vertex[];
  readonly sources: readonly SourceTask[];
  readonly assigners: AssignerTask[] = [];
  readonly operators: OperatorTask[] = [];
  /** The sources whose watermarks are made after them, and by what. */
  readonly assigned = new Map<SourceNode, StrategySpec>();
  /** The first operator that all sources reach, or else the job's end. `run.watermarks` and `run.lag` report it. */
  readonly observed: InputGate;
  /** What makes the watermarks that reach it. */
  observedMakers: readonly WatermarkMaker[] = [];
  /** Null when the plan is a bare source, or the run keeps no records. */
  readonly output: OutputTrace | null;
  private readonly branches = new Map<Plan, Branch>();
  private readonly met = new Set<SourceTask>();
  private firstOfAll?: InputGate;

  constructor(
    plan: Plan,
    opened: readonly OpenSource[],
    private readonly job: JobContext,
    { saved, parallelism, wasDown, output }: GraphStart,
  ) {
    this.vertices = verticesOf(plan);
    const ids = new Map(this.vertices.map(({ id, node }) => [node, id]));
    this.sources = opened.map((source, index) => {
      const own = saved?.sources.get(ids.get(source.node) as string);
      return new SourceTask(source, index, job, { saved: own, parallelism, wasDown });
    });
    for (const { id, node } of this.vertices) {
      const branch = this.build(node, saved?.operators.get(id));
      this.branches.set(node, branch);
      this.follow(id, branch.task);
    }
    const { task, upstream } = this.branches.get(plan) ?? this.build(plan);
    const end = new InputGate([task.output], job.rules);
    this.meet(end, upstream);
    this.observed = this.firstOfAll ?? end;
    const lastGate = task instanceof OperatorTask ? task.gate : end;
    this.output = plan.kind === "source" || !job.records.kept ? null : (output ?? new OutputTrace());
    if (this.output) this.collect(task.output, lastGate, this.output);
  }

  taskOf({ node }: Vertex): Task {
    return (this.branches.get(node) as Branch).task;
  }

  /** The part of a snapshot that the tasks hold. As its barrier passes, each may still emit to those after it. */
  snapshot(): Pick<Snapshot, "sources" | "operators"> {
    for (const operator of this.operators) operator.flush();
    const sources = new Map<string, SourceSnapshot>();
    const operators = new Map<string, OperatorSnapshot>();
    for (const vertex of this.vertices) {
      const task = this.taskOf(vertex);
      if (task instanceof SourceTask) sources.set(vertex.id, task.snapshot());
      if (task instanceof OperatorTask) operators.set(vertex.id, task.snapshot());
    }
    return { sources, operators };
  }

  /** Counts on from the graph of the job's last start. */
  carryOn(before: Graph): void {
    for (const vertex of this.vertices) {
      const task = this.taskOf(vertex);
      const earlier = before.taskOf(vertex);
      task.output.records = earlier.output.records;
      if (task instanceof OperatorTask) task.carryOn(earlier as OperatorTask);
      if (task instanceof ChainedTask) task.dropped = (earlier as ChainedTask).dropped;
    }
  }

  private build(node: Plan, saved?: OperatorSnapshot): Branch {
    if (node.kind === "source") {
      const task = this.sources.find(({ source }) => source.node === node) as SourceTask;
      return { task, upstream: { sources: [task], fresh: [task], makers: [task] } };
    }
    const branches = node.inputs.map((input) => this.branches.get(input) as Branch);
    const inputs = branches.map(({ task }) => task.output);
    const upstream = merge(branches.map((branch) => branch.upstream));
    if (node.kind === "assigner") return this.buildAssigner(node, inputs[0], upstream);
    if (node.kind === "mini-batch") {
      const replaced = node.processingTime ? inputs : undefined;
      return { task: new MiniBatchTask(inputs[0], node, this.job.timers), upstream: { ...upstream, replaced } };
    }
    if (isStateful(node)) return this.buildOperator(node, inputs, upstream, saved);
    return { task: new ChainedTask(inputs, node, this.job), upstream };
  }

  private buildAssigner(node: AssignerNode, input: Channel, upstream: Upstream): Branch {
    for (const { source } of upstream.fresh) this.assigned.set(source.node, node.strategy);
    const task = new AssignerTask(input, node, upstream.sources[0], this.job);
    this.assigners.push(task);
    return { task, upstream: { ...upstream, makers: [task] } };
  }

  private buildOperator(
    node: StatefulNode,
    inputs: readonly Channel[],
    upstream: Upstream,
    saved?: OperatorSnapshot,
  ): Branch {
    const task = new OperatorTask(inputs, node, this.job, saved);
    this.operators.push(task);
    this.meet(task.gate, upstream, task);
    return { task, upstream: { ...upstream, fresh: [] } };
  }

  /** Notes which records meet their first watermark at this gate, and whether it is the first that all sources reach. */
  private meet(own: InputGate, { sources, fresh, makers, replaced }: Upstream, operator?: OperatorTask): void {
    // No record is late because it is behind the clock.
    const gate = replaced ? new InputGate(replaced, this.job.rules) : own;
    for (const source of fresh) {
      // A restored operator may have kept its watermark, while its gate has none yet.
      if (!this.met.has(source)) source.gate = replaced ? gate : (operator ?? gate);
      this.met.add(source);
    }
    if (this.firstOfAll || sources.length < this.sources.length) return;
    this.firstOfAll = gate;
    this.observedMakers = makers;
  }

  private follow(id: string, task: Task): void {
    const operator = task instanceof OperatorTask ? task : undefined;
    const probe = this.job.progress.follow(id, task, operator?.state);
    if (operator) operator.sampleState = () => probe.sampleIfChanged();
  }

  private collect(channel: Channel, gate: InputGate, output: OutputTrace): void {
    channel.receiveRecords((element) => output.add(element, this.job.timers.nowMs, gate.watermark));
  }
}

function merge(inputs: readonly Upstream[]): Upstream {
  return {
    sources: [...new Set(inputs.flatMap(({ sources }) => sources))],
    fresh: [...new Set(inputs.flatMap(({ fresh }) => fresh))],
    makers: [...new Set(inputs.flatMap(({ makers }) => makers))],
    replaced: inputs.every(({ replaced }) => replaced)
      ? [...new Set(inputs.flatMap(({ replaced }) => replaced ?? []))]
      : undefined,
  };
}
