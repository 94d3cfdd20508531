import { keepsWatermark, watermarkDelay } from "../../plan/kinds.js";
import { nodesOf, type StatefulNode } from "../../plan/plan.js";
import type { VersionRules } from "../../plan/versions.js";
import { FINAL_WATERMARK, NO_WATERMARK } from "../watermarks/generator.js";
import type { StateStore } from "./state.js";

/**
 * The watermark in the snapshot of Flink SQL's WindowAggOperator. After a restore the operator goes by it, and sends it
 * on in place of any lower one.
 */
export class KeptWatermark {
  /** What the operator goes by until its first watermark comes. */
  readonly initial: number;
  private readonly kept: { watermark: number };

  static of(node: StatefulNode, state: StateStore, rules: VersionRules): KeptWatermark | undefined {
    return keepsWatermark(node) ? new KeptWatermark(node, state, rules) : undefined;
  }

  private constructor(node: StatefulNode, state: StateStore, rules: VersionRules) {
    this.kept = state.value("watermark", () => ({ watermark: NO_WATERMARK }));
    // Flink discards the watermark of a drain only if it is exactly the final one. Else every later row is late.
    if (this.kept.watermark === FINAL_WATERMARK && !followsDelayingJoin(node)) this.kept.watermark = NO_WATERMARK;
    const isSession = node.kind === "window" && node.window.kind === "session";
    this.initial = isSession && !rules.sessionAggregateRestoresWatermark ? NO_WATERMARK : this.kept.watermark;
  }

  /** Returns the operator's watermark once this one has come. */
  raise(watermark: number): number {
    this.kept.watermark = Math.max(this.kept.watermark, watermark);
    return this.kept.watermark;
  }
}

/** SQL's interval join delays the final watermark like any other. */
function followsDelayingJoin(node: StatefulNode): boolean {
  return nodesOf(node).some((upstream) => upstream.kind === "time-join" && watermarkDelay(upstream) > 0);
}
