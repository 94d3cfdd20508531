// Which operator of a new plan takes the state of which operator of a stopped one.
import type { Vertex } from "../../plan/graph.js";
import { followsClock, isStateful, isWindow } from "../../plan/kinds.js";
import { inputsOf, type Plan } from "../../plan/plan.js";
import { inStateOrder, isUnnamed } from "../../plan/sql-nodes.js";
import { formatCount } from "../../text/words.js";

/** What tells one operator from the others that could read the same state. */
interface Marks {
  readonly vertex: Vertex;
  readonly layout: string;
  /** For each input, its sources, by their ids in the stopped plan. */
  readonly reads: readonly (readonly string[])[];
  readonly writes: string;
}

/** An id alone comes last, since it moves when a statement set loses an INSERT. */
const LIKENESSES: readonly ((a: Marks, b: Marks) => boolean)[] = [
  (a, b) => readsSame(a, b) && a.writes === b.writes,
  readsSame,
  (a, b) => a.vertex.id === b.vertex.id && !changesSides(a, b),
];

function readsSame(old: Marks, next: Marks): boolean {
  return JSON.stringify(old.reads) === JSON.stringify(next.reads);
}

/** A join that has its tables the other way round would take the rows of one for the other's. */
function changesSides(old: Marks, next: Marks): boolean {
  const known = old.reads.flat();
  return next.reads.some((ids, side) => ids.some((id) => known.includes(id) && !old.reads.at(side)?.includes(id)));
}

/** For each vertex that goes on from a saved one, that one. `sources` has the answer for the sources. */
export function claimState(
  saved: readonly Vertex[],
  vertices: readonly Vertex[],
  sources: ReadonlyMap<Vertex, Vertex>,
): Map<Vertex, Vertex> {
  const claims = new Map(sources);
  const unclaimed = new Set(marksOf(saved, ({ id }) => id));
  const claimants = marksOf(vertices, (source) => sources.get(source)?.id ?? "new");
  for (const isAlike of LIKENESSES) {
    for (const claimant of claimants.filter(({ vertex }) => !claims.has(vertex))) {
      const old = [...unclaimed].find((one) => one.layout === claimant.layout && isAlike(one, claimant));
      if (!old) continue;
      claims.set(claimant.vertex, old.vertex);
      unclaimed.delete(old);
    }
  }
  return claims;
}

function marksOf(vertices: readonly Vertex[], sourceId: (source: Vertex) => string): Marks[] {
  const reads = new Map<Vertex, string[]>();
  for (const vertex of vertices) {
    const upstream = vertex.inputs.flatMap((input) => reads.get(input) ?? []);
    reads.set(vertex, vertex.node.kind === "source" ? [sourceId(vertex)] : [...new Set(upstream)]);
  }
  const writes = new Map<Vertex, string[]>();
  for (const vertex of [...vertices].reverse()) {
    const tables = vertex.node.kind === "sink" ? [vertex.node.table] : (writes.get(vertex) ?? []);
    for (const input of vertex.inputs) writes.set(input, [...new Set([...(writes.get(input) ?? []), ...tables])]);
  }
  return vertices
    .filter(({ node }) => isStateful(node))
    .map((vertex) => ({
      vertex,
      layout: layoutOf(vertex.node),
      reads: vertex.inputs.map((input) => reads.get(input) ?? []),
      writes: JSON.stringify(writes.get(vertex)?.sort()),
    }));
}

/** The fields of a node that decide what its state means. Limits, bounds and TTLs may change. */
const STRUCTURE = ["kind", "window", "holdsRowsFor", "retracts", "unit", "keep", "by", "outer", "keeps", "pattern"];

/** Equal for two operators of which each can read the other's state. */
function layoutOf(node: Plan): string {
  const structure = Object.entries(node).filter(([name, value]) => STRUCTURE.includes(name) && value !== undefined);
  return JSON.stringify([structure.sort(), followsClock(node), contentsOf(node)]);
}

function contentsOf(node: Plan) {
  const aggregates = "aggregates" in node ? inStateOrder(node.aggregates).map(([, aggregator]) => aggregator) : [];
  const onlyAggregates = node.kind === "group" || (isWindow(node) && !node.holdsRowsFor);
  const calcs = inputsOf(node).map(lastCalc);
  return {
    keys: calcs.flatMap((calc) => calc?.keyTypes ?? []),
    aggregates: aggregates.flatMap(({ signature }) => signature ?? []),
    columns: onlyAggregates ? [] : calcs.flatMap((calc) => calc?.columns ?? []),
  };
}

function lastCalc(node: Plan): Extract<Plan, { kind: "calc" }> | undefined {
  if (node.kind === "mini-batch") return lastCalc(node.inputs[0]);
  return node.kind === "calc" ? node : undefined;
}

/** What an operator keeps, in words. */
export function describeLayout(node: Plan): string {
  const { keys, aggregates, columns } = contentsOf(node);
  const shown = columns.some(isUnnamed) ? formatCount(columns.length, "column") : columns.join(", ");
  const kept = [...(columns.length > 0 ? [`rows of ${shown}`] : []), ...aggregates];
  return `${kept.join(", ") || "only keys"}${keys.length > 0 ? ` by a key of ${keys.join(", ")}` : ""}`;
}
