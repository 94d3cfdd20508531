import type { Row } from "../../../plan/element.js";
import { SqlError } from "../../error.js";
import { isNumeric } from "../../expressions/numbers.js";
import type { Expression, From } from "../../syntax/ast.js";
import { columnsIn, readingsOf } from "../expression-tree.js";
import type { Planning } from "../planning.js";
import type { Field, LookupTable, Relation } from "../relation.js";
import { termOf, type Term } from "../scope.js";
import type { Join } from "./join.js";
import { joinRowByRow } from "./row-by-row.js";

type Table = Extract<From, { kind: "table" }>;

const RETRY_OPTIONS = ["retry-predicate", "retry-strategy", "fixed-delay", "max-attempts"];

/** Asks the table for its rows as each left row passes. The join's right columns are the table's, in its order. */
export function lookupJoin(join: Join, left: Relation, table: LookupTable, from: Table): Relation {
  const [, fields] = join.fields;
  const tableIdOf = (field: Field) => table.fields[fields.indexOf(field)].id;
  const equalities = equalitiesOf(join);
  if (equalities.length === 0) {
    const name = from.path[from.path.length - 1].value;
    throw new SqlError(
      `A lookup join needs an equality on a column of \`${name}\` to look it up by. Add one to ON.`,
      from.span,
    );
  }
  noteHints(join.planning, from);
  if (left.updating) noteNoMaterialization(join.planning);
  // The condition is tested in full afterwards, so a key that needs a cast may be left out of the search.
  const keys = equalities.filter(({ searchable }) => searchable);
  const ids = fields.map((field) => [field.id, tableIdOf(field)]);
  const underOwnIds = (row: Row): Row => Object.fromEntries(ids.map(([id, tableId]) => [id, row[tableId]]));
  const joined = joinRowByRow(join, left, "lookup join", () => {
    const find = table.open(keys.map(({ field }) => tableIdOf(field)));
    return (element, runtime) => {
      const values = keys.map(({ value }) => value.evaluate(element, runtime));
      return find(values, runtime.nowMs).map(underOwnIds);
    };
  });
  const findsOne = table.primaryKey?.every((id) => equalities.some(({ field }) => tableIdOf(field) === id));
  return { ...joined, primaryKey: findsOne ? left.primaryKey : undefined };
}

/** The table's columns that must equal a constant, or a value of the left row. */
function equalitiesOf({ conditions, condition }: Join): { field: Field; value: Term; searchable: boolean }[] {
  const isKnown = (value: Expression) => columnsIn([value]).length === 0 || condition.sideOf(value) === 0;
  return conditions.flatMap(readingsOf).flatMap(([column, operator, value]) => {
    const field = condition.columns.fieldOf(column.kind === "cast" ? column.operand : column);
    if (!field || operator !== "=" || condition.sideOf(column) !== 1 || !isKnown(value)) return [];
    const term = termOf(value, condition.columns);
    const isAlike = field.type.name === term.type.name || (isNumeric(field.type) && isNumeric(term.type));
    return { field, value: term, searchable: isAlike && column.kind !== "cast" };
  });
}

function noteNoMaterialization({ catalog }: Planning): void {
  const key = "table.optimizer.non-deterministic-update.strategy";
  if (catalog.setting(key)?.value.toUpperCase() !== "TRY_RESOLVE") return;
  catalog.note(
    `'${key}' = 'TRY_RESOLVE' is left out: a row that is taken back is looked up again. Flink would keep the rows ` +
      "that it had joined in state, and take those back, even if the table has changed since.",
  );
}

function noteHints({ catalog, hints = [] }: Planning, { path, alias }: Table): void {
  const name = (alias?.name ?? path[path.length - 1]).value;
  for (const { options } of hints.filter((hint) => hint.name === "LOOKUP")) {
    const given = new Map(options.map(({ key, value }) => [key, value]));
    if (given.get("table")?.split(".").at(-1) !== name) continue;
    if (RETRY_OPTIONS.some((key) => given.has(key))) {
      catalog.note(
        `The LOOKUP hint's retries on \`${name}\` are left out: each row is looked up once. In Flink, a row that ` +
          "finds nothing waits for each retry, and holds up the watermark behind it.",
      );
    }
    if (given.get("async") === "true") {
      catalog.note(
        `The LOOKUP hint makes lookups of \`${name}\` asynchronous. Here they take no time, so rows keep their order. ` +
          "In Flink, a watermark waits for the lookups before it.",
      );
    }
  }
}
