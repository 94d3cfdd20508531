import { verticesOf } from "./graph.js";
import { isStateful } from "./kinds.js";
import { nodesOf, outermost, rewrite, sourcesOf, type AssignerNode, type Plan } from "./plan.js";
import { defaultStrategy, type Platform } from "./platform.js";
import { rescaled } from "./rescale.js";
import type { SourceNode } from "./source.js";
import { DEFAULT_UPDATE_INTERVAL_MS, fixedIdleness, type GeneratorKind, type StrategySpec } from "./strategy.js";

/** One changed setting. */
export type Change =
  | { readonly kind: "bound"; readonly boundMs: number }
  | { readonly kind: "idleness"; readonly timeoutMs: number }
  | { readonly kind: "interval"; readonly intervalMs: number }
  | { readonly kind: "alignment"; readonly maxDriftMs: number }
  | { readonly kind: "discovery"; readonly intervalMs: number }
  | { readonly kind: "parallelism"; readonly parallelism: number }
  | { readonly kind: "scale"; readonly factor: number }
  /** The watermark ignores an event time more than this far ahead of the clock. */
  | { readonly kind: "ignore-future"; readonly aheadMs: number; readonly boundMs: number }
  /** For a window, and not for a source. */
  | { readonly kind: "lateness"; readonly latenessMs: number }
  | { readonly kind: "earliest" | "on-event" | "in-source" }
  | { readonly kind: "generator"; readonly generator: GeneratorKind }
  | { readonly kind: "no-alignment" | "no-idleness" };

/** What only a source can do. Any other change is to a strategy, wherever that is. */
const OF_SOURCES: readonly Change["kind"][] = [
  "alignment",
  "no-alignment",
  "discovery",
  "parallelism",
  "scale",
  "earliest",
];

/**
 * The plan with one setting changed. `at` is the id of a source or an assigner, and by default means every source.
 * A change to a source's strategy goes to its assigner, if it has one.
 */
export function applyChange(plan: Plan, change: Change, platform: Platform = "flink", at?: string): Plan {
  if (change.kind === "lateness") return allowLateness(plan, change.latenessMs, at);
  const targets = targetsOf(plan, change, at);
  if (change.kind === "in-source") return assignInSource(plan, targets);
  const changed = new Set<Plan>(targets);
  return rewrite(plan, (node, original) => {
    if (!changed.has(original)) return node;
    if (node.kind === "assigner") return { ...node, strategy: changeStrategy(node.strategy, change) };
    return changeSource(node as SourceNode, change, platform);
  });
}

/** The nodes that `applyChange` changes. */
export function targetsOf(plan: Plan, change: Change, at?: string): (SourceNode | AssignerNode)[] {
  const named = verticesOf(plan).find(({ id }) => id === at)?.node;
  if (named?.kind === "assigner") return [named];
  const sources = sourcesOf(named ?? plan);
  if (OF_SOURCES.includes(change.kind)) return sources;
  return watermarkMakers(plan).filter((maker) => sourcesOf(maker).some((source) => sources.includes(source)));
}

/** Whether a user could make the change. SQL has no setting that moves a connector's assigner, or makes it emit sooner. */
export function isPossible(plan: Plan, change: Change, at?: string): boolean {
  if (change.kind === "lateness") return windowsAllowingLateness(plan, at).length > 0;
  if (change.kind !== "in-source" && change.kind !== "on-event") return true;
  return targetsOf(plan, change, at).every((node) => node.kind === "source" || node.connector === undefined);
}

/** The sources and assigners whose watermarks the records meet in their first operator. */
export function watermarkMakers(plan: Plan): (SourceNode | AssignerNode)[] {
  const assignsToRecords = (node: Plan) => node.kind === "assigner" && !nodesOf(node).some(isStateful);
  return outermost(plan, (node) => node.kind === "source" || assignsToRecords(node)) as (SourceNode | AssignerNode)[];
}

/** The window `at`, or by default all. Only DataStream's event-time windows have the setting, and SQL's have a place. */
function windowsAllowingLateness(plan: Plan, at?: string): Plan[] {
  return verticesOf(plan)
    .filter(({ id }) => at === undefined || id === at)
    .map(({ node }) => node)
    .filter((node) => node.kind === "window" && !node.place && !node.processingTime);
}

function allowLateness(plan: Plan, allowedLatenessMs: number, at?: string): Plan {
  const windows = windowsAllowingLateness(plan, at);
  return rewrite(plan, (node, original) =>
    node.kind === "window" && windows.includes(original) ? { ...node, allowedLatenessMs } : node,
  );
}

/** Moves the strategy of each of these that is an assigner into the sources before it. */
function assignInSource(plan: Plan, makers: readonly (SourceNode | AssignerNode)[]): Plan {
  const moved = new Map<Plan, StrategySpec>();
  for (const maker of makers) {
    if (maker.kind !== "assigner") continue;
    for (const upstream of nodesOf(maker)) moved.set(upstream, maker.strategy);
  }
  return rewrite(plan, (node, original) => {
    const strategy = moved.get(original);
    if (!strategy) return node;
    if (node.kind === "assigner") return node.inputs[0];
    return node.kind === "source" ? { ...node, strategy } : node;
  });
}

function changeSource(node: SourceNode, change: Change, platform: Platform): SourceNode {
  switch (change.kind) {
    case "parallelism":
      return { ...node, read: { ...node.read, parallelism: change.parallelism } };
    case "discovery":
      return { ...node, read: { ...node.read, discoveryIntervalMs: change.intervalMs } };
    case "earliest": {
      const producer = node.producer.fromEarliest?.() ?? node.producer;
      return { ...node, producer, read: { ...node.read, startup: "earliest" } };
    }
    case "scale":
      return { ...node, producer: rescaled(node.producer) };
    default:
      return { ...node, strategy: changeStrategy(node.strategy ?? defaultStrategy(platform), change) };
  }
}

export function changeStrategy(strategy: StrategySpec, change: Change): StrategySpec {
  const dialect = strategy.generator.kind === "bounded" ? strategy.generator.dialect : "datastream";
  switch (change.kind) {
    case "bound":
      return { ...strategy, generator: { kind: "bounded", boundMs: change.boundMs, dialect } };
    case "generator":
      return { ...strategy, generator: change.generator };
    case "idleness":
      return { ...strategy, idleness: fixedIdleness(change.timeoutMs) };
    case "alignment": {
      const defaults = { group: "default", updateIntervalMs: DEFAULT_UPDATE_INTERVAL_MS };
      return { ...strategy, alignment: { ...defaults, ...strategy.alignment, maxDriftMs: change.maxDriftMs } };
    }
    case "no-alignment":
      return { ...strategy, alignment: null };
    case "no-idleness":
      return { ...strategy, idleness: null };
    case "interval":
      return { ...strategy, intervalMs: change.intervalMs };
    case "on-event":
      return { ...strategy, emission: { kind: "on-event" } };
    case "ignore-future": {
      const delayMs = change.boundMs + (dialect === "datastream" ? 1 : 0);
      return {
        ...strategy,
        generator: {
          kind: "expression",
          text: "",
          evaluate: ({ timestamp }, nowMs) => (timestamp <= nowMs + change.aheadMs ? timestamp - delayMs : null),
        },
      };
    }
    default:
      return strategy;
  }
}
