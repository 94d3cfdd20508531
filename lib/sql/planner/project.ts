import { SqlError, unknownName } from "../error.js";
import type { Expression, SelectItem, Span } from "../syntax/ast.js";
import { isTimestamp } from "../types.js";
import { compute, type Output } from "./calc.js";
import { columnsIn } from "./expression-tree.js";
import { idOf, uniqueName } from "./names.js";
import type { Planning } from "./planning.js";
import type { Field, Relation } from "./relation.js";
import { referTo, termOf, type Columns, type Stage } from "./scope.js";

/** One column of a SELECT. */
export interface Item {
  readonly name: string;
  readonly expression: Expression;
  /** Whether the user gave the same name to another. */
  readonly ambiguous?: boolean;
  readonly hidden?: boolean;
}

/** The item that passes a column on as it is. */
export function itemFor(field: Field, span: Span): Item {
  return { name: field.name, expression: referTo(field, span), ambiguous: field.ambiguous, hidden: field.hidden };
}

/** Writes out each `*`, and names the columns as Flink does. */
export function itemsOf(selected: readonly SelectItem[], columns: Columns): Item[] {
  const written: { name?: string; expression: Expression; starred?: boolean }[] = selected.flatMap((item) => {
    if (item.kind === "expression") {
      const { expression, alias } = item;
      return [
        { name: (alias ?? (expression.kind === "column" ? expression.path.at(-1) : undefined))?.value, expression },
      ];
    }
    return starOf(item, columns).map((one) => ({ ...one, starred: true }));
  });
  const taken = new Set<string>();
  const given = written.flatMap(({ name, starred }) => (starred ? [] : name));
  return written.map(({ name, expression }, at) => {
    const unique = uniqueName(name ?? `EXPR$${at}`, taken);
    return { name: unique, expression, ambiguous: given.indexOf(unique) !== given.lastIndexOf(unique) };
  });
}

function starOf({ table, span }: Extract<SelectItem, { kind: "star" }>, columns: Columns): Item[] {
  const name = table?.at(-1);
  if (name && !columns.tables().includes(name.value)) {
    const row = columns.candidates({ kind: "column", path: table ?? [], span }).fields.at(0)?.type.fields;
    if (!table || !row) throw unknownName("table", name.value, columns.tables(), name.span);
    return row.map(({ name: value }) => ({
      name: value,
      expression: { kind: "column", path: [...table, { value, span }], span },
    }));
  }
  const fields = columns.fields.filter(
    (field) => !field.hidden && (name ? field.table === name.value : !field.qualified),
  );
  if (fields.length === 0) throw new SqlError("SELECT * needs a FROM clause.", span);
  return fields.map((field) => ({ name: field.name, expression: referTo(field, span) }));
}

/** A column that is passed on untouched keeps its part in time, windows and the primary key. */
export function project(planning: Planning, { relation, scope }: Stage, items: readonly Item[]): Relation {
  const terms = items.map(({ expression }) => termOf(expression, scope));
  const rowtimes = relation.fields.filter(({ time }) => time === "rowtime").map(({ name }) => name);
  const fields = items.map(({ name, expression, ambiguous, hidden }, at): Field => {
    const { type, field, rowtime } = terms[at];
    const isProctime = field?.time === "proctime" || (expression.kind === "call" && expression.name === "PROCTIME");
    const time = rowtime ? "rowtime" : isProctime ? "proctime" : undefined;
    const isDerived = () => columnsIn([expression]).some(({ path }) => rowtimes.includes(path[path.length - 1].value));
    const lostBy =
      field || time || !isTimestamp(type) || !isDerived()
        ? field?.lostBy
        : "the expression that computed it. Select the time attribute unchanged";
    return {
      name,
      id: idOf(name),
      type,
      time,
      window: field?.window,
      lostBy,
      wasRowtime: field?.wasRowtime,
      ambiguous,
      hidden,
    };
  });
  const key = relation.primaryKey?.map((id) => fields[terms.findIndex(({ field }) => field?.id === id)]?.id);
  const outputs = fields.map(({ id }, at): Output => [id, terms[at].evaluate]);
  return {
    ...relation,
    plan: compute(planning, relation, outputs),
    fields,
    primaryKey: key?.every((id) => id !== undefined) ? key : undefined,
  };
}
