import { SqlError } from "../error.js";
import type { Span } from "../syntax/ast.js";
import { formatType, isTimestamp, typeOf, type SqlType } from "../types.js";
import { withNullable } from "./apply.js";
import { isNumeric, widerNumber } from "./numbers.js";

/** Whether INSERT converts by itself. As LogicalTypeCasts.supportsImplicitCast, but for NOT NULL, which each row answers. */
export function isAssignable(from: SqlType, to: SqlType): boolean {
  if (from.name === "NULL" || (isTimestamp(from) && isTimestamp(to))) return true;
  if (isNumeric(from) && isNumeric(to))
    return to.name === "DECIMAL" || to.name === "FLOAT"
      ? from.name !== "DOUBLE" || to.name === "DECIMAL"
      : widerNumber(from, to).name === to.name;
  if (from.name !== to.name) return from.name === "TIMESTAMP" && (to.name === "DATE" || to.name === "TIME");
  const [sources, targets] = [partsOf(from), partsOf(to)];
  return sources.length === targets.length && sources.every((source, i) => isAssignable(source, targets[i]));
}

function partsOf({ fields, key, element }: SqlType): SqlType[] {
  return fields?.map(({ type }) => type) ?? [element, key].filter((type) => type !== undefined);
}

/** The type of a CASE, an ARRAY or a UNION of these. */
export function commonType(types: readonly SqlType[], span: Span): SqlType {
  return types.reduce(
    (a, b) => {
      const common = merge(a, b);
      if (common) return common;
      throw new SqlError(`${formatType(a)} and ${formatType(b)} have no common type. CAST one of them.`, span);
    },
    types[0] ?? typeOf("NULL"),
  );
}

export function merge(a: SqlType, b: SqlType): SqlType | undefined {
  const merged = mergeValues(a, b);
  if (!merged) return undefined;
  const type = withNullable(merged, a.nullable || b.nullable);
  const standIns = [...new Set([...(a.standIns ?? []), ...(b.standIns ?? [])])];
  return standIns.length > 0 ? { ...type, standIns } : type;
}

function mergeValues(a: SqlType, b: SqlType): SqlType | undefined {
  if (a.name === "NULL" || b.name === "NULL") return a.name === "NULL" ? b : a;
  if (isNumeric(a) && isNumeric(b)) return widerNumber(a, b);
  const precision = Math.max(a.precision ?? 0, b.precision ?? 0);
  if (a.name !== b.name) {
    if (![a, b].every((type) => isTimestamp(type) || type.name === "DATE")) return undefined;
    return typeOf([a.name, b.name].includes("TIMESTAMP_LTZ") ? "TIMESTAMP_LTZ" : "TIMESTAMP", true, { precision });
  }
  const [left, right] = [partsOf(a), partsOf(b)];
  if (left.length !== right.length) return undefined;
  const parts = left.map((part, i) => merge(part, right[i]));
  if (!parts.every((part) => part !== undefined)) return undefined;
  if (a.fields) return { ...a, fields: a.fields.map(({ name }, i) => ({ name, type: parts[i] })) };
  if (a.element) return { ...a, element: parts[0], ...(a.key && { key: parts[1] }) };
  if (a.fixedLength !== undefined && a.fixedLength === b.fixedLength) return a;
  if (a.declaredAs && a.declaredAs === b.declaredAs) return a;
  return a.precision === undefined || b.precision === undefined ? typeOf(a.name) : { ...a, precision };
}
