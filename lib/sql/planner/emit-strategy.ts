import type { WindowNode } from "../../plan/plan.js";
import type { Identity } from "../../plan/sql-nodes.js";
import { formatDuration } from "../../time/format.js";
import { booleanOption, durationOption } from "../catalog/options.js";
import { SqlError } from "../error.js";
import type { Span } from "../syntax/ast.js";
import type { Planning } from "./planning.js";
import { stateTtlOf } from "./state-ttl.js";

type Phase = "early" | "late";

const keyOf = (phase: Phase, option: string) => `table.exec.emit.${phase}-fire.${option}`;

function isOn({ catalog }: Planning, phase: Phase): boolean {
  return booleanOption(catalog.setting(keyOf(phase, "enabled"))) === true;
}

/** For a window that Flink cannot fire early or late. `what` names it. */
export function noteNoEmitStrategy(planning: Planning, what: string): void {
  if (!isOn(planning, "early") && !isOn(planning, "late")) return;
  planning.catalog.note(
    `Flink refuses early and late firing ('table.exec.emit.*') for ${what}. Here it fires once, when it closes.`,
  );
}

/** A group window, firing as 'table.exec.emit.*' says: Flink's WindowEmitStrategy. */
export function withEmitStrategy(planning: Planning, node: WindowNode, identity: Identity, span: Span): WindowNode {
  if (node.window.kind === "session") {
    noteNoEmitStrategy(planning, "a session window");
    return node;
  }
  const earlyMs = delayOf(planning, "early", span);
  const lateMs = node.processingTime ? undefined : delayOf(planning, "late", span);
  if (earlyMs === undefined && lateMs === undefined) return node;
  const allowedLatenessMs = lateMs === undefined ? 0 : latenessOf(planning, lateMs, span);
  return { ...node, allowedLatenessMs, emit: { earlyMs, lateMs, identity } };
}

function delayOf(planning: Planning, phase: Phase, span: Span): number | undefined {
  if (!isOn(planning, phase)) return undefined;
  const key = keyOf(phase, "delay");
  const delayMs = durationOption(planning.catalog.setting(key));
  if (delayMs !== undefined) return delayMs;
  throw new SqlError(
    `This window fires ${phase}, which needs a delay. Write SET '${key}' = '10s', or '0s' for every row.`,
    span,
  );
}

function latenessOf(planning: Planning, lateMs: number, span: Span): number {
  const key = "table.exec.emit.allow-lateness";
  const latenessMs = durationOption(planning.catalog.setting(key)) ?? stateTtlOf(planning);
  if (latenessMs > 0 && latenessMs >= lateMs) return latenessMs;
  const least = lateMs > 0 ? `of at least the delay, ${formatDuration(lateMs)}` : "above zero";
  throw new SqlError(`This window fires late, which needs '${key}' or 'table.exec.state.ttl' ${least}.`, span);
}
