import { isUnnamed } from "../../plan/sql-nodes.js";
import { SqlError, unknownName, unsupported } from "../error.js";
import { compile } from "../expressions/compile.js";
import type { Compiled, Scope } from "../expressions/compiled.js";
import type { Expression, Path, Span } from "../syntax/ast.js";
import { formatType, typeOf, type SqlType } from "../types.js";
import { childrenOf } from "../syntax/children.js";
import { textOf, type ColumnExpression } from "./expression-tree.js";
import type { Field, Relation } from "./relation.js";

/** A compiled expression, and the column it is if it is nothing more. */
export interface Term extends Compiled {
  readonly field?: Field;
}

export interface TermScope extends Scope {
  resolve(expression: Expression): Term | undefined;
}

/** The rows part of the way through a SELECT, and what its expressions mean there. */
export interface Stage {
  readonly relation: Relation;
  readonly scope: TermScope;
}

export function read(field: Field): Term {
  const { id, type, time } = field;
  // Flink reads the clock wherever a processing-time attribute is used.
  if (time === "proctime") return { field, type, evaluate: (_, runtime) => runtime.nowMs };
  return { field, type, rowtime: time === "rowtime", evaluate: (element) => element.get(id) ?? null };
}

export function termOf(expression: Expression, scope: TermScope): Term {
  return scope.resolve(expression) ?? { ...compile(expression, scope), field: undefined };
}

export function conditionOf(clause: string, expression: Expression, scope: TermScope): Term {
  const term = termOf(expression, scope);
  if (term.type.name === "BOOLEAN" || term.type.name === "NULL") return term;
  throw new SqlError(`${clause} needs a BOOLEAN condition, but this is ${formatType(term.type)}.`, expression.span);
}

/** A reference to exactly this column, whatever other columns share its name. */
export function referTo(field: Field, span: Span): Expression {
  const reference: ColumnExpression & { field: Field } = {
    kind: "column",
    path: [{ value: field.name, span }],
    span,
    field,
  };
  return reference;
}

/** A reference to a column that the planner has added. Its name is an internal id, so no other column has it. */
export function referByName(name: string, span: Span): Expression {
  return { kind: "column", path: [{ value: name, span }], span };
}

/** The columns of a FROM clause, by name. */
export class Columns implements TermScope {
  private readonly numbers = new Map<string, number>();
  private readonly known = new WeakMap<Expression, number>();
  private readonly byId: ReadonlyMap<string, Field>;

  constructor(
    readonly fields: readonly Field[],
    readonly zone: string,
  ) {
    this.byId = new Map(fields.map((field) => [field.id, field]));
  }

  resolve(expression: Expression): Term | undefined {
    if (expression.kind === "call" && expression.query)
      throw unsupported("A subquery in this place", expression.span, "Use it in SELECT, WHERE or HAVING.");
    if (expression.kind !== "column") return undefined;
    const access = this.asFieldAccess(expression);
    return access ? termOf(access, this) : read(this.find(expression).field);
  }

  /** The column that an expression is, if it is nothing more. */
  fieldOf(expression: Expression): Field | undefined {
    return expression.kind === "column" && !this.asFieldAccess(expression) ? this.find(expression).field : undefined;
  }

  /** `a.b`, where `a` is a ROW, as a call on `a`. */
  asFieldAccess(written: ColumnExpression): Expression | undefined {
    const column = this.inFull(written);
    const { path, span } = column;
    if (this.find(column).used === path.length) return undefined;
    const last = path[path.length - 1];
    const name: Expression = { kind: "literal", value: last.value, type: typeOf("STRING", false), span: last.span };
    return { kind: "call", name: "FIELD", args: [{ kind: "column", path: path.slice(0, -1), span }, name], span };
  }

  /** The columns a path may mean, and how many of its names that takes. */
  candidates(column: ColumnExpression): { fields: Field[]; used: number } {
    return this.named(this.inFull(column));
  }

  has(column: ColumnExpression): boolean {
    return this.candidates(column).fields.length > 0;
  }

  /** Flink takes a name that no column has for the field of a ROW column, if just one has it. This writes its path out. */
  inFull(column: ColumnExpression): ColumnExpression {
    if (this.named(column).fields.length > 0) return column;
    const { path, span } = column;
    const table = path.length > 1 && this.tables().includes(path[0].value) ? path[0].value : undefined;
    const rest = table === undefined ? path : path.slice(1);
    const ways = this.fields
      .filter((field) => !field.hidden && (table === undefined || field.table === table))
      .flatMap((field) => waysTo(rest, field).map((way) => (field.table ? [field.table, ...way] : way)));
    return ways.length === 1 ? { ...column, path: [...ways[0].map((value) => ({ value, span })), ...rest] } : column;
  }

  /** Expressions that mean the same get the same number. */
  identify(expression: Expression): number {
    let number = this.known.get(expression);
    if (number !== undefined) return number;
    const text = JSON.stringify([this.describe(expression), childrenOf(expression).map((node) => this.identify(node))]);
    number = this.numbers.get(text) ?? this.numbers.size;
    this.numbers.set(text, number);
    this.known.set(expression, number);
    return number;
  }

  tables(): string[] {
    return [...new Set(this.fields.flatMap(({ table }) => table ?? []))];
  }

  private named(column: ColumnExpression & { field?: Field }): { fields: Field[]; used: number } {
    const { path, field } = column;
    // A join may have changed the column's type or its part in time since the reference was made.
    if (field) return { fields: [this.byId.get(field.id) ?? field], used: 1 };
    const named = (at: number) => this.fields.filter(({ name }) => name === path[at].value);
    // The table's name may follow those of its catalog and database.
    for (let at = 1; at < Math.min(path.length, 4); at++) {
      const fields = named(at).filter(({ table }) => table === path[at - 1].value);
      if (fields.length > 0) return { fields, used: at + 1 };
    }
    return { fields: named(0).filter(({ qualified }) => !qualified), used: 1 };
  }

  private describe(expression: Expression): unknown {
    if (expression.kind === "column") {
      const { field, used } = this.find(expression);
      return [
        field.id,
        ...this.inFull(expression)
          .path.slice(used)
          .map(({ value }) => value),
      ];
    }
    if (expression.kind === "case") return "case";
    if (expression.kind === "call") {
      const { name, distinct, filter, over, query } = expression;
      return { name, distinct, filter: Boolean(filter), over: over?.span.start, query: query && textOf(query) };
    }
    return { ...expression, span: undefined, operand: undefined };
  }

  private find(column: ColumnExpression): { field: Field; used: number } {
    const { fields, used } = this.candidates(column);
    if (fields.length === 0) throw this.unknown(column);
    const [field] = fields;
    if (fields.length === 1 && (!field.ambiguous || "field" in column)) return { field, used };
    const choices = [...new Set(fields.flatMap(({ table, name }) => (table ? `\`${table}\`.\`${name}\`` : [])))];
    const remedy = choices.length > 1 ? `Write ${choices.join(" or ")}.` : "Rename one with AS in a subquery.";
    throw new SqlError(
      `The column \`${field.name}\` is ambiguous: more than one has that name. ${remedy}`,
      column.span,
    );
  }

  private unknown({ path }: ColumnExpression): SqlError {
    const at = path.findIndex(({ value }, index) => index < path.length - 1 && this.tables().includes(value));
    if (path.length > 1 && at < 0) {
      const rows = this.fields.filter(({ type }) => type.name === "ROW").map(({ name }) => name);
      return unknownName("table or ROW column", path[0].value, [...this.tables(), ...rows], path[0].span);
    }
    const { value, span } = path[at + 1];
    const among = this.fields
      .filter(({ table }) => at < 0 || table === path[at].value)
      .filter(({ name }) => !isUnnamed(name));
    const remedy =
      value === "$rowtime"
        ? "Only tables on the confluent platform have it, and a subquery or view passes it on only if it selects it."
        : "";
    return unknownName("column", value, [...new Set(among.map(({ name }) => name))], span, remedy);
  }
}

/** The paths from a column to each ROW in it that `wanted` leads into. */
function waysTo(wanted: Path, { name, type }: Pick<Field, "name" | "type">): string[][] {
  if (leadsInto(wanted, type)) return [[name]];
  return (type.fields ?? []).flatMap((field) => waysTo(wanted, field)).map((way) => [name, ...way]);
}

function leadsInto([first, ...rest]: Path, { fields = [] }: SqlType): boolean {
  return fields.some(({ name, type }) => name === first.value && (rest.length === 0 || leadsInto(rest, type)));
}
