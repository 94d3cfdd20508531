import { followsClock } from "./kinds.js";
import { nameOf, sourceNames } from "./names.js";
import { inputsOf, nodesOf, sourcesOf, type Plan } from "./plan.js";

/** A node of one plan. Traces, tables, charts and advice know it by its id. */
export interface Vertex {
  /** Its kind and its number among those of that kind, such as `window-2`. No setting and no data changes it. */
  readonly id: string;
  readonly name: string;
  readonly node: Plan;
  readonly inputs: readonly Vertex[];
}

/** The plan's nodes, upstream first. A node may be part of many plans, so it has an id only within one. */
export function verticesOf(plan: Plan): Vertex[] {
  const sources = sourceNames(sourcesOf(plan));
  const vertices = new Map<Plan, Vertex>();
  const counts = new Map<string, number>();
  const names = new Set(sources.values());
  for (const node of nodesOf(plan)) {
    if (node.kind === "statement-set") continue;
    const number = (counts.get(node.kind) ?? 0) + 1;
    counts.set(node.kind, number);
    const name = sources.get(node) ?? unique(nameOf(node, sources), names);
    const inputs = inputsOf(node).map((input) => vertices.get(input) as Vertex);
    vertices.set(node, { id: `${node.kind}-${number}`, name, node, inputs });
  }
  return [...vertices.values()];
}

/** The nodes that follow the clock, and those to which a mini-batch gives the clock as their only watermark. */
export function idsOnClock(vertices: readonly Vertex[]): string[] {
  const sendingClock = new Set<Vertex>();
  for (const vertex of vertices) {
    const { node, inputs } = vertex;
    const getsClock = inputs.length > 0 && inputs.every((input) => sendingClock.has(input));
    if (node.kind === "mini-batch" ? node.processingTime : getsClock) sendingClock.add(vertex);
  }
  return vertices.filter((vertex) => sendingClock.has(vertex) || followsClock(vertex.node)).map(({ id }) => id);
}

function unique(wanted: string, taken: Set<string>): string {
  let name = wanted;
  for (let copy = 2; taken.has(name); copy++) name = `${wanted} (${copy})`;
  taken.add(name);
  return name;
}
