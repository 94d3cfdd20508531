import type { Kind } from "../case.js";
import { fieldsText } from "./java-text.js";
import type { Sink } from "./program.js";

export interface Change {
  kind: Kind;
  values: unknown[];
}

/**
 * Compares as RestoreTestBase and SemanticTestBase do: rows as text, in any order. Flink takes its savepoint once the
 * sink has the expected rows, so a program with a restore may go on to rows that are listed for after it.
 */
export function agrees(sink: Sink, changes: Change[]): boolean {
  const last = contents(sink, changes);
  if (areSame(last, sink.expected)) return true;
  if (!sink.restored || without(last, [...sink.expected, ...sink.expectedLater]).length > 0) return false;
  return changes.some((_, count) => areSame(contents(sink, changes.slice(0, count)), sink.expected));
}

/**
 * RestoreTestBase's sink keeps its rows in the savepoint, so the test expects those of both jobs together. If the input
 * does not end, it cancels the job as soon as the sink has them.
 */
export function agreesAfterRestore(sink: Sink, changes: Change[], inputEnds: boolean): boolean {
  const agreesAt = (count: number) => areSame(contents(sink, changes.slice(0, count)), sink.expectedInAll);
  return agreesAt(changes.length) || (!inputEnds && changes.some((_, count) => agreesAt(count)));
}

/** What Flink's test would read from the sink after these changes. */
export function contents(sink: Sink, changes: Change[]): string[] {
  if (!sink.materialized) return changes.map(({ kind, values }) => kind + fieldsText(values, sink.type));
  const keyOf = (values: unknown[]) =>
    JSON.stringify(sink.key.length > 0 ? sink.key.map((name) => values[sink.type.names.indexOf(name)]) : values);
  const held: unknown[][] = [];
  for (const { kind, values } of changes) {
    const adds = kind.startsWith("+");
    const place = held.findIndex((row) => keyOf(row) === keyOf(values));
    if (place < 0 && !adds) return [`${kind}${fieldsText(values, sink.type)} takes back a row that is not there`];
    if (place >= 0 && (!adds || sink.key.length > 0)) held.splice(place, 1);
    if (adds) held.push(values);
  }
  return held.map((values) => `+I${fieldsText(values, sink.type)}`);
}

const areSame = (rows: string[], others: string[]) =>
  rows.length === others.length && without(rows, others).length === 0;

function without(rows: string[], others: string[]): string[] {
  const left = [...rows];
  for (const row of others) if (left.includes(row)) left.splice(left.indexOf(row), 1);
  return left;
}
