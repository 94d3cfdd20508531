import type { Entry } from "../catalog/database.js";
import type { Place } from "../catalog/namespace.js";
import { alreadyExists, SqlError, unknownName } from "../error.js";
import { planQuery } from "../planner/query.js";
import { OPEN_RANK_LIMIT } from "../planner/rank-limit.js";
import type { Name, Path } from "../syntax/ast.js";
import type { CreateTable, CreateView, Drop } from "../syntax/statements.js";
import { JobCatalog } from "./job-catalog.js";
import type { SessionState } from "./state.js";

/** Where a new table or view goes, or undefined if IF NOT EXISTS found one there. */
export function shelfFor(
  { temporary, ifNotExists, replace }: CreateTable | CreateView,
  { database, name }: Place,
  kind: Entry["kind"],
): Map<string, Entry> | undefined {
  const shelf = replace === "only" ? database.shelfOf(name.value) : database.shelf(temporary);
  const entry = shelf.get(name.value);
  if (entry && ifNotExists) return undefined;
  if (entry && (!replace || (kind === "view" && entry.kind !== kind))) throw alreadyExists(name.value, name.span);
  return shelf;
}

/** Throws if REPLACE TABLE or ALTER VIEW has nothing to replace. */
export function checkReplaced({ replace }: CreateTable | CreateView, place: Place, state: SessionState): void {
  const { database, name, entry } = place;
  if (replace !== "only" || entry || state.namespace.isExternal(database)) return;
  throw unknownName("table or view", name.value, [...database.entries.keys()], name.span, "Write CREATE OR REPLACE.");
}

export function createView(statement: CreateView, state: SessionState, notes: string[]): void {
  const { path, columns, query, temporary } = statement;
  const place = state.namespace.writablePlace(path, (text) => notes.push(text), temporary);
  const { name } = place;
  checkReplaced(statement, place, state);
  const shelf = shelfFor(statement, place, "view");
  if (!shelf) return;
  const { fields } = planQuery(query, new JobCatalog(state).from(), OPEN_RANK_LIMIT);
  if (columns && columns.length !== fields.length) {
    throw new SqlError(`The view names ${columns.length} columns, and its query has ${fields.length}.`, name.span);
  }
  shelf.set(name.value, { kind: "view", name: name.value, query, columns, home: state.namespace.current });
}

/** As in Flink, a new name with no database stays in that of the old one. */
export function rename(path: Path, to: Path, { namespace }: SessionState, notes: string[]): void {
  const note = (text: string) => notes.push(text);
  const { database, name } = namespace.writablePlace(path, note);
  const entry = namespace.find(path);
  const target = namespace.writablePlace(to.length === 1 ? [...path.slice(0, -1), ...to] : to, note);
  if (target.entry) throw alreadyExists(target.name.value, target.name.span);
  const temporary = database.temporary.has(name.value);
  database.shelf(temporary).delete(name.value);
  target.database.shelf(temporary).set(target.name.value, { ...entry, name: target.name.value });
}

export function dropEntry(
  { what, path, temporary, ifExists }: Drop,
  { namespace }: SessionState,
  notes: string[],
): void {
  const { database, name, entry } = namespace.writablePlace(path, (text) => notes.push(text));
  const isAsNamed = database.shelf(temporary).has(name.value);
  if (ifExists && (!entry || (temporary && !isAsNamed))) return;
  if (!entry && namespace.isExternal(database)) return void notes.push(notDefinedHere(name));
  if (!entry && what === "table") namespace.writableTable(path);
  if (!entry) throw unknownName(what, name.value, [...database.entries.keys()], name.span);
  const shelf = isAsNamed ? database.shelf(temporary) : database.shelfOf(name.value);
  const { kind } = shelf.get(name.value) ?? entry;
  if (kind !== what) throw new SqlError(`\`${name.value}\` is a ${kind}. Write DROP ${kind.toUpperCase()}.`, name.span);
  if (!isAsNamed) {
    const verb = `DROP ${temporary ? "" : "TEMPORARY "}${kind.toUpperCase()}`;
    notes.push(`\`${name.value}\` is ${temporary ? "not " : ""}temporary, so Flink drops it only with ${verb}.`);
  }
  shelf.delete(name.value);
}

export function notDefinedHere({ value }: Name): string {
  return `The script does not define \`${value}\`, which may be in its catalog. This statement is skipped.`;
}
