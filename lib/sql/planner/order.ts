import type { Plan } from "../../plan/plan.js";
import { SqlError } from "../error.js";
import type { Expression } from "../syntax/ast.js";
import { comparatorOf, compute, copies, identityOf } from "./calc.js";
import type { Planning } from "./planning.js";
import type { Field, Relation } from "./relation.js";
import { read } from "./scope.js";
import { eventTimeOf, requireAppendOnly, whyNotTime } from "./time-attributes.js";

export interface SortKey {
  readonly field: Field;
  readonly descending: boolean;
  readonly expression: Expression;
}

/** With a LIMIT this is a Top-N, whatever the order. Without one, it is a sort that follows the watermark. */
export function planOrder(
  planning: Planning,
  relation: Relation,
  keys: readonly SortKey[],
  limit: number | undefined,
  offset = 0,
): Relation {
  const { fields } = relation;
  const order = keys.map(({ field, descending }) => ({ id: field.id, descending }));
  if (limit !== undefined) {
    const plan: Plan = {
      kind: "top",
      inputs: [compute(planning, relation, copies(fields))],
      place: planning.place,
      limit: offset + limit,
      offset,
      compare: comparatorOf(order),
      identity: relation.updating ? identityOf(fields) : undefined,
      updatesInPlace: offset > 0 || (limit === 1 && !relation.updating),
    };
    return { ...relation, plan, updating: relation.updating || keys.length > 0 };
  }

  const [{ field, descending, expression }] = keys;
  if (!field.time || descending) {
    const why = field.time ? "A stream has no last row to start from." : whyNotTime(expression, read(field), fields);
    const reason = `A stream can only be sorted by a time attribute first, ascending. ${why} Or add a LIMIT, for a Top-N.`;
    throw new SqlError(reason, expression.span);
  }
  const time = eventTimeOf("ORDER BY", expression, {
    relation,
    scope: { zone: planning.catalog.zone, resolve: () => read(field) },
  });
  requireAppendOnly("ORDER BY", relation, expression.span);
  const input = compute(planning, relation, copies(fields), { time: time.evaluate });
  const thenBy = order.length > 1 ? comparatorOf(order.slice(1)) : undefined;
  return { ...relation, plan: { kind: "sort", inputs: [input], key: null, thenBy, place: planning.place } };
}
