import { followsClock } from "../../plan/kinds.js";
import type { StatefulNode } from "../../plan/plan.js";
import { IntervalJoinOperator } from "./interval-join.js";
import { onClock } from "./on-clock.js";
import type { Operator, OperatorContext, TaskContext } from "./operator.js";
import { ProcessOperator } from "./process.js";
import { SessionOperator } from "./session.js";
import { SortOperator } from "./sort.js";
import { AttachedWindowOperator } from "./sql/attached-window.js";
import { BundleOperator, JoinBundleOperator } from "./sql/bundle.js";
import { DeduplicateOperator, FirstRowOperator, NormalizeOperator } from "./sql/deduplicate.js";
import { EmittingWindowOperator } from "./sql/emitting-window.js";
import { GroupOperator } from "./sql/group.js";
import { MatchOperator } from "./sql/match.js";
import { OverOperator } from "./sql/over.js";
import { RegularJoinOperator } from "./sql/regular-join.js";
import { ShiftedWindowOperator } from "./sql/shifted-window.js";
import { TimeJoinOperator } from "./sql/time-join.js";
import { TopOperator } from "./sql/top.js";
import { ValueOverOperator } from "./sql/value-over.js";
import { TemporalJoinOperator } from "./temporal-join.js";
import { WindowOperator } from "./window.js";

/** These are written for event time, and run on processing time through `onClock`. */
const BORROWS_CLOCK: readonly StatefulNode["kind"][] = ["window", "attached-window", "sort", "over"];

export function createOperator(node: StatefulNode, context: TaskContext): Operator {
  const operator = operatorOf(
    node,
    BORROWS_CLOCK.includes(node.kind) && followsClock(node) ? onClock(context) : context,
  );
  if (!("bundle" in node) || !node.bundle) return operator;
  return node.kind === "join"
    ? new JoinBundleOperator(node, node.bundle, context, operator)
    : new BundleOperator(node.bundle, context, operator);
}

function operatorOf(node: StatefulNode, context: OperatorContext): Operator {
  switch (node.kind) {
    case "window":
      if (node.shift) {
        const onWallClock = (shifted: OperatorContext) => operatorOf({ ...node, shift: undefined }, shifted);
        return new ShiftedWindowOperator(node.shift, context, onWallClock);
      }
      if (node.window.kind === "session") return new SessionOperator(node, node.window.gapMs, context);
      if (node.emit) return new EmittingWindowOperator(node, node.window, node.emit, context);
      return new WindowOperator(node, node.window, context);
    case "sort":
      return new SortOperator(node, context);
    case "process":
      return new ProcessOperator(node, context);
    case "interval-join":
      return new IntervalJoinOperator(node, context);
    case "temporal-join":
      return new TemporalJoinOperator(node, context);
    case "attached-window":
      return new AttachedWindowOperator(node, context);
    case "over":
      return new OverOperator(node, context);
    case "value-over":
      return new ValueOverOperator(node, context);
    case "group":
      return new GroupOperator(node, context);
    case "deduplicate":
      return node.by === "watermark" ? new FirstRowOperator(node, context) : new DeduplicateOperator(node, context);
    case "normalize":
      return new NormalizeOperator(node, context);
    case "top":
      return new TopOperator(node, context);
    case "time-join":
      return new TimeJoinOperator(node, context);
    case "match":
      return new MatchOperator(node, context);
    case "join":
      return new RegularJoinOperator(node, context);
  }
}
