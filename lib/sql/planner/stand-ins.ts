import { nodesOf, type Plan } from "../../plan/plan.js";
import type { Compiled } from "../expressions/compiled.js";
import { cannotStandIn, howToSupply, namesOf } from "../expressions/stand-in.js";
import type { Span } from "../syntax/ast.js";
import { nodesIn } from "../syntax/walk.js";
import type { Planning } from "./planning.js";

/** What the user must be told of each stand-in that this piece of a statement calls. */
export function standInNotes(syntax: unknown): string[] {
  const nodes = nodesIn(syntax);
  const inFrom = new Set<unknown>(nodes.flatMap((node) => (node.kind === "function" ? node.call : [])));
  return nodes.flatMap((node) => {
    if (node.kind !== "call" || !node.user || node.user.supplied) return [];
    const { name } = node.user;
    const effect = inFrom.has(node)
      ? "It gives one row of NULLs for each row, so counts after it are not the job's"
      : "What it gives is not known, and shows as NULL, as does whatever is computed from it. Rows that are grouped or ordered by it count as equal";
    return `The function \`${name}\` has a stand-in. ${effect}. ${howToSupply([name])}`;
  });
}

/** The test of a WHERE or HAVING. If a stand-in leaves its answer open, the row passes. */
export function passingStandIns(planning: Planning, condition: Compiled): Compiled["evaluate"] {
  const { type, evaluate } = condition;
  if (!type.standIns) return evaluate;
  planning.catalog.note(
    `Which rows pass a filter depends on ${namesOf(type.standIns)}, so all that might are let through. ` +
      "The watermarks are the job's, but counts, drops and state after the filter may be too high.",
  );
  return (element, runtime) => evaluate(element, runtime) !== false;
}

/** For an operator whose results come at times that depend on just which rows reach it. */
export function requireKnownRows(what: string, input: Plan, span: Span): void {
  const standIns = nodesOf(input).flatMap((node) => (node.kind === "calc" ? (node.standIns ?? []) : []));
  if (standIns.length > 0) throw cannotStandIn(`Which rows reach ${what}`, [...new Set(standIns)], span);
}
