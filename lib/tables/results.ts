import type { ColumnTable } from "arquero";
import type { Execution } from "../engine/execute.js";
import type { Job } from "../engine/job.js";
import { OperatorTask, type Firing } from "../engine/operator-task.js";
import type { Pending, WindowResult } from "../engine/operators/operator.js";
import { isStateful, isWindow } from "../plan/kinds.js";
import { outermost, type Plan } from "../plan/plan.js";
import { resultsTable, waitsTable, windowsTable, type Waits } from "./windows.js";

/** What one operator has fired, and what it still holds. */
interface OperatorResults {
  readonly id: string;
  readonly node: Plan;
  readonly firings: readonly Firing[];
  readonly pending: readonly Pending[];
}

/** Makers of the tables of what has fired and what waits, as that stands now. */
export function resultTables(
  job: Job,
  { pendingIn }: Execution,
): Record<"windows" | "pending" | "waits", () => ColumnTable> {
  const all = job.graph.vertices.flatMap((vertex): OperatorResults | [] => {
    const task = job.graph.taskOf(vertex);
    if (!(task instanceof OperatorTask)) return [];
    return {
      id: vertex.id,
      node: vertex.node,
      firings: task.firings.slice(),
      pending: task.operator.pending?.() ?? [],
    };
  });
  const of = (nodes: readonly Plan[]) => nodes.flatMap((wanted) => all.filter(({ node }) => node === wanted));
  const windows = of(reportedWindows(job.plan));
  const listed = new Set([...windows, ...(pendingIn ? all : of(outermost(job.plan, isStateful)))]);
  // The accumulators change if the job runs on, so this cannot wait until the table is read.
  const pending = [...listed].flatMap(({ node, pending }) => pending.map((one) => pendingRow(node, one)));
  if (pendingIn) pending.sort((a, b) => a.end - b.end);
  return {
    windows() {
      const firings = windows.flatMap((one) => one.firings).sort((a, b) => a.firedAt - b.firedAt);
      return windowsTable(firings, aggregatesOf(windows));
    },
    pending: () => resultsTable(pending, aggregatesOf([...listed])),
    waits: () => waitsTable([...all.map(waitingRows), ...all.map(firedRows)]),
  };
}

function aggregates(node: Plan): boolean {
  return isWindow(node) && !node.holdsRowsFor;
}

/** The last windows that aggregate, or failing those, the last that only hold rows back. */
function reportedWindows(plan: Plan): Plan[] {
  const aggregating = outermost(plan, aggregates);
  return aggregating.length > 0 ? aggregating : outermost(plan, isWindow);
}

function aggregatesOf(operators: readonly OperatorResults[]): string[] {
  const names = operators.flatMap(({ node }) =>
    isWindow(node) && aggregates(node) ? Object.keys(node.aggregates) : [],
  );
  return [...new Set(names)];
}

function pendingRow(node: Plan, { key, start, end, count, result }: Pending): WindowResult {
  const bare = { key, start, end, count };
  return result && aggregates(node) ? { ...result(), ...bare } : bare;
}

function waitingRows({ id, node, pending }: OperatorResults): Waits {
  return { operator: id, isWindow: isWindow(node), rows: pending };
}

function firedRows({ id, firings }: OperatorResults): Waits {
  const onTime = firings.filter(({ timing }) => timing === "on-time" || timing === "again");
  const rows = onTime.map(({ result }) => result);
  return { operator: id, isWindow: true, rows, firings: onTime };
}
