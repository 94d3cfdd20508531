import type { Expression, From, Query, Select } from "./ast.js";

/** A node of a statement that has a kind. Those of the statement's own clauses are walked too, and left out here. */
type Node = Expression | From | Query;

/** Neither holds an expression, and a user's function is not part of the syntax. */
const LEAVES = new Set(["span", "type", "user"]);

/** Every node under `root`, once each. `enters` says whether to look inside one. */
export function nodesIn(root: unknown, enters: (node: Node) => boolean = () => true): Node[] {
  const seen = new Set<object>();
  const visit = (value: unknown): void => {
    if (typeof value !== "object" || value === null || seen.has(value)) return;
    seen.add(value);
    if ("kind" in value && !enters(value as Node)) return;
    for (const [key, part] of Object.entries(value)) if (!LEAVES.has(key)) visit(part);
  };
  visit(root);
  return [...seen].filter((value): value is Node => "kind" in value);
}

/**
 * A copy with `change` applied to every node, innermost first. It gets the node's copy, the SELECT that holds it, and the
 * node itself. Shared nodes stay shared.
 */
export function rewritten<Root>(
  root: Root,
  change: (copy: Node, select: Select | undefined, original: Node) => Node,
): Root {
  const copies = new Map<object, unknown>();
  const copy = (value: unknown, outer?: Select): unknown => {
    if (typeof value !== "object" || value === null || ArrayBuffer.isView(value)) return value;
    if (Array.isArray(value)) return (value as unknown[]).map((item) => copy(item, outer));
    if (copies.has(value)) return copies.get(value);
    const original = value as Node;
    const select = original.kind === "select" ? original : outer;
    const parts = Object.entries(value).map(([key, part]: [string, unknown]) => [
      key,
      LEAVES.has(key) ? part : copy(part, select),
    ]);
    const node = Object.fromEntries(parts) as Node;
    copies.set(value, "kind" in value ? change(node, select, original) : node);
    return copies.get(value);
  };
  return copy(root) as Root;
}
