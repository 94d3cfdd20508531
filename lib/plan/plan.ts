import type { Element, Row, Selector } from "./element.js";
import type { RegularJoinNode, TimeJoinNode } from "./join-nodes.js";
import type { MatchNode } from "./match-node.js";
import type { ProcessFunction } from "./process-function.js";
import type { SourceNode } from "./source.js";
import type {
  Aggregator,
  CalcNode,
  Comparator,
  AttachedWindowNode,
  DeduplicateNode,
  EmitStrategy,
  GroupNode,
  Identity,
  MiniBatchNode,
  NormalizeNode,
  OverNode,
  Place,
  RowUse,
  TopNode,
  ValueOverNode,
  ZoneShift,
} from "./sql-nodes.js";
import type { StrategySpec } from "./strategy.js";

export type { Aggregator };

/** What to run: an immutable graph of operators over sources. A node used twice runs once and feeds both users. */
export type Plan = SourceNode | OperatorNode;

export type OperatorNode = StatelessNode | StatefulNode;

/** These keep their input's parallel channels apart, and wait for nothing. */
export type StatelessNode =
  FilterNode | MapNode | UnionNode | AssignerNode | CalcNode<Plan> | MiniBatchNode<Plan> | SinkNode | StatementSetNode;

/** These sit behind a valve, and wait for its watermark. */
export type StatefulNode = WindowNode | SortNode | ProcessNode | IntervalJoinNode | TemporalJoinNode | SqlOperatorNode;

type SqlOperatorNode =
  | AttachedWindowNode<Plan>
  | DeduplicateNode<Plan>
  | GroupNode<Plan>
  | MatchNode<Plan>
  | NormalizeNode<Plan>
  | OverNode<Plan>
  | RegularJoinNode<Plan>
  | TimeJoinNode<Plan>
  | TopNode<Plan>
  | ValueOverNode<Plan>;

export interface FilterNode {
  readonly kind: "filter";
  readonly inputs: readonly [Plan];
  readonly keep: (element: Element) => boolean;
}

export interface MapNode {
  readonly kind: "map";
  readonly inputs: readonly [Plan];
  readonly transform: (element: Element) => Row;
}

export interface UnionNode {
  readonly kind: "union";
  readonly inputs: readonly Plan[];
}

/** The table that an INSERT writes. */
export interface SinkNode {
  readonly kind: "sink";
  readonly inputs: readonly [Plan];
  readonly table: string;
}

/** The end of a job that has several sinks. It is no operator: it only says which sink each row of the output is for. */
export interface StatementSetNode {
  readonly kind: "statement-set";
  readonly inputs: readonly SinkNode[];
}

/** Flink's `assignTimestampsAndWatermarks`: one generator per subtask, whatever partitions it mixes. */
export interface AssignerNode {
  readonly kind: "assigner";
  readonly inputs: readonly [Plan];
  readonly strategy: StrategySpec;
  /** Without it, the input's. A union has its first input's. */
  readonly parallelism?: number;
  /** Set for SQL's WatermarkAssignerOperator: the connector that leaves its watermarks to it. */
  readonly connector?: string;
}

export interface SortNode {
  readonly kind: "sort";
  /** Orders rows of the same time. Without it, they stay as they came. */
  readonly thenBy?: Comparator;
  /** Set if its input takes rows back. */
  readonly identity?: Identity;
  /** Set if the rows' timestamps are readings of the clock, and the clock releases them. */
  readonly processingTime?: boolean;
  readonly place?: Place;
  readonly inputs: readonly [Plan];
  readonly key: Selector | null;
}

export interface ProcessNode {
  readonly kind: "process";
  readonly inputs: readonly [Plan];
  readonly key: Selector | null;
  readonly function: ProcessFunction<Row, Row, unknown, unknown>;
}

interface JoinNode {
  readonly inputs: readonly [Plan, Plan];
  readonly keys: readonly [Selector | null, Selector | null];
  readonly place?: Place;
}

/** Pairs records where `left + lowerMs <= right <= left + upperMs`. */
export interface IntervalJoinNode extends JoinNode {
  readonly kind: "interval-join";
  readonly lowerMs: number;
  readonly upperMs: number;
}

export interface TemporalJoinNode extends JoinNode {
  readonly kind: "temporal-join";
  readonly outer: boolean;
  /** How long it keeps a key that gets no row. Zero, or none, is for ever. */
  readonly ttlMs?: number;
}

export interface WindowNode {
  readonly kind: "window";
  readonly inputs: readonly [Plan];
  readonly key: Selector | null;
  readonly window: WindowSpec;
  readonly shift?: ZoneShift;
  readonly allowedLatenessMs: number;
  readonly aggregates: Readonly<Record<string, Aggregator>>;
  /** Set if it computes nothing, and hands its rows on when it fires. */
  readonly holdsRowsFor?: RowUse;
  /** Set for SQL's GROUP BY TUMBLE(...) and its kin. */
  readonly isGroupWindow?: boolean;
  /** Set if the rows' timestamps are readings of the clock, and the clock fires it. */
  readonly processingTime?: boolean;
  /** Set if its input takes rows back. */
  readonly retracts?: boolean;
  /** Set if it also fires before or after its end, and then updates its result. */
  readonly emit?: EmitStrategy;
  readonly place?: Place;
}

export type WindowSpec = AlignedWindows | { readonly kind: "session"; readonly gapMs: number };

/** Windows that are the same for every key. */
export type AlignedWindows = { readonly sizeMs: number; readonly offsetMs: number } & (
  | { readonly kind: "tumble" }
  | { readonly kind: "hop"; readonly slideMs: number }
  | { readonly kind: "cumulate"; readonly stepMs: number }
);

export function inputsOf(node: Plan): readonly Plan[] {
  return node.kind === "source" ? [] : node.inputs;
}

/** Every node once, inputs before the operators they feed. */
export function nodesOf(plan: Plan): Plan[] {
  const seen = new Set<Plan>();
  const visit = (node: Plan): void => {
    if (seen.has(node)) return;
    inputsOf(node).forEach(visit);
    seen.add(node);
  };
  visit(plan);
  return [...seen];
}

/** The nodes that match and have no matching node between them and the end of the plan. */
export function outermost(plan: Plan, matches: (node: Plan) => boolean): Plan[] {
  const reached = new Set([plan]);
  const nodes = nodesOf(plan);
  for (const node of [...nodes].reverse()) {
    if (!reached.has(node) || matches(node)) continue;
    for (const input of inputsOf(node)) reached.add(input);
  }
  return nodes.filter((node) => reached.has(node) && matches(node));
}

export function sourcesOf(plan: Plan): SourceNode[] {
  return nodesOf(plan).filter((node): node is SourceNode => node.kind === "source");
}

/** A copy of the plan with `change` applied to every node, inputs first. Shared nodes stay shared. */
export function rewrite(plan: Plan, change: (copy: Plan, original: Plan) => Plan): Plan {
  const done = new Map<Plan, Plan>();
  for (const node of nodesOf(plan)) {
    const copy = node.kind === "source" ? node : { ...node, inputs: node.inputs.map((input) => done.get(input)) };
    done.set(node, change(copy as Plan, node));
  }
  return done.get(plan) as Plan;
}
