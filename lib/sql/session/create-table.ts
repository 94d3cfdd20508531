import { isConfluent } from "../../plan/platform.js";
import { addElements } from "../catalog/elements.js";
import { toOptions } from "../catalog/options.js";
import { connectorOf, isGenerated, type Table } from "../catalog/table.js";
import { like } from "../catalog/like.js";
import { SqlError, unknownName } from "../error.js";
import { planQuery } from "../planner/query.js";
import type { Relation } from "../planner/relation.js";
import type { Span } from "../syntax/ast.js";
import type { ColumnDefinition, CreateTable } from "../syntax/statements.js";
import { checkTable } from "./check-table.js";
import { checkReplaced, shelfFor } from "./catalog-entries.js";
import { insertJob } from "./insert.js";
import { JobCatalog } from "./job-catalog.js";
import type { SessionState } from "./state.js";
import type { StatementJob } from "./statement-job.js";
import { shareTopic, topicFor } from "./table-topic.js";
import { TableWriter } from "./table-writer.js";

/** Returns the job that fills the table, if it has a query. Nothing is changed unless all of it is sound. */
export function createTable(
  statement: CreateTable & { readonly span: Span },
  state: SessionState,
  notes: string[],
): StatementJob | undefined {
  const { path, span, elements, distribution, query } = statement;
  const place = state.namespace.writablePlace(path, (text) => notes.push(text), statement.temporary);
  const { name } = place;
  checkReplaced(statement, place, state);
  const shelf = shelfFor(statement, place, "table");
  if (!shelf) return undefined;

  const own = addElements(
    {
      kind: "table",
      name: name.value,
      span,
      columns: [],
      primaryKey: [],
      distribution,
      options: toOptions(statement.options),
      catalogType: statement.temporary ? undefined : state.namespace.catalogs.get(place.database.catalog)?.type,
      confluent: false,
    },
    elements,
  );
  let table = statement.like ? like(own, statement.like, state.namespace) : own;
  const catalog = new JobCatalog(state);
  const relation = query && planQuery(query, catalog.from());
  if (query && relation) table = inOrder(withColumnsOf(relation, query.span, table), statement.order);
  // A table with no connector exists only on Confluent, so it is taken for one of theirs on either platform.
  table = {
    ...table,
    confluent: isConfluent(state.options.platform) || (connectorOf(table) ?? "confluent") === "confluent",
  };
  if (table.columns.length === 0)
    throw new SqlError("A table needs columns: list them, or use LIKE or AS SELECT.", name.span);
  if (!isGenerated(table)) table = { ...table, topic: topicFor(table, state, notes) };
  checkTable(table, state);

  let job: StatementJob | undefined;
  if (query && relation) {
    const insert = { span, path, query, columns: relation.fields.map((field) => ({ value: field.name, span })) };
    job = insertJob([{ insert, writer: new TableWriter(table, state, span), relation }], catalog, state);
  }
  shelf.set(name.value, table);
  shareTopic(table, state);
  return job;
}

/** As in Flink, declared columns that the query lacks come first, and one that it has takes the declared type. */
function withColumnsOf({ fields, updating }: Relation, span: Span, table: Table): Table {
  const declared = new Map(table.columns.map((column) => [column.name.value, column]));
  const selected = fields.map(
    ({ name, type }): ColumnDefinition =>
      declared.get(name) ?? { kind: "physical", name: { value: name, span }, type, span },
  );
  const columns = [...table.columns.filter((column) => !selected.includes(column)), ...selected];
  const retracts =
    updating &&
    table.primaryKey.length === 0 &&
    !table.options.has("changelog.mode") &&
    connectorOf(table) === undefined;
  return {
    ...table,
    columns,
    options: toOptions(table.options.values(), retracts ? [{ key: "changelog.mode", value: "retract", span }] : []),
  };
}

/** `CREATE TABLE t (b, a) AS SELECT a, b` lists the query's columns in another order. */
function inOrder(table: Table, order: CreateTable["order"]): Table {
  if (!order) return table;
  const names = table.columns.map(({ name }) => name.value);
  const columns = order.map(({ value, span }) => {
    if (!names.includes(value)) throw unknownName("column", value, names, span);
    return table.columns[names.indexOf(value)];
  });
  if (new Set(columns).size === names.length && columns.length === names.length) return { ...table, columns };
  throw new SqlError(`List each column of the query once: ${names.join(", ")}.`, order[0].span);
}
