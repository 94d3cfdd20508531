import type { Node } from "./scenario.js";

const STATELESS = ["source", "assigner", "filter", "map", "union"];

export function isStateful({ kind }: Pick<Node, "kind">): boolean {
  return !STATELESS.includes(kind);
}

export function isJoin({ kind }: Node): boolean {
  return kind.endsWith("-join");
}

/** The nodes that feed this one, directly or not. */
export function upstreamOf(nodes: Node[], node: Node): Node[] {
  const inputs = node.inputs.map((input) => nodes[input]);
  return [...new Set(inputs.flatMap((input) => [...upstreamOf(nodes, input), input]))];
}

/** The most stateful operators on a path that ends with this node. A path takes only the nodes that `passes`. */
export function depthOf(nodes: Node[], id: number, passes = (_id: number) => true): number {
  if (!passes(id)) return 0;
  const before = nodes[id].inputs.map((input) => depthOf(nodes, input, passes));
  return Math.max(0, ...before) + Number(isStateful(nodes[id]));
}

/**
 * SQL's interval join delays the final watermark like any other. An assigner then discards it, and a second join whose
 * interval lies to one side overflows its expiration time and sets the same timer for ever.
 */
export function needsTrueFinalWatermark(nodes: Node[]): boolean {
  const needy = nodes.filter(
    (node) => node.kind === "assigner" || (node.kind === "time-join" && (node.lower > 0 || node.upper < 0)),
  );
  return needy.some((node) => upstreamOf(nodes, node).some(({ kind }) => kind === "time-join"));
}

/** Whether an assigner follows sources that are back-pressured at different times, which no slow sink would cause. */
export function mixesBackPressure(nodes: Node[]): boolean {
  const assigners = nodes.filter(({ kind }) => kind === "assigner");
  return assigners.some((assigner) => {
    const sources = upstreamOf(nodes, assigner).filter((node) => node.kind === "source");
    return new Set(sources.map(({ backPressure }) => JSON.stringify(backPressure))).size > 1;
  });
}

/** Whether a stateful operator can finish while the job runs on. A restore would then not open it again. */
export function finishesInPart(nodes: Node[]): boolean {
  const sources = nodes.filter((node) => node.kind === "source");
  return nodes.filter(isStateful).some((node) => {
    const own = upstreamOf(nodes, node).filter((other) => other.kind === "source");
    return own.length < sources.length && own.every(({ bounded }) => bounded);
  });
}
