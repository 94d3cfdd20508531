import type { Row } from "../../plan/element.js";
import { setField } from "./format.js";

/** Puts flat fields such as `meta.at` back into their objects. An object whose fields are all null is left out. */
export function nested(fields: Iterable<readonly [name: string, value: unknown]>): Row {
  const root: Row = {};
  const made = new Set<unknown>();
  for (const [name, value] of fields) {
    if (value === null || value === undefined) continue;
    const path = name.split(".");
    let parent = root;
    for (const step of path.slice(0, -1)) {
      if (!Object.hasOwn(parent, step) || !made.has(parent[step])) setField(parent, step, {});
      parent = parent[step] as Row;
      made.add(parent);
    }
    setField(parent, path[path.length - 1], value);
  }
  return root;
}
