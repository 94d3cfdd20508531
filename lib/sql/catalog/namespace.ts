import type { Platform } from "../../plan/platform.js";
import { MARKETPLACE } from "../connectors/marketplace.js";
import { SqlError, unknownName } from "../error.js";
import type { Name, Path, Query, Span } from "../syntax/ast.js";
import { parseScript } from "../syntax/parse.js";
import type { CreateTable } from "../syntax/statements.js";
import { addElements } from "./elements.js";
import { Functions, type DeclaredFunction } from "./functions.js";
import type { Table } from "./table.js";

export interface StoredView {
  readonly kind: "view";
  readonly name: string;
  readonly query: Query;
  readonly columns?: readonly Name[];
  /** Names in the query are looked up from where it was created. */
  readonly home: Database;
}

export type Entry = Table | StoredView;

export interface Database {
  readonly catalog: string;
  readonly name: string;
  readonly readOnly: boolean;
  readonly entries: Map<string, Entry>;
}

/** A session's catalogs, databases, tables and views. */
export class Namespace {
  readonly databases: Database[];
  current: Database;
  readonly functions = new Functions();
  private readonly marketplace: Database;

  constructor(platform: Platform) {
    const [catalog, name] = platform === "flink" ? ["default_catalog", "default_database"] : ["default", "cluster_0"];
    this.current = { catalog, name, readOnly: false, entries: new Map() };
    this.marketplace = { catalog: "examples", name: "marketplace", readOnly: true, entries: new Map(exampleTables()) };
    this.databases = [this.current, this.marketplace];
  }

  /** The database that `path` names, or the one that its last part would be in. */
  database(path: Path, from = this.current): Database {
    if (path.length === 0) return from;
    if (path.length > 2) throw new SqlError("A name has at most three parts: catalog.database.table.", path[0].span);
    const name = path[path.length - 1];
    const inCatalog = this.inCatalog(path.length === 2 ? path[0] : { value: from.catalog, span: name.span });
    const database = inCatalog.find((one) => one.name === name.value);
    if (database) return database;
    const remedy = name.value === "marketplace" ? "Write examples.marketplace." : "";
    throw unknownName(
      "database",
      name.value,
      inCatalog.map((one) => one.name),
      name.span,
      remedy,
    );
  }

  inCatalog({ value, span }: Name): Database[] {
    const databases = this.databases.filter(({ catalog }) => catalog === value);
    if (databases.length > 0) return databases;
    throw unknownName("catalog", value, this.catalogs(), span);
  }

  catalogs(): string[] {
    return [...new Set(this.databases.map(({ catalog }) => catalog))];
  }

  /** Where a table or view of this name is, or would be. */
  place(path: Path, from = this.current): { database: Database; name: Name; entry?: Entry } {
    const [database, name] = [this.database(path.slice(0, -1), from), path[path.length - 1]];
    return { database, name, entry: database.entries.get(name.value) };
  }

  /** The same, for a change. */
  writablePlace(path: Path): ReturnType<Namespace["place"]> {
    const place = this.place(path);
    if (place.database.readOnly) throw readOnly(place.name.span);
    return place;
  }

  /** An existing table or view. A bare name that the database lacks may be one of the examples. */
  find(path: Path, from = this.current, note?: (text: string) => void): Entry {
    const { database, name, entry } = this.place(path, from);
    const example = path.length === 1 ? this.marketplace.entries.get(name.value) : undefined;
    if (entry) return entry;
    if (!example) throw unknownName("table", name.value, [...database.entries.keys()], name.span);
    note?.(
      `There is no \`${name.value}\` in ${database.name}, so examples.marketplace.${name.value} is read. Flink would refuse the name.`,
    );
    return example;
  }

  /** The function that CREATE FUNCTION declared under this name, as seen from a database. */
  findFunction(path: Path, from = this.current): DeclaredFunction | undefined {
    return this.functions.find(path, from);
  }

  /** An existing table that may be changed. */
  writableTable(path: Path): Table {
    const entry = this.find(path);
    const { span } = path[path.length - 1];
    if (entry.kind === "view") throw new SqlError(`\`${entry.name}\` is a view, and this needs a table.`, span);
    if (entry.example) throw readOnly(span);
    return entry;
  }
}

function readOnly(span: Span): SqlError {
  return new SqlError(
    "examples.marketplace is read-only. In your own database, copy a table with CREATE TABLE ... AS SELECT.",
    span,
  );
}

let examples: [string, Table][] | undefined;

function exampleTables(): [string, Table][] {
  return (examples ??= MARKETPLACE.map(({ name, schema, generator }) => {
    const { elements, span } = parseScript(`CREATE TABLE ${name} (${schema})`)[0] as CreateTable & { span: Span };
    const empty: Table = {
      kind: "table",
      name,
      span,
      columns: [],
      primaryKey: [],
      options: new Map(),
      confluent: true,
      example: generator,
    };
    return [name, addElements(empty, elements)];
  }));
}
