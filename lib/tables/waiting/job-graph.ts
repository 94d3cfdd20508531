import { isTimedKind, isWindowKind } from "../../plan/kinds.js";
import { BUNDLING_KINDS, nextBatchWatermark } from "../../plan/mini-batch.js";
import { DEFAULT_FLINK_VERSION, VERSION_RULES, type VersionRules } from "../../plan/versions.js";
import { withGraph } from "../one-operator.js";
import type { OperatorRow } from "../operators.js";
import type { Run, SourceInfo } from "../run.js";
import type { GeneratorRow, ReaderRow } from "../sources.js";
import { countWaiting, type WaitRow } from "../windows.js";

/** A node at the end of a run, with its rows of the other tables. */
export interface JobNode extends Omit<OperatorRow, "inputs"> {
  readonly inputs: readonly JobNode[];
  /** What it holds until its watermark moves. */
  readonly pending: readonly WaitRow[];
  /** Whether it follows the clock. It then has no `pending`. */
  readonly onClock: boolean;
  /** What it holds until the clock reaches `end`. */
  readonly due: readonly WaitRow[];
  /** Only a source or an assigner has any. */
  readonly generators: readonly GeneratorRow[];
  /** Only a source has one. */
  readonly reader?: ReaderRow;
}

/** A run's tables, read as a graph. */
export class JobGraph {
  /** Upstream first. */
  readonly nodes: JobNode[] = [];
  readonly run: Run;
  readonly nowMs: number;
  readonly rules: VersionRules;

  constructor(given: Run) {
    const run = withGraph(given);
    this.run = run;
    this.nowMs = run.info.end;
    this.rules = VERSION_RULES[run.info.flinkVersion ?? DEFAULT_FLINK_VERSION];
    const pending = byOperator(pendingOf(run));
    const generators = byOperator((run.generators.objects() as GeneratorRow[]).filter(stillCounts));
    const readers = byOperator(run.readers.objects() as ReaderRow[]);
    for (const row of run.operators.objects() as OperatorRow[]) {
      const onClock = run.info.onClock?.includes(row.id) ?? false;
      const held = pending.get(row.id) ?? [];
      this.nodes.push({
        ...row,
        inputs: row.inputs.map((id) => this.node(id)),
        pending: onClock ? [] : held,
        onClock,
        due: onClock ? held : [],
        generators: generators.get(row.id) ?? [],
        reader: readers.get(row.id)?.[0],
      });
    }
  }

  /** The nodes that feed no other: the sinks, or the last operator. */
  get ends(): JobNode[] {
    const feeding = new Set(this.nodes.flatMap(({ inputs }) => inputs));
    return this.nodes.filter((node) => !feeding.has(node));
  }

  node(id: string): JobNode {
    const node = this.nodes.find((one) => one.id === id);
    if (!node) throw new RangeError(`run.operators has no operator ${JSON.stringify(id)}, which another row names.`);
    return node;
  }
}

/** A subtask leaves a finished partition out of its minimum. Only a finished subtask sends the final watermark. */
function stillCounts({ watermark, subtaskWatermark }: GeneratorRow): boolean {
  return watermark !== Infinity || subtaskWatermark === Infinity;
}

function pendingOf({ waits }: Run): WaitRow[] {
  const count = countWaiting(waits);
  return count === 0 ? [] : (waits.objects({ limit: count }) as WaitRow[]);
}

function byOperator<Row extends { readonly operator: string }>(rows: readonly Row[]): Map<string, Row[]> {
  const groups = new Map<string, Row[]>();
  for (const row of rows) {
    const group = groups.get(row.operator);
    if (group) group.push(row);
    else groups.set(row.operator, [row]);
  }
  return groups;
}

/** The node and everything that feeds it, nearest first. */
export function upstreamOf(node: JobNode): JobNode[] {
  const reached = new Set([node]);
  for (const one of reached) for (const input of one.inputs) reached.add(input);
  return [...reached];
}

export function sourcesOf(node: JobNode): JobNode[] {
  return upstreamOf(node).filter(({ kind }) => kind === "source");
}

/** The same sources as `run.info` has them, and in its order. */
export function sourceInfosOf({ info }: Run, node: JobNode): SourceInfo[] {
  const names = new Set(sourcesOf(node).map(({ name }) => name));
  return info.sources.filter(({ name }) => names.has(name));
}

/** The highest event time that a node's sources have read, or -Infinity. */
export function highestEventTimeOf(node: JobNode): number {
  return Math.max(...sourcesOf(node).map(({ reader }) => reader?.highestEventTime ?? -Infinity));
}

/** Going upstream from these nodes, the first that match on each path. */
export function firstUpstream(from: readonly JobNode[], matches: (node: JobNode) => boolean): JobNode[] {
  const reached = new Set(from);
  for (const node of reached) if (!matches(node)) for (const input of node.inputs) reached.add(input);
  return [...reached].filter(matches);
}

/** Whether the run has seen it make rows wait for its watermark. */
export function holdsRows({ kind, pending, recordsOut, onClock }: JobNode): boolean {
  if (onClock) return false;
  const alwaysWaits = isWindowKind(kind) || kind === "sort" || kind === "over" || kind === "temporal-join";
  return pending.length > 0 || (alwaysWaits && recordsOut !== 0);
}

/** Whether all that keeps time on the way to this node follows the clock, so that no result depends on a watermark. */
export function runsOnClock(node: JobNode): boolean {
  const nodes = upstreamOf(node);
  return (
    nodes.some(({ onClock }) => onClock) &&
    nodes.every(({ onClock, kind, dropped }) => !dropped && (onClock || !isTimedKind(kind)))
  );
}

/** The lowest watermark that releases something that it holds, or Infinity. */
export function neededBy({ pending }: JobNode): number {
  return pending.reduce((lowest, { end }) => Math.min(lowest, end - 1), Infinity);
}

/** The input watermark with which a node sends on `neededMs`. A mini-batch sends none before its next interval ends. */
export function neededBefore({ kind, watermarkDelay, outputWatermark }: JobNode, neededMs: number): number {
  if (kind !== "mini-batch" || !watermarkDelay) return neededMs + (watermarkDelay ?? 0);
  return Math.max(neededMs, nextBatchWatermark(outputWatermark ?? -Infinity, watermarkDelay));
}

/** Whether what it holds is a mini-batch, which any watermark ends. */
export function holdsBatch(node: JobNode): boolean {
  const isBatched = upstreamOf(node).some(({ kind }) => kind === "mini-batch");
  return BUNDLING_KINDS.includes(node.kind) && (isBatched || node.kind !== "deduplicate");
}

/**
 * Whether a watermark starts here. An assigner ignores the watermarks before it, but if its rows are what those
 * release, it can only follow them.
 */
export function isOrigin(node: JobNode): boolean {
  return node.kind === "source" || (node.kind === "assigner" && !upstreamOf(node).some(holdsRows));
}
