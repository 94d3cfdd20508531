import { isConfluent, type Platform } from "../../plan/platform.js";
import { nearest } from "../../text/checks.js";
import { SqlError, unknownName } from "../error.js";
import type { Note } from "../note.js";
import type { Name, Path } from "../syntax/ast.js";
import { NamedCatalog } from "./catalog.js";
import type { Database } from "./database.js";
import { exampleTables } from "./examples.js";

/** Tells the user what was assumed. */

/** A session's catalogs and their databases, and which of them is in use. */
export class Catalogs {
  readonly catalogs = new Map<string, NamedCatalog>();
  current: Database;

  constructor(protected readonly platform: Platform) {
    const isFlink = platform === "flink";
    this.current = this.addBuiltIn(isFlink ? "default_catalog" : "default", isFlink ? "default_database" : "cluster_0");
    const marketplace = this.addBuiltIn("examples", "marketplace");
    for (const table of exampleTables()) marketplace.permanent.set(table.name, table);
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
    const catalog = this.catalogOf(path, this.current, temporary ? () => {} : note);
    const name = path[path.length - 1];
    const isOpen = (temporary || isConfluent(this.platform)) && !this.isSlip(name, catalog.databases);
    const mayExist = catalog.isExternal || (isOpen && catalog.name !== "examples" && name.value !== "marketplace");
    if (catalog.databases.has(name.value) || !mayExist) return this.database(path);
    if (!temporary) note(`The database \`${name.value}\` is taken to exist in the catalog \`${catalog.name}\`.`);
    return catalog.add(name.value);
  }

  /** Whether the database may hold tables that the script does not define. */
  isExternal({ catalog, properties }: Database): boolean {
    return !properties || (this.catalogs.get(catalog)?.isExternal ?? false);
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
