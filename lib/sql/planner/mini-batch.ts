import { isStateful, usesEventTime } from "../../plan/kinds.js";
import { nodesOf, rewrite, type Plan } from "../../plan/plan.js";
import type { Bundling, MiniBatchNode } from "../../plan/sql-nodes.js";
import { formatDuration } from "../../time/format.js";
import { booleanOption, choiceOption, durationOption } from "../catalog/options.js";
import { SqlError } from "../error.js";
import type { Option } from "../syntax/ast.js";
import type { Catalog } from "./relation.js";

const ENABLED = "table.exec.mini-batch.enabled";
const LATENCY = "table.exec.mini-batch.allow-latency";
const SIZE = "table.exec.mini-batch.size";
const BUNDLING_KINDS: readonly Plan["kind"][] = ["group", "deduplicate", "normalize"];

/** What marks the batches on the way to an operator. */
type Mode = "clock" | "watermark" | "none";

type Settings = Pick<Catalog, "setting" | "note">;

export function isMiniBatched(catalog: Settings): boolean {
  return booleanOption(catalog.setting(ENABLED)) === true;
}

/** A job's plan as Flink runs it under 'table.exec.mini-batch.enabled'. */
export function withMiniBatches(plan: Plan, catalog: Settings): Plan {
  if (!isMiniBatched(catalog)) return plan;
  // FlinkRexUtil.shouldSkipMiniBatch: a job that only filters and projects has no batches.
  if (!nodesOf(plan).some((node) => isStateful(node) || (node.kind === "calc" && node.step))) return plan;
  const intervalMs = durationOption(catalog.setting(LATENCY)) ?? 0;
  if (intervalMs <= 0) throw lacking(catalog, LATENCY, "5s");
  const assigned = withAssigners(plan, intervalMs);
  noteSortsOnClock(assigned, catalog);
  return rewrite(assigned, (node) =>
    takesBundles(node) ? ({ ...node, bundle: bundlingOf(node, catalog) } as Plan) : node,
  );
}

/** Flink's MiniBatchIntervalInferRule. The mode passes from the job's end up to where each watermark is made. */
function withAssigners(plan: Plan, intervalMs: number): Plan {
  const done = { clock: new Map<Plan, Plan>(), watermark: new Map<Plan, Plan>(), none: new Map<Plan, Plan>() };
  const place = (node: Plan, mode: Mode): Plan => {
    if (node.kind !== "source" && node.kind !== "assigner")
      return { ...node, inputs: node.inputs.map((input) => visit(input, modeBefore(node, mode))) } as Plan;
    if (mode === "none") return node;
    return { kind: "mini-batch", inputs: [node], intervalMs, processingTime: mode === "clock" };
  };
  const visit = (node: Plan, mode: Mode): Plan => {
    const placed = done[mode].get(node) ?? place(node, mode);
    done[mode].set(node, placed);
    return placed;
  };
  return visit(plan, "clock");
}

function modeBefore(node: Plan, after: Mode): Mode {
  if (after === "none" || (node.kind === "window" && node.isGroupWindow)) return "none";
  if (node.kind === "top" || node.kind === "calc") return node.readsRowtime ? "watermark" : after;
  // Flink's StreamPhysicalTemporalSort does not say that it needs watermarks.
  return usesEventTime(node) && node.kind !== "sort" ? "watermark" : after;
}

function takesBundles(node: Plan): boolean {
  return node.kind === "join" ? !node.keeps : BUNDLING_KINDS.includes(node.kind);
}

function assignersBefore(node: Plan): MiniBatchNode<Plan>[] {
  return nodesOf(node).filter((one) => one.kind === "mini-batch");
}

function bundlingOf(node: Plan, catalog: Settings): Bundling {
  const size = Number(catalog.setting(SIZE)?.value);
  if (!Number.isInteger(size) || size <= 0) throw lacking(catalog, SIZE, "5000");
  const phases = choiceOption(catalog.setting("table.optimizer.agg-phase-strategy"), [
    "auto",
    "one-phase",
    "two-phase",
  ]);
  const assigners = assignersBefore(node);
  return {
    size,
    twoPhase: node.kind === "group" && phases !== "one-phase",
    compacts: booleanOption(catalog.setting("table.exec.deduplicate.mini-batch.compact-changes-enabled")) === true,
    intervalMs: assigners.at(0)?.intervalMs ?? 1,
    onClock: assigners.length > 0 && assigners.every(({ processingTime }) => processingTime),
    checkpointIntervalMs: durationOption(catalog.setting("execution.checkpointing.interval")),
  };
}

function noteSortsOnClock(plan: Plan, catalog: Settings): void {
  const sorts = nodesOf(plan).filter((node) => node.kind === "sort" && usesEventTime(node));
  const onClock = sorts.flatMap(assignersBefore).find(({ processingTime }) => processingTime);
  if (!onClock) return;
  catalog.note(
    `With mini-batch on, Flink gives ORDER BY the clock every ${formatDuration(onClock.intervalMs)} in place of the ` +
      "table's watermark, so rows that are out of order may be dropped.",
  );
}

function lacking(catalog: Settings, key: string, example: string): SqlError {
  const enabled = catalog.setting(ENABLED) as Option;
  const { span } = catalog.setting(key) ?? enabled;
  return new SqlError(`Mini-batch needs '${key}' above zero. Write SET '${key}' = '${example}'.`, span);
}
