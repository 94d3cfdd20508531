import type { Plan } from "../../plan/plan.js";
import type { Comparator } from "../../plan/sql-nodes.js";
import { SqlError } from "../error.js";
import type { Ordering } from "../syntax/ast.js";
import { comparatorOf, compute, copies, identityOf } from "./calc.js";
import type { Planning } from "./planning.js";
import type { Field, Relation } from "./relation.js";
import { read } from "./scope.js";
import { stateTtlOf } from "./state-ttl.js";
import { requireAppendOnly, timeOf, whyNotTime } from "./time-attributes.js";

/** The end of the year 9999. */
const LATEST_TIME_MS = 253_402_300_799_999;

export interface SortKey extends Ordering {
  readonly field: Field;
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
  const order = keys.map(({ field, descending, nulls }) => ({ id: field.id, descending, nulls }));
  const isBatch = planning.catalog.setting("execution.runtime-mode")?.value.toLowerCase() === "batch";
  if (limit !== undefined) {
    const plan: Plan = {
      kind: "top",
      inputs: [compute(planning, relation, copies(fields))],
      place: planning.place,
      limit: offset + limit,
      offset,
      ttlMs: stateTtlOf(planning),
      compare: comparatorOf(order),
      identity: relation.updating ? identityOf(fields) : undefined,
      updatesInPlace: offset > 0 || (limit === 1 && !relation.updating),
    };
    const top = { ...relation, plan, updating: relation.updating || keys.length > 0 };
    return isBatch ? sortedAtEnd(planning, top, comparatorOf(order)) : top;
  }
  if (isBatch) return sortedAtEnd(planning, relation, comparatorOf(order));

  const [{ field, descending, expression }] = keys;
  if (!field.time || descending) {
    const why = field.time ? "A stream has no last row to start from." : whyNotTime(expression, read(field), fields);
    const reason = `A stream can only be sorted by a time attribute first, ascending. ${why} Or add a LIMIT, for a Top-N.`;
    throw new SqlError(reason, expression.span);
  }
  const time = timeOf("ORDER BY", expression, {
    relation,
    scope: { zone: planning.catalog.zone, resolve: () => read(field) },
  });
  requireAppendOnly("ORDER BY", relation, expression.span);
  const { processingTime } = time;
  // Rows come in the order of the clock, so only those of one millisecond can need sorting.
  if (processingTime && order.length === 1) return relation;
  const input = compute(planning, relation, copies(fields), { time: time.evaluate });
  const thenBy = order.length > 1 ? comparatorOf(order.slice(1)) : undefined;
  return {
    ...relation,
    plan: { kind: "sort", inputs: [input], key: null, thenBy, processingTime, place: planning.place },
  };
}

/** In batch mode the only watermark is the last, and it releases the rows that are left, in any order that is asked. */
function sortedAtEnd(planning: Planning, relation: Relation, thenBy: Comparator): Relation {
  const { fields, updating } = relation;
  const input = compute(planning, relation, copies(fields), { time: () => LATEST_TIME_MS });
  const identity = updating ? identityOf(fields) : undefined;
  const plan: Plan = { kind: "sort", inputs: [input], key: null, thenBy, identity, place: planning.place };
  return { ...relation, plan, updating: false };
}
