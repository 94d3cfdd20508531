import { SqlError, together } from "../error.js";
import type { Span } from "../syntax/ast.js";
import { readScript, type Advance } from "../syntax/parse.js";
import type { Statement } from "../syntax/statements.js";
import type { Filled } from "./variables.js";

export type Step = Statement | Advance;

/** Parses the filled text. Every span, and so every later error, points into what the user wrote. */
export function stepsOf(script: Filled): Step[] {
  let steps: Step[];
  try {
    steps = readScript(script.text);
  } catch (error) {
    throw error instanceof SqlError ? together(error.errors.map((one) => pointedBack(one, script))) : error;
  }
  const { text, file } = script.original(0, 0);
  if (text !== script.text || file !== undefined) pointBack(steps, script);
  return steps;
}

function pointedBack({ reason, span }: SqlError, script: Filled): SqlError {
  return new SqlError(reason, script.original(span.start, span.end));
}

/** Nodes may be shared, so each is visited once. */
function pointBack(steps: Step[], script: Filled): void {
  const nodes = new Set<object>([steps]);
  for (const node of nodes) {
    for (const [key, child] of Object.entries(node) as [string, unknown][]) {
      if (typeof child !== "object" || child === null || ArrayBuffer.isView(child)) continue;
      if (child instanceof SqlError) Object.assign(node, { [key]: pointedBack(child, script) });
      else if (key === "span")
        Object.assign(node, { span: script.original((child as Span).start, (child as Span).end) });
      else nodes.add(child);
    }
  }
}
