import { listed } from "../../text/words.js";
import { SqlError } from "../error.js";
import type { Expression, MatchRecognize } from "../syntax/ast.js";
import { formatType } from "../types.js";
import { refuseRepeats } from "./match-pattern.js";
import type { Planning } from "./planning.js";
import type { Field } from "./relation.js";
import { read, type Columns } from "./scope.js";
import { whyNotTime } from "./time-attributes.js";

/** A column of PARTITION BY, and the one whose values it has in the result. */
export interface PartitionKey {
  readonly field: Field;
  readonly values: Field;
}

/** Flink names these columns in the order of PARTITION BY, but fills them in the order of its input. */
export function partitionKeysOf(planning: Planning, { partitionBy }: MatchRecognize, columns: Columns): PartitionKey[] {
  const written = partitionBy.map((key) => columnOf("PARTITION BY", key, columns));
  const names = written.map(({ name }, at) => ({ value: name, span: partitionBy[at].span }));
  refuseRepeats(names, "is in PARTITION BY twice. Name it once.");
  const filled = columns.fields.filter((field) => written.includes(field));
  const keys = written.map((field, at) => ({ field, values: filled[at] }));
  const swapped = keys.filter(({ field, values }) => field !== values);
  if (swapped.length === 0) return keys;

  const rule = "Flink fills the columns of MATCH_RECOGNIZE's PARTITION BY in the order that its input has them";
  const remedy = `Write PARTITION BY ${filled.map(({ name }) => `\`${name}\``).join(", ")}.`;
  const clash = keys.findIndex(({ field, values }) => field.type.name !== values.type.name);
  if (clash >= 0) {
    const { field, values } = keys[clash];
    const what = `\`${field.name}\` would get the ${formatType(values.type)} values of \`${values.name}\``;
    throw new SqlError(`${rule}, and fails because ${what}. ${remedy}`, partitionBy[clash].span);
  }
  const effects = swapped.map(({ field, values }) => `\`${field.name}\` has the values of \`${values.name}\``);
  planning.catalog.note(`${rule}, so ${listed(effects)}. ${remedy}`);
  return keys;
}

/** The time attribute that the rows are matched by, and the keys that order the rows of one time. */
export function orderOf({ orderBy, span }: MatchRecognize, columns: Columns) {
  if (orderBy.length === 0) throw new SqlError("MATCH_RECOGNIZE needs ORDER BY with a time attribute.", span);
  const keys = orderBy.map(({ expression, descending, nulls }) => {
    if (nulls)
      throw new SqlError(
        "Flink fails on NULLS FIRST and NULLS LAST in MATCH_RECOGNIZE. Leave it out.",
        expression.span,
      );
    return { ...columnOf("ORDER BY", expression, columns), descending };
  });
  const [time, ...others] = keys;
  const { expression } = orderBy[0];
  if (!time.time) {
    const why = whyNotTime(expression, read(time), columns.fields);
    throw new SqlError(`MATCH_RECOGNIZE needs a time attribute first in its ORDER BY. ${why}`, expression.span);
  }
  if (time.descending) throw new SqlError("MATCH_RECOGNIZE can only follow time in ascending order.", expression.span);
  return { expression, processingTime: time.time === "proctime", others };
}

function columnOf(clause: string, expression: Expression, columns: Columns): Field {
  const field = columns.fieldOf(expression);
  if (field) return field;
  const reason = `Flink takes only plain columns in the ${clause} of MATCH_RECOGNIZE. Select this in a view or a subquery.`;
  throw new SqlError(reason, expression.span);
}
