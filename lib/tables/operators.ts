import type { ColumnTable } from "arquero";
import { AssignerTask } from "../engine/assigner-task.js";
import { ChainedTask } from "../engine/chained-task.js";
import type { Job } from "../engine/job.js";
import { OperatorTask } from "../engine/operator-task.js";
import { SourceTask } from "../engine/source-task.js";
import type { Task } from "../engine/task.js";
import type { Vertex } from "../plan/graph.js";
import { watermarkDelay } from "../plan/kinds.js";
import type { Plan } from "../plan/plan.js";
import { tableOfRows } from "./table.js";

/** A row of `run.operators`. A count is `null` where it is not known. */
export interface OperatorRow {
  readonly id: string;
  readonly name: string;
  readonly kind: Plan["kind"] | "unknown";
  readonly inputs: readonly string[];
  readonly recordsIn: number | null;
  readonly recordsOut: number | null;
  readonly late: number | null;
  readonly dropped: number | null;
  readonly inputWatermark: number | null;
  readonly outputWatermark: number | null;
  readonly watermarkDelay: number | null;
  readonly peakState: number | null;
  readonly peakStateBytes: number | null;
}

export function operatorsTable(rows: readonly OperatorRow[]): ColumnTable {
  const counts = ["recordsIn", "recordsOut", "late", "dropped"] as const;
  const watermarks = ["inputWatermark", "outputWatermark", "watermarkDelay"] as const;
  return tableOfRows(["id", "name", "kind", "inputs", ...counts, ...watermarks, "peakState", "peakStateBytes"], rows);
}

export function operatorRows({ graph, progress }: Job): OperatorRow[] {
  const sentBy = (vertex: Vertex) => graph.taskOf(vertex).output.records;
  return graph.vertices.map((vertex) => {
    const { id, name, node, inputs } = vertex;
    const task = graph.taskOf(vertex);
    const operator = task instanceof OperatorTask ? task : undefined;
    const filtered = task instanceof ChainedTask ? task.dropped : 0;
    return {
      id,
      name,
      kind: node.kind,
      inputs: inputs.map((input) => input.id),
      recordsIn: node.kind === "source" ? sentBy(vertex) : inputs.reduce((sum, input) => sum + sentBy(input), 0),
      recordsOut: sentBy(vertex),
      late: operator?.late ?? filtered,
      dropped: operator?.dropped ?? filtered,
      inputWatermark: orNull(task.inputWatermark),
      outputWatermark: orNull(task.output.combinedWatermark),
      watermarkDelay: delayOf(node, task),
      peakState: operator?.state.peak ?? 0,
      peakStateBytes: progress.probes.get(id)?.bytes?.atPeak() ?? 0,
    };
  });
}

/** A watermark or an event time as the tables show it. */
export function orNull(time: number): number | null {
  return time === -Infinity ? null : time;
}

/** For what makes watermarks, this is its bound, or if that varies, the widest that one of its generators has now. */
function delayOf(node: Plan, task: Task): number | null {
  if (!(task instanceof SourceTask || task instanceof AssignerTask)) return watermarkDelay(node);
  const { generator } = task.strategy;
  if (generator.kind === "bounded") return generator.boundMs;
  const delays = task.generators().map(({ highestEventTime, warranted }) => highestEventTime - warranted);
  const known = delays.filter(Number.isFinite);
  return known.length > 0 ? known.reduce((a, b) => Math.max(a, b)) : null;
}
