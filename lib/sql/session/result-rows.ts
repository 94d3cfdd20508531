import type { ColumnTable } from "arquero";
import { VirtualColumn } from "../../tables/columns.js";
import { payloadName, tableOf, type Column } from "../../tables/table.js";
import { formatValue } from "../expressions/values.js";
import { formatType, typeOf, type SqlType } from "../types.js";
import type { Changes } from "./changes.js";
import { currentRows } from "./current-rows.js";

/** The rows of a query, or those that an INSERT wrote. */
export interface SqlRows {
  readonly columns: readonly { readonly name: string; readonly type: string }[];
  /** The rows so far. Where rows are updated, the current ones. */
  readonly table: ColumnTable;
  /** Every change so far: `op` (`+I`, `-U`, `+U`, `-D`), `emittedAt`, then the columns. */
  readonly changelog: ColumnTable;
}

const FORMAT = Symbol.for("tidemark.format");
const INSTANT = typeOf("TIMESTAMP_LTZ", false, { precision: 3 });

/** Builds its tables when they are read, and again once there are more changes. */
export class LiveRows implements SqlRows {
  readonly columns: SqlRows["columns"];
  readonly #read: () => Changes;
  readonly #zone: string;
  readonly #cache = new Map<string, { length: number; table: ColumnTable }>();

  constructor(read: () => Changes, zone: string) {
    this.columns = read().fields.map(({ name, type }) => ({ name, type: formatType(type) }));
    this.#read = read;
    this.#zone = zone;
  }

  get table(): ColumnTable {
    return this.#cached("table", (own) => {
      const changes = own.whole?.() ?? own;
      const rows = currentRows(changes);
      const length = rows?.length ?? changes.length;
      return changes.fields.map(({ name, id, type }) => [
        name,
        this.#column(type, length, (row) => changes.row(rows ? rows[row] : row)[id]),
      ]);
    });
  }

  get changelog(): ColumnTable {
    return this.#cached("changelog", (changes) => {
      const { fields, length } = changes;
      const names = fields.map(({ name }) => name);
      return [
        ["op", this.#column(typeOf("STRING"), length, (row) => changes.kind(row) ?? "+I")],
        ["emittedAt", this.#column(INSTANT, length, (row) => changes.timeMs(row))],
        ...fields.map(({ name, id, type }): [string, Column] => [
          payloadName(name, ["op", "emittedAt"], names),
          this.#column(type, length, (row) => changes.row(row)[id]),
        ]),
      ];
    });
  }

  #cached(name: string, columnsOf: (changes: Changes) => [string, Column][]): ColumnTable {
    const changes = this.#read();
    const known = this.#cache.get(name);
    if (known?.length === changes.length) return known.table;
    const table = tableOf(columnsOf(changes));
    this.#cache.set(name, { length: changes.length, table });
    return table;
  }

  /** The format travels with the column, through Arquero's verbs, to whatever shows it. */
  #column(type: SqlType, length: number, read: (row: number) => unknown): Column {
    const column = new VirtualColumn(length, (row) => read(row) ?? null);
    return Object.assign(column, { [FORMAT]: (value: unknown) => formatValue(value, type, this.#zone) });
  }
}
