import { SqlError } from "../error.js";
import type { From, Name } from "../syntax/ast.js";
import type { Field } from "./relation.js";

/** Calcite's rule: a name that is taken gets the first free number, from 0. Adds the result to `taken`. */
export function uniqueName(name: string, taken: Set<string>): string {
  let unique = name;
  for (let suffix = 0; taken.has(unique); suffix++) unique = `${name}${suffix}`;
  taken.add(unique);
  return unique;
}

/** A column's id is its name, so that the tables of a run are readable. An object cannot hold this one name. */
export function idOf(name: string): string {
  return name === "__proto__" ? "__proto__ " : name;
}

/** Applies a column list, as in `AS t (a, b)`. The columns keep their places. */
export function renamed(fields: readonly Field[], columns: readonly Name[] | undefined): readonly Field[] {
  if (!columns) return fields;
  const visible = fields.filter((field) => !field.hidden);
  if (columns.length !== visible.length) {
    const reason = `This list names ${columns.length} columns, but the table has ${visible.length}. Name each once.`;
    throw new SqlError(reason, columns[0].span);
  }
  const repeated = columns.find(({ value }, at) => columns.findIndex((other) => other.value === value) < at);
  if (repeated) throw new SqlError(`The column \`${repeated.value}\` is named twice.`, repeated.span);
  const names = new Map(visible.map((field, at) => [field, columns[at].value]));
  return fields.map((field) =>
    field.hidden ? field : { ...field, name: names.get(field) as string, ambiguous: false },
  );
}

type Table = Exclude<From, { kind: "join" }>;

/** The name that qualifies a table's columns. */
export function tableNameOf(from: Table): string | undefined {
  return (from.alias?.name ?? (from.kind === "table" ? from.path.at(-1) : undefined))?.value;
}

/** The columns as a FROM clause knows them. */
export function aliased(fields: readonly Field[], from: Table): Field[] {
  const table = tableNameOf(from);
  return renamed(fields, from.alias?.columns).map((field) => ({ ...field, table }));
}
