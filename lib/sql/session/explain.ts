import { describeStrategy } from "../../plan/describe.js";
import type { Vertex } from "../../plan/graph.js";
import { followsClock, usesEventTime, watermarkDelay } from "../../plan/kinds.js";
import type { SourceInfo } from "../../tables/run.js";
import { formatDuration } from "../../time/format.js";
import { SqlError } from "../error.js";
import type { Span } from "../syntax/ast.js";
import type { Outcome } from "./result.js";

/** The graph of the job that a statement would start, upstream first, with the ids that `run.operators` would have. */
export function explain({ job, notes = [] }: Outcome, span: Span): Outcome {
  if (!job) throw new SqlError("EXPLAIN takes a query, an INSERT, a statement set or CREATE TABLE ... AS.", span);
  const { sources } = job.snapshot().info;
  const rows = job.job.graph.vertices.map((vertex) => [
    vertex.id,
    vertex.name,
    vertex.inputs.map(({ id }) => id).join(", "),
    timeAt(vertex, sources),
  ]);
  return { listing: { columns: ["id", "name", "inputs", "time"], rows }, notes: [...notes, ...job.catalog.notes] };
}

/** What the node has to do with time, in words. */
function timeAt({ node, name }: Vertex, sources: readonly SourceInfo[]): string {
  if (node.kind === "assigner") return `watermark ${describeStrategy(node.strategy)}`;
  const source = node.kind === "source" && sources.find((one) => one.name === name);
  if (source && source.generator === "none") return source.strategy;
  if (source)
    return source.afterSource ? "watermarks are assigned after it" : `watermark ${source.strategy}, for each partition`;
  const delayMs = watermarkDelay(node);
  const facts = [
    followsClock(node) && "follows the clock",
    usesEventTime(node) && "waits for the watermark",
    delayMs > 0 &&
      `holds the watermark back by ${node.kind === "mini-batch" ? "up to " : ""}${formatDuration(delayMs)}`,
  ];
  return facts.filter(Boolean).join(", and ");
}
