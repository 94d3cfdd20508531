import { RowElement, type Row, type RowKind } from "../../plan/element.js";
import type { Column } from "../catalog/schema.js";
import type { Settings } from "../catalog/settings.js";
import { SqlError, unknownName } from "../error.js";
import { cast, isAssignable } from "../expressions/cast.js";
import { NO_RUNTIME, type Compiled } from "../expressions/compiled.js";
import type { Field } from "../planner/relation.js";
import type { Span } from "../syntax/ast.js";
import type { Insert } from "../syntax/statements.js";
import { formatType } from "../types.js";
import { notNullError, type TableWriter } from "./table-writer.js";

/** A column of the table, and the field of the query that fills it. */
export interface Assignment {
  readonly column: Column;
  readonly field: Field;
}

export function assignmentsOf(
  { columns: listed, query }: Insert,
  fields: readonly Field[],
  { columns, table }: TableWriter,
): Assignment[] {
  const names = columns.map(({ name }) => name);
  const targets = (listed ?? []).map(({ value, span }, i, all) => {
    if (!names.includes(value)) throw unknownName("writable column", value, names, span);
    if (all.findIndex((other) => other.value === value) < i) throw new SqlError(`\`${value}\` is listed twice.`, span);
    return columns[names.indexOf(value)];
  });
  const wanted = listed ? targets : columns;
  if (wanted.length !== fields.length) {
    const reason = `The query has ${fields.length} columns, and \`${table.name}\` takes ${wanted.length}: ${wanted.map(({ name }) => name).join(", ")}.`;
    throw new SqlError(reason, query.span);
  }
  return wanted.map((column, i) => {
    const field = fields[i];
    if (isAssignable(field.type, column.type)) return { column, field };
    throw new SqlError(
      `\`${column.name}\` is ${formatType(column.type)}, and column ${i + 1} of the query is ${formatType(field.type)}. CAST it.`,
      query.span,
    );
  });
}

/** Makes the table's values of a query's row, or null if the row is dropped, as Flink's ConstraintEnforcer would. */
export function rowConverter(
  assignments: readonly Assignment[],
  { columns, table }: TableWriter,
  settings: Settings,
  span: Span,
): (row: Row, kind: RowKind) => Row | null {
  const template: Row = Object.fromEntries(columns.map(({ name }) => [name, null]));
  const casts = assignments.map((assignment) => [assignment.column.name, castOf(assignment, settings, span)] as const);
  // A stand-in's NULL means "not known".
  const unknown = assignments.filter(({ field }) => field.type.standIns).map(({ column }) => column);
  const required = columns.filter((column) => !column.type.nullable && !unknown.includes(column));
  const drops = settings.choice("table.exec.sink.not-null-enforcer") === "drop";
  const inserts = settings.choice("table.exec.sink.rowtime-inserter") !== "disabled" && !settings.batch;
  const rowtime = inserts ? assignments.find(({ field }) => field.time === "rowtime")?.column.name : undefined;
  const keyColumns = required.filter(({ name }) => table.primaryKey.some(({ value }) => value === name));
  return (row, kind) => {
    const element = new RowElement(row, NaN);
    const values = { ...template };
    for (const [name, compiled] of casts) values[name] = compiled.evaluate(element, NO_RUNTIME);
    // A deletion may have only its key.
    const lacking = (kind === "-D" ? keyColumns : required).find(({ name }) => values[name] === null);
    if (lacking && drops) return null;
    if (lacking) throw notNullError(lacking.name, table.name, span);
    if (rowtime === undefined || kind === "-D" || values[rowtime] !== null) return values;
    // StreamRecordTimestampInserter.
    throw new SqlError(
      `The rowtime that is written to \`${rowtime}\` is NULL in a row, which fails the job, as on Flink. Filter such rows out, or CAST it.`,
      span,
    );
  };
}

/** Text that is longer than its column is written whole, unless a setting says otherwise. */
function castOf({ column, field }: Assignment, settings: Settings, span: Span): Compiled {
  const { name, type } = column;
  const given: Compiled = { type: field.type, evaluate: (element) => element.get(field.id) ?? null };
  const length = type.name === "STRING" || type.name === "BYTES" ? type.precision : undefined;
  if (length === undefined) return cast(given, { ...type, nullable: true }, settings.zone, span);
  const whole = cast(given, { ...type, nullable: true, precision: undefined }, settings.zone, span);
  const enforcer = settings.choice("table.exec.sink.type-length-enforcer");
  if (enforcer !== "trim-pad" && enforcer !== "error") return whole;
  const evaluate: Compiled["evaluate"] = (element, runtime) => {
    const value = whole.evaluate(element, runtime) as string | Uint8Array | null;
    const parts = typeof value === "string" ? [...value] : value;
    if (parts === null || parts.length <= length) return value;
    if (enforcer === "error")
      throw new SqlError(
        `\`${name}\` is ${formatType(type)}, and a row's value has a length of ${parts.length}. CAST it.`,
        span,
      );
    return Array.isArray(parts) ? parts.slice(0, length).join("") : parts.slice(0, length);
  };
  return { type, evaluate };
}
