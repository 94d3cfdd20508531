import { isConfluent, type Platform } from "../../plan/platform.js";
import { nearest } from "../../text/checks.js";
import { quoteName } from "../../text/sql-quotes.js";
import { SqlError, unknownName, UnknownName } from "../error.js";
import { builtInNames } from "../expressions/calls.js";
import type { Name, Path, Span } from "../syntax/ast.js";
import type { Statement } from "../syntax/statements.js";
import { NamedCatalog } from "./catalog.js";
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

type Note = (text: string) => void;

/** A session's catalogs, with their databases, tables, views and functions, and its modules and jars. */
export class Namespace {
  readonly catalogs = new Map<string, NamedCatalog>();
  current: Database;
  functions = new Functions();
  /** Whether each loaded module is in use. */
  modules = new Map([["core", true]]);
  jars = new Set<string>();
  /** What COMPILE PLAN would have written, by file. */
  plans = new Map<string, Statement>();

  constructor(private readonly platform: Platform) {
    const isFlink = platform === "flink";
    this.current = this.addBuiltIn(isFlink ? "default_catalog" : "default", isFlink ? "default_database" : "cluster_0");
    const marketplace = this.addBuiltIn("examples", "marketplace");
    for (const table of exampleTables()) marketplace.permanent.set(table.name, table);
  }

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

  catalog({ value, span }: Name): NamedCatalog {
    const catalog = this.catalogs.get(value);
    if (catalog) return catalog;
    throw unknownName("catalog", value, [...this.catalogs.keys()], span);
  }

  /** The same, but one that is no slip for another's name is taken to be set up outside the script. */
  assumedCatalog(name: Name, note: Note): NamedCatalog {
    if (this.catalogs.has(name.value) || this.isSlip(name, this.catalogs)) return this.catalog(name);
    const catalog = new NamedCatalog(name.value);
    this.catalogs.set(name.value, catalog);
    note(`No CREATE CATALOG defines \`${name.value}\`, so it is taken to be set up outside this script.`);
    return catalog;
  }

  /** The catalog that `path` gives a database, or else the current one. */
  catalogOf(path: Path, from = this.current, note?: Note): NamedCatalog {
    if (path.length > 2) throw new SqlError("A name has at most three parts: catalog.database.table.", path[0].span);
    const name = path.length === 2 ? path[0] : { value: from.catalog, span: path[0].span };
    return note ? this.assumedCatalog(name, note) : this.catalog(name);
  }

  /** The database that `path` names. An empty path names `from`. */
  database(path: Path, from = this.current): Database {
    if (path.length === 0) return from;
    const { databases } = this.catalogOf(path, from);
    const { value, span } = path[path.length - 1];
    const database = databases.get(value);
    if (database) return database;
    const remedy = value === "marketplace" ? "Write examples.marketplace." : "";
    throw unknownName("database", value, [...databases.keys()], span, remedy);
  }

  /** The same, but it is made if it may exist outside the script, or is only to hold something `temporary`. */
  assumedDatabase(path: Path, note: Note, temporary = false): Database {
    if (path.length === 0) return this.current;
    const catalog = this.catalogOf(path, this.current, note);
    const name = path[path.length - 1];
    const isOpen = (temporary || isConfluent(this.platform)) && !this.isSlip(name, catalog.databases);
    const mayExist = catalog.isExternal || (isOpen && catalog.name !== "examples" && name.value !== "marketplace");
    if (catalog.databases.has(name.value) || !mayExist) return this.database(path);
    if (!temporary) note(`The database \`${name.value}\` is taken to exist in the catalog \`${catalog.name}\`.`);
    return catalog.add(name.value);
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

  /** Whether the database may hold tables that the script does not define. */
  isExternal({ catalog, properties }: Database): boolean {
    return !properties || (this.catalogs.get(catalog)?.isExternal ?? false);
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

  private isSlip({ value }: Name, known: ReadonlyMap<string, unknown>): boolean {
    // Short names, and those that differ by a number, are near each other without being slips.
    const near = value.length > 5 ? nearest(value, [...known.keys()]) : undefined;
    return near !== undefined && near.replace(/\d/g, "") !== value.replace(/\d/g, "");
  }

  private addBuiltIn(catalogName: string, databaseName: string): Database {
    const span = { text: "", start: 0, end: 0 };
    const options = new Map([["default-database", { key: "default-database", value: databaseName, span }]]);
    const catalog = new NamedCatalog(catalogName, { options });
    this.catalogs.set(catalogName, catalog);
    return catalog.defaultDatabase;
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
