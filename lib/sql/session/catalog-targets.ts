import type { Place } from "../catalog/namespace.js";
import { toOptions } from "../catalog/options.js";
import type { Table } from "../catalog/table.js";
import { StoredTopic } from "../connectors/topic.js";
import { unknownName } from "../error.js";
import type { Note } from "../note.js";
import type { Planning } from "../planner/planning.js";
import { planQuery } from "../planner/query.js";
import type { Relation } from "../planner/relation.js";
import type { Path, Query, SelectItem } from "../syntax/ast.js";
import type { ColumnDefinition, Insert } from "../syntax/statements.js";
import { insertJob } from "./insert.js";
import { JobCatalog } from "./job-catalog.js";
import type { SessionState } from "./state.js";
import type { StatementJob } from "./statement-job.js";
import { TableWriter } from "./table-writer.js";

/** The one job of an INSERT or a statement set, which has yet to be started. */
export function jobOfInserts(inserts: readonly Insert[], state: SessionState, note: Note): StatementJob {
  const catalog = new JobCatalog(state);
  // A view that several INSERTs read runs once.
  const shared: Planning["shared"] = new Map();
  const overwritten: { path: Path; table: Table }[] = [];
  const planned = inserts.map((written) => {
    const { path, span, hints = [] } = written;
    const outside = placeOutside(path, state, note);
    if (outside) {
      const relation = planQuery(written.query, catalog.from(), {}, shared);
      const writer = new TableWriter(standIn(outside, written, relation, note), state, span);
      return { insert: { ...written, columns: undefined }, writer, relation };
    }
    let table = state.namespace.writableTable(path);
    if (written.overwrite && !state.settings.batch)
      note("Most connectors take INSERT OVERWRITE only in batch mode. Here it runs as a stream.");
    if (written.overwrite && isOverwritten(written, table, note)) {
      table = emptied(table);
      overwritten.push({ path, table });
    }
    const writer = new TableWriter({ ...table, options: toOptions(table.options.values(), hints) }, state, span);
    const insert = withPartitionValues(written, writer);
    return { insert, writer, relation: planQuery(insert.query, catalog.from(), {}, shared) };
  });
  const job = insertJob(planned, catalog, state);
  for (const { path, table } of overwritten) store(path, table, state);
  return job;
}

export function truncate(path: Path, state: SessionState, note: Note): void {
  if (placeOutside(path, state, note)) return note("The script does not define this table, so it has no rows here.");
  store(path, emptied(state.namespace.writableTable(path)), state);
  note("Flink runs TRUNCATE TABLE only in batch mode. A query that is running keeps the old rows.");
}

/** Where the table is, if only its catalog has its definition. */
function placeOutside(path: Path, { namespace }: SessionState, note: Note): Place | undefined {
  const place = namespace.writablePlace(path, note);
  return !place.entry && namespace.isExternal(place.database) ? place : undefined;
}

/** A table that takes whatever the query gives. Nothing can read it, so it moves no time. */
function standIn({ name, database }: Place, { columns, span }: Insert, { fields }: Relation, note: Note): Table {
  note(
    `The script does not define \`${name.value}\` of the catalog \`${database.catalog}\`. ` +
      "It is taken to have the query's columns, and to take any change.",
  );
  return {
    kind: "table",
    name: name.value,
    span,
    columns: fields.map((field, i): ColumnDefinition => ({
      kind: "physical",
      name: columns?.at(i) ?? { value: field.name, span },
      type: field.type,
      span,
    })),
    primaryKey: [],
    options: toOptions([{ key: "connector", value: "blackhole", span }]),
    confluent: false,
    topic: new StoredTopic(name.value, 1),
  };
}

function isOverwritten({ partition }: Insert, { name, topic }: Table, note: Note): boolean {
  if (!topic || topic.size === 0) return false;
  if (partition) note(`INSERT OVERWRITE of a partition keeps every row that \`${name}\` had.`);
  return !partition;
}

function emptied(table: Table): Table {
  return { ...table, topic: table.topic && new StoredTopic(table.topic.name, table.topic.partitions) };
}

function store(path: Path, table: Table, { namespace }: SessionState): void {
  const { database, name } = namespace.place(path);
  database.shelfOf(name.value).set(name.value, table);
}

/** The same INSERT, with the values of its PARTITION clause as the last columns of its query. */
function withPartitionValues(insert: Insert, { columns }: TableWriter): Insert {
  const { partition = [], query: inner } = insert;
  if (partition.length === 0) return insert;
  const { span } = inner;
  const names = columns.map(({ name }) => name);
  const values = partition.map(({ column, value }): SelectItem => {
    const type = columns.find(({ name }) => name === column.value)?.type;
    if (!type) throw unknownName("writable column", column.value, names, column.span);
    return {
      kind: "expression",
      expression: { kind: "cast", operand: value, type, safe: false, span: value.span },
      span,
    };
  });
  const fixed = partition.map(({ column }) => column);
  const others = names.filter((name) => !fixed.some(({ value }) => value === name)).map((value) => ({ value, span }));
  const query: Query = {
    kind: "select",
    distinct: false,
    items: [{ kind: "star", span }, ...values],
    from: { kind: "subquery", query: inner, span },
    span,
  };
  return { ...insert, query, columns: [...(insert.columns ?? others), ...fixed] };
}
