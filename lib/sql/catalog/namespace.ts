import { isConfluent } from "../../plan/platform.js";
import { nearest } from "../../text/checks.js";
import { quoteName } from "../../text/sql-quotes.js";
import { SqlError, unknownName, UnknownName } from "../error.js";
import { builtInNames } from "../expressions/calls.js";
import type { Note } from "../note.js";
import type { Name, Path, Span } from "../syntax/ast.js";
import type { Statement } from "../syntax/statements.js";
import { NamedCatalog } from "./catalog.js";
import { Catalogs } from "./catalogs.js";
import type { Database, Entry } from "./database.js";
import { exampleTables } from "./examples.js";
import { Functions, type DeclaredFunction } from "./functions.js";
import { findLateTable } from "./late-table.js";
import type { Table } from "./table.js";

export type { Database, Entry } from "./database.js";

export interface Place {
  readonly database: Database;
  readonly name: Name;
  readonly entry?: Entry;
}

/** A session's tables, views and functions, by their names, and its modules and jars. */
export class Namespace extends Catalogs {
  functions = new Functions();
  /** Whether each loaded module is in use. */
  modules = new Map([["core", true]]);
  jars = new Set<string>();
  /** What COMPILE PLAN would have written, by file. */
  plans = new Map<string, Statement>();

  /** One that shares nothing that a statement can change, but what `copyTable` leaves shared. */
  copy(copyTable: (table: Table) => Table): Namespace {
    const copy = new Namespace(this.platform);
    const twins = new Map<Database, Database>();
    copy.catalogs.clear();
    for (const { name, properties, databases } of this.catalogs.values()) {
      const catalog = new NamedCatalog(name, properties);
      copy.catalogs.set(name, catalog);
      for (const database of databases.values()) twins.set(database, catalog.add(database.name, database.properties));
    }
    const copyEntry = (entry: Entry): Entry =>
      entry.kind === "table" ? copyTable(entry) : { ...entry, home: twins.get(entry.home) ?? entry.home };
    for (const [database, twin] of twins) {
      for (const [name, entry] of database.temporary) twin.temporary.set(name, copyEntry(entry));
      for (const [name, entry] of database.permanent) twin.permanent.set(name, copyEntry(entry));
    }
    copy.current = twins.get(this.current) as Database;
    copy.functions = this.functions.copy();
    copy.modules = new Map(this.modules);
    copy.jars = new Set(this.jars);
    copy.plans = new Map(this.plans);
    return copy;
  }

  /** Where a table or view of this name is, or would be. */
  place(path: Path, from = this.current): Place {
    return placeIn(this.database(path.slice(0, -1), from), path);
  }

  /** The same, for a change. */
  writablePlace(path: Path, note: Note, temporary = false): Place {
    const place = placeIn(this.assumedDatabase(path.slice(0, -1), note, temporary), path);
    if (place.database.catalog === "examples") throw readOnly(place.name.span);
    return place;
  }

  /** An existing table or view. A bare name that the database lacks may be one of the examples. */
  find(path: Path, from = this.current, note?: Note): Entry {
    const within = path.slice(0, -1);
    const catalog = within.length > 0 ? this.catalogOf(within, from) : undefined;
    const databaseName = within.at(-1)?.value ?? from.name;
    if (catalog?.isExternal && !catalog.databases.has(databaseName))
      throw definedOutside(path, catalog.name, databaseName);

    const { database, name, entry } = this.place(path, from);
    const found = entry ?? findLateTable(name.value, (base) => tableIn(database, base));
    if (found) return found;
    const isExternal = this.isExternal(database);
    const mayBeExample = path.length === 1 && (!isExternal || isConfluent(this.platform));
    const example = mayBeExample ? exampleTables().find((table) => table.name === name.value) : undefined;
    if (!example && isExternal)
      throw definedOutside(path, database.catalog, database.name, [...database.entries.keys()]);
    if (!example) throw unknownName("table", name.value, [...database.entries.keys()], name.span);
    note?.(
      `There is no \`${name.value}\` in ${database.name}, so examples.marketplace.${name.value} is read. Flink would refuse the name.`,
    );
    return example;
  }

  /** An existing table that may be changed. */
  writableTable(path: Path): Table {
    const entry = this.find(path);
    const { span } = path[path.length - 1];
    if (entry.kind === "view") throw new SqlError(`\`${entry.name}\` is a view, and this needs a table.`, span);
    if (entry.example) throw readOnly(span);
    if (entry.lateRowsOf) throw new SqlError(`\`${entry.name}\` is a system table, and read-only.`, span);
    return entry;
  }

  /** Whether `findFunction` can find anything. */
  get hasFunctions(): boolean {
    return !this.functions.isEmpty || this.hasOtherModule || [...this.catalogs.values()].some((one) => one.isExternal);
  }

  /**
   * The function of this name that is not built in, as seen from a database. A module or an external catalog may hold
   * one of any name, whose class is then "".
   */
  findFunction(path: Path, from = this.current): DeclaredFunction | undefined {
    const declared = this.functions.find(path, from);
    const catalog = this.catalogs.get(path.at(-3)?.value ?? from.catalog);
    if (declared || !(catalog?.isExternal || (this.hasOtherModule && path.length === 1))) return declared;
    const name = path[path.length - 1].value;
    if (path.length === 1 && builtInNames().includes(name.toUpperCase())) return undefined;
    return { name, className: "", language: "JAVA", system: false, temporary: false };
  }

  private get hasOtherModule(): boolean {
    return [...this.modules].some(([name, used]) => used && name !== "core");
  }
}

function placeIn(database: Database, path: Path): Place {
  const name = path[path.length - 1];
  return { database, name, entry: database.get(name.value) };
}

function tableIn(database: Database, name: string): Table | undefined {
  const entry = database.get(name);
  return entry?.kind === "table" ? entry : undefined;
}

function definedOutside(path: Path, catalog: string, database: string, known: readonly string[] = []): SqlError {
  const { value, span } = path[path.length - 1];
  const near = nearest(value, known);
  const full = [catalog, database, value].map(quoteName).join(".");
  const reason =
    `The script does not define \`${value}\`, and Tidemark cannot ask the catalog \`${catalog}\` for it.` +
    `${near === undefined ? "" : ` Did you mean \`${near}\`?`} Give its DDL first, here or in a file of its own: ` +
    `CREATE TEMPORARY TABLE ${full} (...) WITH (...). In Flink, SHOW CREATE TABLE prints it.`;
  return new UnknownName("table", value, reason, span);
}

function readOnly(span: Span): SqlError {
  return new SqlError(
    "examples.marketplace is read-only. In your own database, copy a table with CREATE TABLE ... AS SELECT.",
    span,
  );
}
