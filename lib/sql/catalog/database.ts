import type { Name, Query } from "../syntax/ast.js";
import type { Options } from "./options.js";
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

/** What CREATE says of a catalog or a database. One that the script uses and never created has none. */
export interface Properties {
  readonly options: Options;
  readonly comment?: string;
}

/** Tables and views by name. A temporary one hides the permanent one of its name until it is dropped. */
export class Database {
  readonly temporary = new Map<string, Entry>();
  readonly permanent = new Map<string, Entry>();

  constructor(
    readonly catalog: string,
    readonly name: string,
    public properties?: Properties,
  ) {}

  /** Those that a query can see. */
  get entries(): ReadonlyMap<string, Entry> {
    return this.temporary.size === 0 ? this.permanent : new Map([...this.permanent, ...this.temporary]);
  }

  get(name: string): Entry | undefined {
    return this.shelfOf(name).get(name);
  }

  shelf(temporary: boolean): Map<string, Entry> {
    return temporary ? this.temporary : this.permanent;
  }

  /** The one that holds what a query sees under this name. */
  shelfOf(name: string): Map<string, Entry> {
    return this.shelf(this.temporary.has(name));
  }
}
