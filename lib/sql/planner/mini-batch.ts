import { isStateful, usesEventTime } from "../../plan/kinds.js";
import { BUNDLING_KINDS } from "../../plan/mini-batch.js";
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

/** What marks the batches on the way to an operator. */
type Mode = "clock" | "watermark" | "none";

type Settings = Pick<Catalog, "setting" | "note">;

export function isMiniBatched(catalog: Settings): boolean {
  return booleanOption(catalog.setting(ENABLED)) === true;
}

/** A job's plan as Flink runs it under 'table.exec.mini-batch.enabled'. */
export function withMiniBatches(plan: Plan, catalog: Settings): Plan {
  if (!isMiniBatched(catalog)) return plan;
  if (!nodesOf(plan).some(callsForBatches)) return plan;
  const intervalMs = durationOption(catalog.setting(LATENCY)) ?? 0;
  if (intervalMs <= 0) throw lacking(catalog, LATENCY, "5s");
  const assigned = withAssigners(plan, intervalMs);
  noteLostWatermarks(assigned, catalog);
  return rewrite(assigned, (node) =>
    takesBundles(node) ? ({ ...node, bundle: bundlingOf(node, catalog) } as Plan) : node,
  );
}

/** FlinkRexUtil.shouldSkipMiniBatch: there are no batches in a job that only filters and projects plain tables. */
function callsForBatches(node: Plan): boolean {
  return isStateful(node) || makesWatermarks(node) || (node.kind === "calc" && node.step !== undefined);
}

function makesWatermarks(node: Plan): boolean {
  return (node.kind === "source" || node.kind === "assigner") && (node.strategy?.generator.kind ?? "none") !== "none";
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
  return BUNDLING_KINDS.includes(node.kind) && !(node.kind === "join" && node.keeps);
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
  };
}

function noteLostWatermarks(plan: Plan, catalog: Settings): void {
  const onClock = assignersBefore(plan).find(
    ({ processingTime, inputs }) => processingTime && makesWatermarks(inputs[0]),
  );
  if (!onClock) return;
  const sorts = nodesOf(plan).some((node) => node.kind === "sort" && usesEventTime(node));
  catalog.note(
    `Where no operator asks for event time, mini-batch sends the clock every ${formatDuration(onClock.intervalMs)} in ` +
      `place of a table's watermark. CURRENT_WATERMARK then gives that clock${sorts ? ", and ORDER BY follows it" : ""}.`,
  );
}

function lacking(catalog: Settings, key: string, example: string): SqlError {
  const enabled = catalog.setting(ENABLED) as Option;
  const { span } = catalog.setting(key) ?? enabled;
  return new SqlError(`Mini-batch needs '${key}' above zero. Write SET '${key}' = '${example}'.`, span);
}
