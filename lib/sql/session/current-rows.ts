import { isRetraction } from "../../plan/element.js";
import { keyOf } from "../expressions/values.js";
import type { Changes } from "./changes.js";

/** The positions of the rows that have not been taken back, or null if all stand. An update keeps its row's place. */
export function currentRows(changes: Changes): number[] | null {
  if (changes.key) return latestByKey(changes, changes.key);
  for (let at = 0; at < changes.length; at++) if (isRetraction({ kind: changes.kind(at) })) return netRows(changes);
  return null;
}

function latestByKey(changes: Changes, key: readonly string[]): number[] {
  const latest = new Map<unknown, number>();
  for (let at = 0; at < changes.length; at++) {
    const row = changes.row(at);
    const value = keyOf(key.map((id) => row[id] ?? null));
    if (isRetraction({ kind: changes.kind(at) })) latest.delete(value);
    else latest.set(value, at);
  }
  return [...latest.values()];
}

function netRows(changes: Changes): number[] {
  const slots: number[] = [];
  const slotsByValue = new Map<unknown, number[]>();
  let freed: number | undefined;
  for (let at = 0; at < changes.length; at++) {
    const row = changes.row(at);
    const value = keyOf(changes.fields.map(({ id }) => row[id] ?? null));
    const same = slotsByValue.get(value) ?? [];
    const kind = changes.kind(at);
    if (isRetraction({ kind })) {
      freed = same.pop();
      if (freed !== undefined) slots[freed] = -1;
      if (same.length === 0) slotsByValue.delete(value);
      continue;
    }
    const slot = (kind === "+U" ? freed : undefined) ?? slots.length;
    slots[slot] = at;
    same.push(slot);
    slotsByValue.set(value, same);
    freed = undefined;
  }
  return slots.filter((at) => at >= 0);
}
