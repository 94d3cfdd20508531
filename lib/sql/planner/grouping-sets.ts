import { RowElement } from "../../plan/element.js";
import { SqlError } from "../error.js";
import type { Expression, Span } from "../syntax/ast.js";
import { typeOf } from "../types.js";
import { aggregatesIn } from "./aggregate.js";
import { calc } from "./calc.js";
import { resultsOf, rewriteResults, type Clauses } from "./clauses.js";
import { callsIn, replacing, textOf, type CallExpression } from "./expression-tree.js";
import type { Source } from "./from.js";
import { internalId, type Planning } from "./planning.js";
import type { Field, Relation } from "./relation.js";
import { referTo, termOf, type Columns, type Term } from "./scope.js";

const GROUPING_FUNCTIONS = ["GROUPING", "GROUPING_ID", "GROUP_ID"];

/** The keys of one grouping set, by the numbers that `Columns.identify` gives them. */
type KeySet = ReadonlySet<number>;

/** A column that each copy of a row gains. */
interface Added {
  readonly field: Field;
  /** By grouping set. */
  readonly values: readonly Term["evaluate"][];
}

/**
 * Flink's Expand: each row is copied once for each grouping set, with NULL for the keys that the set lacks. What is
 * left is a plain GROUP BY. A key that every set has stays as it is, so a window's columns still make it a window.
 */
export function expandGroupingSets(
  planning: Planning,
  source: Source,
  columns: Columns,
  clauses: Clauses,
  span: Span,
): { source: Source; clauses: Clauses } {
  const { groupBy = [], groupingSets } = clauses;
  const asked = callsIn(resultsOf(clauses), ({ name }) => GROUPING_FUNCTIONS.includes(name));
  if (!groupingSets && asked.length === 0) return { source, clauses };
  const numbers = groupBy.map((key) => columns.identify(key));
  const sets: KeySet[] = groupingSets?.map((set) => new Set(set.map((at) => numbers[at]))) ?? [new Set(numbers)];
  const constants = (name: string, values: readonly number[]): Added => ({
    field: { name, id: internalId(planning), type: typeOf("BIGINT", false) },
    values: values.map((value) => () => value),
  });

  const byNumber = new Map<number, Added>();
  const isCommon = (key: Expression) => sets.every((set) => set.has(columns.identify(key)));
  for (const key of groupBy.filter((one) => !isCommon(one))) {
    const { type, evaluate } = termOf(key, columns);
    const field = { name: textOf(key), id: internalId(planning), type: { ...type, nullable: true } };
    const number = columns.identify(key);
    byNumber.set(number, { field, values: sets.map((set) => (set.has(number) ? evaluate : () => null)) });
  }
  for (const call of asked)
    byNumber.set(columns.identify(call), constants(call.name, groupingValues(call, sets, columns)));
  const added = [...byNumber.values(), constants("grouping set", [...sets.keys()])];

  const aggregates = new Set<Expression>(aggregatesIn(resultsOf(clauses)));
  const rewrite = replacing((node): Expression | undefined => {
    if (aggregates.has(node) || node.kind === "literal" || node.kind === "symbol") return node;
    const field = byNumber.get(columns.identify(node))?.field;
    if (field) return referTo(field, node.span);
    if (groupBy.some((key) => columns.identify(key) === columns.identify(node))) return node;
    const access = node.kind === "column" ? columns.asFieldAccess(node) : undefined;
    return access && rewrite(access);
  });
  const keys = [...groupBy.filter(isCommon), ...added.map(({ field }) => referTo(field, span))];
  const { relation, windowFunction } = source;
  const expand = (input: Relation) => expanded(planning, input, added, sets.length);
  return {
    source: {
      relation: expand(relation),
      windowFunction: windowFunction && { ...windowFunction, input: expand(windowFunction.input) },
    },
    clauses: { ...rewriteResults(clauses, rewrite), groupBy: keys, groupingSets: undefined },
  };
}

/** GROUPING has a bit for each argument, set where the set lacks it. GROUP_ID numbers the sets that are repeated. */
function groupingValues({ name, args }: CallExpression, sets: readonly KeySet[], columns: Columns): number[] {
  if (name === "GROUP_ID") {
    const texts = sets.map((set) => [...set].sort().join());
    return texts.map((text, at) => texts.slice(0, at).filter((earlier) => earlier === text).length);
  }
  const stray = args.find((arg) => !sets.some((set) => set.has(columns.identify(arg))));
  if (stray) throw new SqlError(`${name} takes the expressions of GROUP BY, and this is not one.`, stray.span);
  return sets.map((set) => args.reduce((bits, arg) => bits * 2 + Number(!set.has(columns.identify(arg))), 0));
}

function expanded(planning: Planning, input: Relation, added: readonly Added[], sets: number): Relation {
  const plan = calc(planning, input.plan, (element, runtime, emit) => {
    for (let set = 0; set < sets; set++) {
      const row = { ...element.row() };
      for (const { field, values } of added) row[field.id] = values[set](element, runtime);
      emit(new RowElement(row, element.timestamp, element.origin, element));
    }
  });
  return { ...input, plan, primaryKey: undefined };
}
