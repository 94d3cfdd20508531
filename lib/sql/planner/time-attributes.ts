import { SqlError } from "../error.js";
import type { Expression, Span } from "../syntax/ast.js";
import { formatType, isTimestamp } from "../types.js";
import { textOf } from "./expression-tree.js";
import type { Field, Relation } from "./relation.js";
import { termOf, type Stage, type Term } from "./scope.js";

/** The column as a plain value. `cause` completes "it stopped being one in ...". */
export function materialized(field: Field, cause: string): Field {
  return { ...field, time: undefined, window: undefined, lostBy: field.time ? cause : field.lostBy };
}

export interface Time extends Term {
  /** Set if its value is the clock. */
  readonly processingTime?: boolean;
}

export function isProcessingTime(expression: Expression, { field }: Term): boolean {
  return field?.time === "proctime" || (expression.kind === "call" && expression.name === "PROCTIME");
}

/** The time attribute that `user` runs on, of either kind. */
export function timeOf(user: string, expression: Expression, stage: Stage): Time {
  const term = termOf(expression, stage.scope);
  return isProcessingTime(expression, term) ? { ...term, processingTime: true } : eventTimeOf(user, expression, stage);
}

/** The event-time attribute that `user` runs on. */
export function eventTimeOf(user: string, expression: Expression, { relation, scope }: Stage): Term {
  const term = termOf(expression, scope);
  if (isProcessingTime(expression, term))
    throw new SqlError(`${user} needs event time here. Use a column that has a WATERMARK.`, expression.span);
  if (!term.rowtime) {
    const reason = `${user} needs a time attribute. ${whyNotTime(expression, term, relation.fields)}`;
    throw new SqlError(reason, expression.span);
  }
  return term;
}

/** The same time attribute, for a window aggregate, which in Flink fails on a NULL. */
export function neverNull(time: Term, span: Span): Term {
  return {
    ...time,
    evaluate(element, runtime) {
      const value = time.evaluate(element, runtime);
      if (value !== null) return value;
      throw new SqlError(
        `The time attribute \`${time.field?.name}\` is NULL in a row, which fails a window aggregate, as on Flink. ` +
          "Filter such rows out first, or put the watermark on a computed column that uses COALESCE.",
        span,
      );
    },
  };
}

export function whyNotTime(expression: Expression, { field, type }: Term, fields: readonly Field[]): string {
  const name = field && expression.kind === "column" ? `\`${field.name}\`` : textOf(expression);
  const others = fields.filter(({ time }) => time === "rowtime").map((other) => `\`${other.name}\``);
  const instead = others.length > 0 ? ` The time attribute here is ${others.join(" or ")}.` : "";
  if (field?.window)
    return `${name} is a plain timestamp. Of a window's columns, only window_time is a time attribute.`;
  if (field?.lostBy) return `${name} stopped being one in ${field.lostBy}.${instead}`;
  const declare = (column: string) => `WATERMARK FOR ${column} AS ${column} - INTERVAL '5' SECOND`;
  if (field && isTimestamp(type))
    return `${name} is a plain ${formatType(type)}. Give its table a watermark: ${declare(name)}.${instead}`;
  const what = isTimestamp(type) ? "is computed, so no watermark describes it" : `is ${formatType(type)}`;
  return `${name} ${what}. Give the table a computed timestamp column, such as ts AS TO_TIMESTAMP_LTZ(millis, 3), and ${declare("ts")}.${instead}`;
}

/** For operators that Flink refuses to plan over a changelog. */
export function requireAppendOnly(user: string, { updating }: Relation, span: Span): void {
  if (!updating) return;
  throw new SqlError(
    `${user} cannot read updates, and its input makes them. They come from a table with a primary key, a GROUP BY ` +
      "with no window, a Top-N, a deduplication or an outer join. Read rows that are only appended.",
    span,
  );
}
