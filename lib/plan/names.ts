import { listed } from "../text/words.js";
import { formatDuration } from "../time/format.js";
import { followsClock, isStateful } from "./kinds.js";
import { sourcesOf, type Plan, type WindowSpec } from "./plan.js";
import type { SourceNode } from "./source.js";
import type { Place } from "./sql-nodes.js";

const MAX_LISTED_SOURCES = 3;

/** What the tables call each source. */
export function sourceNames(nodes: readonly SourceNode[]): Map<Plan, string> {
  const names = new Map<Plan, string>();
  const taken = new Set<string>();
  nodes.forEach((node, index) => {
    const base = node.name ?? "source";
    let name = node.name === undefined && nodes.length > 1 ? `${base} ${index + 1}` : base;
    for (let copy = 2; taken.has(name); copy++) name = `${base} ${copy}`;
    taken.add(name);
    names.set(node, name);
  });
  return names;
}

/** A node as a user would say it, such as "interval join of orders and payments". */
export function nameOf(node: Plan, sources: ReadonlyMap<Plan, string>): string {
  if (node.kind === "source") return sources.get(node) as string;
  if (node.kind === "sink") return `insert into ${node.table}`;
  const what = whatItIs(node);
  if (node.kind === "calc") {
    if (node.step) return `${what} on ${listed(node.step.place.reads, MAX_LISTED_SOURCES)}`;
    const [before] = node.inputs;
    const input = before.kind === "mini-batch" ? before.inputs[0] : before;
    const rows = sources.get(input) ?? placeOf(input)?.within ?? `the ${whatItIs(input)}`;
    return `${what} ${node.filters ? "on" : "from"} ${rows}`;
  }

  const place = placeOf(node);
  const sourcesIn = (input: Plan) => sourcesOf(input).map((source) => sources.get(source) as string);
  // The one source of a plan that has no name would add nothing.
  if (!place && sources.size === 1 && sourcesOf(node)[0].name === undefined) return what;
  // A join reads two things, and any other operator reads all its sources as one.
  const sides =
    isStateful(node) && node.inputs.length > 1 ? node.inputs.map(sourcesIn) : sourcesIn(node).map((name) => [name]);
  const reads = place?.reads ?? sides.map((names) => listed(names, MAX_LISTED_SOURCES));
  const name = `${what} ${node.inputs.length > 1 && reads.length > 1 ? "of" : "on"} ${listed(reads, MAX_LISTED_SOURCES)}`;
  return place?.within === undefined ? name : `${name} in ${place.within}`;
}

function placeOf(node: Plan): Place | undefined {
  if (!isStateful(node) || node.kind === "process") return undefined;
  return node.place;
}

function whatItIs(node: Plan): string {
  const isNamedByClock = followsClock(node) && !("bundle" in node && node.bundle);
  return isNamedByClock ? `processing-time ${whatItDoes(node)}` : whatItDoes(node);
}

function whatItDoes(node: Plan): string {
  switch (node.kind) {
    case "calc":
      return node.step?.name ?? (node.filters ? "filter" : "select");
    case "assigner":
      return "watermark assigner";
    case "mini-batch":
      return `${formatDuration(node.intervalMs)} mini-batch`;
    case "process":
      return "process function";
    case "window":
      return describeWindows(node.window);
    case "attached-window":
      if (node.holdsRowsFor === "join") return "window join";
      return node.holdsRowsFor === "rank" ? "window Top-N" : "window aggregate";
    case "interval-join":
    case "time-join":
      return "interval join";
    case "temporal-join":
      return "temporal join";
    case "join":
      if (!node.keeps) return "regular join";
      return node.keeps === "matched" ? "semi join" : "anti join";
    case "over":
    case "value-over":
      return "OVER aggregate";
    case "match":
      return "MATCH_RECOGNIZE";
    case "group":
      return "GROUP BY";
    case "top":
      return "Top-N";
    case "deduplicate":
      return "deduplication";
    case "normalize":
      return "changelog normalization";
    default:
      return node.kind;
  }
}

function describeWindows(spec: WindowSpec): string {
  if (spec.kind === "session") return `${formatDuration(spec.gapMs)} session window`;
  const shape = { tumble: "tumbling", hop: "hopping", cumulate: "cumulating" }[spec.kind];
  return `${formatDuration(spec.sizeMs)} ${shape} window`;
}
