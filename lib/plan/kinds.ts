import type { Plan, StatefulNode } from "./plan.js";

/** What each kind of node does with time. */
const KINDS: Readonly<Record<Plan["kind"], "stateless" | "stateful" | "timed">> = {
  source: "stateless",
  filter: "stateless",
  map: "stateless",
  calc: "stateless",
  union: "stateless",
  assigner: "stateless",
  "mini-batch": "stateless",
  sink: "stateless",
  "statement-set": "stateless",
  group: "stateful",
  normalize: "stateful",
  top: "stateful",
  "value-over": "stateful",
  join: "stateful",
  window: "timed",
  "attached-window": "timed",
  sort: "timed",
  over: "timed",
  match: "timed",
  process: "timed",
  deduplicate: "timed",
  "interval-join": "timed",
  "temporal-join": "timed",
  "time-join": "timed",
};

export function isStateful(node: Plan): node is StatefulNode {
  return KINDS[node.kind] !== "stateless";
}

/** Whether it is the clock that releases what the node holds. */
export function followsClock(node: Plan): boolean {
  if ("bundle" in node && node.bundle) return node.bundle.onClock;
  return "processingTime" in node && node.processingTime === true;
}

/** Whether a row can be late for it. */
export function usesEventTime(node: Plan): boolean {
  if (followsClock(node)) return false;
  return node.kind === "deduplicate" ? node.by !== "arrival" : KINDS[node.kind] === "timed";
}

/** Whether nodes of this kind run in their input's subtasks, and send each watermark on. */
export function isChainedKind(kind: Plan["kind"] | "unknown"): boolean {
  return kind !== "unknown" && kind !== "source" && kind !== "mini-batch" && KINDS[kind] === "stateless";
}

/** Whether nodes of this kind keep time, unless they are told to follow the clock. */
export function isTimedKind(kind: Plan["kind"] | "unknown"): boolean {
  return kind === "unknown" || KINDS[kind] === "timed";
}

export function isWindowKind(kind: string): boolean {
  return kind === "window" || kind === "attached-window";
}

export function isWindow(node: Plan): node is Extract<Plan, { kind: "window" | "attached-window" }> {
  return isWindowKind(node.kind);
}

/**
 * Whether its watermark is part of its snapshot, so that it fires no window twice. That holds only for Flink SQL's
 * WindowAggOperator: an aggregate, a Top-N or a deduplication over a window table function.
 */
export function keepsWatermark(node: Plan): boolean {
  if (node.kind === "attached-window") return node.holdsRowsFor !== "join";
  return node.kind === "window" && node.place !== undefined && !node.isGroupWindow && !node.holdsRowsFor;
}

/** How far the watermark that an operator sends on trails its own. For a mini-batch, that is the most it can be. */
export function watermarkDelay(node: Plan): number {
  if (followsClock(node)) return 0;
  if (node.kind === "mini-batch") return node.intervalMs;
  // KeyedCoProcessOperatorWithWatermarkDelay.
  return node.kind === "time-join" ? Math.max(0 - node.lowerMs, node.upperMs) : 0;
}
