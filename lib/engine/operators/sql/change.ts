import { isRetraction, RowElement, type Element, type Row, type RowKind } from "../../../plan/element.js";
import type { Identity } from "../../../plan/sql-nodes.js";

/** An element as an entry of a changelog, with `more` columns. A retraction is the operator's own, and no record's. */
export function change(kind: RowKind, element: Element, more?: Row): Element {
  const row = more ? { ...element.row(), ...more } : element.row();
  const origin = isRetraction({ kind }) ? -1 : element.origin;
  return new RowElement(row, element.timestamp, origin, { kind, window: element.window });
}

/** The changes that are left when each retraction has cancelled the latest equal row before it. */
export function folded(changes: readonly Element[], identity: Identity): Element[] {
  const added = new Map<unknown, number[]>();
  const cancelled = new Set<number>();
  changes.forEach((element, at) => {
    const row = identity(element);
    const equal = added.get(row) ?? [];
    added.set(row, equal);
    if (!isRetraction(element)) equal.push(at);
    else if (equal.length > 0) cancelled.add(at).add(equal.pop() as number);
  });
  return changes.filter((_, at) => !cancelled.has(at));
}
