// What becomes of a query's changes on their way into a sink.
import { isRetraction, type Row, type RowKind } from "../../plan/element.js";
import { keyOf } from "../expressions/values.js";
import type { SinkState } from "./sink-state.js";

export interface Change {
  readonly values: Row;
  readonly kind: RowKind;
  readonly timeMs: number;
}

export interface ChangeStage {
  take(changes: readonly Change[]): readonly Change[];
  /** What a new watermark releases. */
  advance?(watermark: number, timeMs: number): readonly Change[];
}

/** Tells rows apart. */
export type Identify = (change: Change) => unknown;

export function identifyBy(columns: readonly string[]): Identify {
  return ({ values }) => keyOf(columns.map((name) => values[name]));
}

export const unchanged: ChangeStage = { take: (changes) => changes };

/** An upsert replaces the old row by itself, so that need not be taken back first. */
export function withoutOldRows(changes: readonly Change[], key: Identify): Change[] {
  return changes.filter((change, i) => !isUpdate(change, changes.at(i + 1), key));
}

/** SinkUpsertMaterializer: several of the query's rows may have one key, and the sink holds the last that is left. */
export function materializing(state: SinkState, key: Identify, identity: Identify, joinsPairs: boolean): ChangeStage {
  const rowsByKey = state.lists<{ id: unknown; row: Change }>("rows");
  const apply = (change: Change): Change[] => {
    const rows = rowsByKey.edit(key(change));
    const id = identity(change);
    if (!isRetraction(change)) {
      rows.push({ id, row: change });
      return [{ ...change, kind: rows.length === 1 ? "+I" : "+U" }];
    }
    const at = rows.findIndex((held) => held.id === id);
    if (at < 0) return [];
    rows.splice(at, 1);
    if (rows.length > 0) return at === rows.length ? [{ ...rows[at - 1].row, kind: "+U", timeMs: change.timeMs }] : [];
    rowsByKey.delete(key(change));
    return [{ ...change, kind: "-D" }];
  };
  return {
    take(changes) {
      const results: Change[] = [];
      for (const [i, change] of changes.entries()) {
        const made = apply(change);
        const isPaired = (at: number) => joinsPairs && isUpdate(changes[at], changes[at + 1], key);
        if (isPaired(i - 1)) results.push({ ...change, kind: "+U" });
        else if (!isPaired(i)) results.push(...made);
      }
      return results;
    },
  };
}

/**
 * WatermarkCompactingSinkMaterializer, for ON CONFLICT DO NOTHING and DO ERROR. Changes wait for the next watermark,
 * and a key that then has several rows keeps its first. `onConflict` may throw.
 */
export function compacting(
  state: SinkState,
  key: Identify,
  identity: Identify,
  whole: Identify,
  onConflict: (row: Change) => void,
): ChangeStage {
  const current = state.lists<Change>("current");
  const waiting = state.lists<Change>("waiting");
  const settle = (id: unknown, changes: readonly Change[], timeMs: number): Change[] => {
    const old = current.get(id).at(0);
    const rows = netRows(old ? [old, ...changes] : changes, identity);
    if (rows.length > 1) onConflict(rows[0]);
    const row = rows.length > 1 ? (old ?? rows[0]) : rows.at(0);
    if (!row) {
      current.delete(id);
      return old ? [{ ...old, kind: "-D", timeMs }] : [];
    }
    current.set(id, [row]);
    return old && whole(old) === whole(row) ? [] : [{ ...row, kind: old ? "+U" : "+I", timeMs }];
  };
  return {
    take(changes) {
      for (const change of changes) waiting.edit(key(change)).push(change);
      return [];
    },
    advance(_, timeMs) {
      const released = waiting.entries();
      for (const [id] of released) waiting.delete(id);
      return released.flatMap(([id, changes]) => settle(id, changes, timeMs));
    },
  };
}

/** A batch job writes only its final rows. */
export function finalRows(whole: Identify): ChangeStage {
  const all: Change[] = [];
  return {
    take(changes) {
      for (const change of changes) all.push(change);
      return [];
    },
    advance: (watermark, timeMs) =>
      watermark === Infinity ? netRows(all.splice(0), whole).map(({ values }) => ({ values, kind: "+I", timeMs })) : [],
  };
}

/** The rows that have not been taken back, in the order they came. */
function netRows(changes: readonly Change[], identity: Identify): Change[] {
  const left = new Set<Change>();
  const byIdentity = new Map<unknown, Change[]>();
  for (const change of changes) {
    const same = byIdentity.get(identity(change)) ?? [];
    byIdentity.set(identity(change), same);
    if (isRetraction(change)) left.delete(same.pop() as Change);
    else {
      same.push(change);
      left.add(change);
    }
  }
  return [...left];
}

function isUpdate(before: Change | undefined, after: Change | undefined, key: Identify): boolean {
  return before?.kind === "-U" && after?.kind === "+U" && key(before) === key(after);
}
