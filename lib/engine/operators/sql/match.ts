import type { MatchNode } from "../../../plan/match-node.js";
import type { Operator, OperatorContext } from "../operator.js";

export class MatchOperator implements Operator {
  constructor(
    readonly node: MatchNode,
    readonly context: OperatorContext,
  ) {}

  onRecord(): void {
    throw new Error("No plan has a match node.");
  }
}
