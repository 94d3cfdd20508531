import { Database, type Properties } from "./database.js";

export const NO_PROPERTIES: Properties = { options: new Map() };
export const IN_MEMORY = "generic_in_memory";

/** A catalog, with as much of it as the script has defined. */
export class NamedCatalog {
  readonly databases = new Map<string, Database>();

  constructor(
    readonly name: string,
    public properties?: Properties,
  ) {}

  /** Such as `hive` or `paimon`. It is not known of a catalog that the script never created. */
  get type(): string | undefined {
    return this.properties && (this.properties.options.get("type")?.value.toLowerCase() ?? IN_MEMORY);
  }

  /** Whether it keeps its definitions elsewhere, and so holds more than the script says. */
  get isExternal(): boolean {
    return this.type !== IN_MEMORY;
  }

  /** Where USE CATALOG leads. */
  get defaultDatabase(): Database {
    const named = this.properties?.options.get("default-database")?.value;
    const name = named ?? (this.type === "fluss" ? "fluss" : "default");
    return this.databases.get(name) ?? this.add(name, NO_PROPERTIES);
  }

  add(name: string, properties?: Properties): Database {
    const database = new Database(this.name, name, properties);
    this.databases.set(name, database);
    return database;
  }
}
