import { RowElement, type Row } from "../../../plan/element.js";
import { SqlError } from "../../error.js";
import { NO_RUNTIME } from "../../expressions/compiled.js";
import type { From, Query, Select } from "../../syntax/ast.js";
import { aggregatesIn } from "../aggregate.js";
import { aliased, idOf, renamed } from "../names.js";
import { enter, type Planning } from "../planning.js";
import { itemsOf } from "../project.js";
import type { LookupTable, View } from "../relation.js";
import { Columns, termOf } from "../scope.js";

type Table = Extract<From, { kind: "table" }>;
type Names = Pick<Planning, "catalog" | "tables">;

/** The table behind FOR SYSTEM_TIME AS OF processing time. Flink SQL runs that join only as a lookup. */
export function lookupTableOf(planning: Planning, from: Table): LookupTable {
  const table = find(planning, from);
  if (table?.canLookUp) return table;
  const what = table
    ? `comes from the ${table.connector} connector, which cannot be looked up`
    : "is a view that does more than select from one table";
  throw new SqlError(
    `FOR SYSTEM_TIME AS OF processing time is a lookup join, and \`${from.path.at(-1)?.value}\` ${what}. Flink says ` +
      `"Processing-time temporal join is not supported yet". Join as of the left table's event time, or use a ` +
      "connector such as jdbc.",
    from.span,
  );
}

export function canLookUp(planning: Planning, from: Table): boolean {
  return find(planning, from)?.canLookUp ?? false;
}

function find(planning: Planning, { path, hints, span }: Table): LookupTable | undefined {
  const through = ({ query, columns }: Omit<View, "catalog">, { catalog, tables }: Names) => {
    if (!selectsFromTable(query)) return undefined;
    const read = find({ ...enter(planning, span), catalog, tables }, query.from);
    if (!read?.canLookUp) return read;
    const view = projected(read, query, catalog.zone);
    return { ...view, fields: renamed(view.fields, columns) };
  };
  const local = path.length === 1 ? planning.tables.get(path[0].value) : undefined;
  if (local) return through(local.definition, local.planning);
  const table = planning.catalog.lookUpRows(path, hints);
  if (table) return table;
  const view = planning.catalog.lookUp(path, hints) as View;
  return through(view, { catalog: view.catalog, tables: new Map() });
}

type Projection = Query & Select & { readonly from: Table };

function selectsFromTable(query: Query): query is Projection {
  if (query.kind !== "select" || query.from?.kind !== "table") return false;
  const expressions = query.items.flatMap((item) => (item.kind === "expression" ? item.expression : []));
  return (
    !query.where &&
    !query.groupBy &&
    !query.having &&
    !query.qualify &&
    !query.distinct &&
    aggregatesIn(expressions).length === 0
  );
}

/** A key that the view computes cannot be looked up, so the table is searched by the others. The join tests them all. */
function projected(table: LookupTable, { items, from }: Projection, zone: string): LookupTable {
  const columns = new Columns(aliased(table.fields, from), zone);
  const selected = itemsOf(items, columns).map(({ name, expression }) => ({
    name,
    id: idOf(name),
    term: termOf(expression, columns),
  }));
  const toRow = (row: Row, nowMs: number): Row => {
    const element = new RowElement(row, NaN);
    return Object.fromEntries(selected.map(({ id, term }) => [id, term.evaluate(element, { ...NO_RUNTIME, nowMs })]));
  };
  const primaryKey = table.primaryKey?.map((key) => selected.find(({ term }) => term.field?.id === key)?.id);
  return {
    ...table,
    fields: selected.map(({ name, id, term }) => ({ name, id, type: term.type })),
    primaryKey: primaryKey?.every((id) => id !== undefined) ? primaryKey : undefined,
    open(keys) {
      const sources = keys.map((key) => selected.find(({ id }) => id === key)?.term.field?.id);
      const rowsWith = table.open(sources.filter((id) => id !== undefined));
      return (values, timeMs) => {
        const passed = values.filter((_, at) => sources[at] !== undefined);
        return rowsWith(passed, timeMs).map((row) => toRow(row, timeMs));
      };
    },
  };
}
