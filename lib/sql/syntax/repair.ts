import { typeOf } from "../types.js";
import type { Expression, Option, Span } from "./ast.js";
import type { Statement } from "./statements.js";
import { nodesIn, rewritten } from "./walk.js";

const within = (inner: Span, outer: Span) =>
  outer.start <= inner.start && inner.end <= outer.end && inner.text === outer.text;

/**
 * The statement without the option at `span`, or with a NULL for the smallest expression around it, so that the rest
 * can be checked. It is undefined if neither is there.
 */
export function withoutPart(statement: Statement, span: Span): Statement | undefined {
  if (statement.kind === "create-table" && statement.options.some((option: Option) => within(span, option.span)))
    return { ...statement, options: statement.options.filter((option) => !within(span, option.span)) };
  const nodes = nodesIn(statement);
  const givingRows = new Set<unknown>(nodes.flatMap((node) => (node.kind === "function" ? node.call : [])));
  const around = nodes.filter(
    (node) =>
      ["column", "call", "cast", "case"].includes(node.kind) && within(span, node.span) && !givingRows.has(node),
  );
  if (around.length === 0) return undefined;
  const length = ({ span }: { span: Span }) => span.end - span.start;
  const faulty = around.reduce((a, b) => (length(b) <= length(a) ? b : a));
  const nothing: Expression = { kind: "literal", value: null, type: typeOf("NULL"), span: faulty.span };
  return rewritten(statement, (copy, _, original) => (original === faulty ? nothing : copy));
}
