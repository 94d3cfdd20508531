import { SqlError, unknownName } from "../../error.js";
import type { Expression, Name, Span } from "../../syntax/ast.js";
import { compute, copies, type Output } from "../calc.js";
import { callOf } from "../expression-tree.js";
import { internalId, type Planning } from "../planning.js";
import type { Field, Relation } from "../relation.js";
import { Columns, referTo, termOf } from "../scope.js";
import type { Pair } from "./condition.js";
import { both, type JoinType } from "./join.js";

/** The columns that USING names, or that a NATURAL join finds, on each side. */
export function commonColumns(
  using: readonly Name[] | "natural",
  sides: Pair<readonly Field[]>,
  span: Span,
): Pair<Field>[] {
  const [left, right] = both((side) => sides[side].filter(({ qualified }) => !qualified));
  const isShared = ({ name, hidden }: Field) => !hidden && right.some((other) => other.name === name && !other.hidden);
  const names = using === "natural" ? left.filter(isShared).map(({ name }) => ({ value: name, span })) : using;
  return names.map((name) => [only(name, left), only(name, right)]);
}

function only({ value, span }: Name, fields: readonly Field[]): Field {
  const found = fields.filter(({ name }) => name === value);
  if (found.length === 1) return found[0];
  if (found.length > 1)
    throw new SqlError(
      `One side of this join has more than one column \`${value}\`. Write the condition with ON.`,
      span,
    );
  throw unknownName(
    "column",
    value,
    fields.map(({ name }) => name),
    span,
    "USING needs it on both sides.",
  );
}

export function equalities(common: readonly Pair<Field>[], span: Span): Expression[] {
  return common.map((pair) =>
    callOf(
      "=",
      pair.map((field) => referTo(field, span)),
      span,
    ),
  );
}

/** Each common column comes first, once. Its two originals are then known only with their tables' names. */
export function mergeCommon(
  planning: Planning,
  joined: Relation,
  common: readonly Pair<Field>[],
  type: JoinType,
  span: Span,
): Relation {
  if (common.length === 0) return joined;
  const columns = new Columns(joined.fields, planning.catalog.zone);
  const terms = common.map((pair) => {
    const [left, right] = pair.map((field) => referTo(field, span));
    const isSameType = pair[0].type.name === pair[1].type.name;
    if (type === "full" || !isSameType) return termOf(callOf("COALESCE", [left, right], span), columns);
    return termOf(type === "right" ? right : left, columns);
  });
  const merged = terms.map(({ field, type: merge }, at): Field => {
    return { ...field, name: common[at][0].name, id: internalId(planning), type: merge, table: undefined };
  });
  const originals = new Set(common.flat().map(({ id }) => id));
  const others = joined.fields.map((field) => (originals.has(field.id) ? { ...field, qualified: true } : field));
  const outputs = [...merged.map(({ id }, at): Output => [id, terms[at].evaluate]), ...copies(joined.fields)];
  return { ...joined, fields: [...merged, ...others], plan: compute(planning, joined, outputs) };
}
