import type { Row } from "../../../plan/element.js";
import { SqlError } from "../../error.js";
import { hasNoType, notKnown } from "../../expressions/stand-in.js";
import { tableFunctionOf, type TableFunction } from "../../expressions/user-function-table.js";
import type { From } from "../../syntax/ast.js";
import { formatType, typeOf, type SqlType } from "../../types.js";
import { termOf, type TermScope } from "../scope.js";

type FunctionCall = Extract<From, { kind: "unnest" | "function" }>;

export function compileTableFunction(from: FunctionCall, scope: TermScope): TableFunction {
  if (from.kind === "unnest") return unnest(from, scope);
  return tableFunctionOf(
    from.call,
    scope,
    from.alias?.columns?.map(({ value }) => value),
  );
}

/** Flink's UnnestRowsFunction. A NULL collection has no rows. */
function unnest({ args, ordinality, alias }: Extract<From, { kind: "unnest" }>, scope: TermScope): TableFunction {
  if (args.length > 1) throw new SqlError("UNNEST takes one array or map. Join once for each.", args[1].span);
  const { type, evaluate } = termOf(args[0], scope);
  const itemName = alias?.name.value ?? "EXPR$0";
  const { standIns, untypedFrom } = type;
  if (standIns && hasNoType({ type }))
    return standIn(alias?.columns?.map(({ value }) => ({ name: value, type })) ?? [{ name: itemName, type }], standIns);
  if (untypedFrom)
    throw new SqlError(
      `UNNEST needs the type of \`${untypedFrom}\`. Supply it as { returns: "ARRAY<...>", eval }.`,
      args[0].span,
    );
  if (!type.element)
    throw new SqlError(`UNNEST takes an ARRAY, a MAP or a MULTISET, but this is ${formatType(type)}.`, args[0].span);
  const { columns: own, rowsOf } = shapeOf(type, type.element, itemName);
  const columns = ordinality ? [...own, { name: "ORDINALITY", type: typeOf("INT", false) }] : own;
  if (standIns) return standIn(columns, standIns);
  return {
    columns,
    rows(element, runtime) {
      const collection = evaluate(element, runtime);
      const rows = collection === null ? [] : rowsOf(collection);
      return ordinality ? rows.map((row, at) => [...row, at + 1]) : rows;
    },
  };
}

/** A collection that comes from a function we cannot run is taken to have one item, which is not known. */
function standIn(columns: TableFunction["columns"], standIns: readonly string[]): TableFunction {
  return {
    columns: columns.map(({ name, type }) => ({ name, type: notKnown(standIns, type).type })),
    rows: () => [columns.map(() => null)],
  };
}

interface Shape extends Pick<TableFunction, "columns"> {
  readonly rowsOf: (collection: unknown) => unknown[][];
}

/** A map gives its keys and values, and an item that is a ROW gives its fields. */
function shapeOf({ name, key, declaredAs }: SqlType, element: SqlType, itemName: string): Shape {
  if (key && declaredAs !== "MULTISET") {
    const columns = [
      { name: "KEY", type: key },
      { name: "VALUE", type: element },
    ];
    return { columns, rowsOf: (map) => [...(map as Map<unknown, unknown>)] };
  }
  const itemsOf = (collection: unknown) =>
    name === "ARRAY"
      ? (collection as unknown[])
      : [...(collection as Map<unknown, number>)].flatMap(([value, count]) => Array<unknown>(count).fill(value));
  const item = key ?? element;
  const { fields } = item;
  if (!fields)
    return { columns: [{ name: itemName, type: item }], rowsOf: (all) => itemsOf(all).map((value) => [value]) };
  const spread = (row: unknown) => fields.map((field) => (row as Row | null)?.[field.name] ?? null);
  return {
    columns: fields.map(({ name: field, type }) => ({
      name: field,
      type: { ...type, nullable: type.nullable || item.nullable },
    })),
    rowsOf: (all) => itemsOf(all).map(spread),
  };
}
