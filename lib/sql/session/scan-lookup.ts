import { isRetraction, type Row } from "../../plan/element.js";
import type { Payload } from "../../plan/source.js";
import type { Topic } from "../connectors/topic.js";
import { keyOf } from "../expressions/values.js";
import type { Field } from "../planner/relation.js";
import type { Option, Path } from "../syntax/ast.js";

export interface LookupTable {
  readonly connector: string;
  readonly canLookUp: boolean;
  readonly fields: readonly Field[];
  readonly primaryKey?: readonly string[];
  open(keys: readonly string[]): (values: readonly unknown[], timeMs: number) => readonly Row[];
}

export type LookUpRows = (path: Path, hints: readonly Option[]) => LookupTable | undefined;

type Key = ReturnType<typeof keyOf>;

/** A table's current rows, indexed by the columns that a lookup gives. It follows the topic as time goes on. */
export class LookupRows {
  private readonly byLookupKey = new Map<Key, Row[]>();
  private readonly byPrimaryKey = new Map<Key, Row>();
  private next = 0;

  constructor(
    private readonly topic: Topic,
    private readonly payload: Payload,
    private readonly primaryKey: readonly string[],
    private readonly keys: readonly string[],
  ) {}

  /** A job that is run again is behind the session's clock, and must see only what there was at its own time. */
  find(values: readonly unknown[], timeMs: number, sessionMs: number): readonly Row[] {
    const end = this.topic.lengthAt(Math.min(timeMs, sessionMs));
    for (; this.next < end && this.topic.envelope(this.next).visibleMs <= timeMs; this.next++) this.apply(this.next);
    return values.includes(null) ? [] : (this.byLookupKey.get(keyOf(values)) ?? []);
  }

  private apply(position: number): void {
    const row = this.payload.row(position);
    const retracts = isRetraction(this.topic.envelope(position));
    if (this.primaryKey.length > 0) {
      const key = pick(row, this.primaryKey);
      const old = this.byPrimaryKey.get(key);
      if (old) this.remove(old);
      if (retracts) this.byPrimaryKey.delete(key);
      else this.byPrimaryKey.set(key, row);
    } else if (retracts) this.remove(row);
    if (retracts) return;
    const key = pick(row, this.keys);
    const rows = this.byLookupKey.get(key) ?? [];
    rows.push(row);
    this.byLookupKey.set(key, rows);
  }

  private remove(row: Row): void {
    const { names } = this.payload;
    const rows = this.byLookupKey.get(pick(row, this.keys)) ?? [];
    const whole = pick(row, names);
    const at = rows.findIndex((other) => pick(other, names) === whole);
    if (at >= 0) rows.splice(at, 1);
  }
}

function pick(row: Row, names: readonly string[]): Key {
  return keyOf(names.map((name) => row[name]));
}
