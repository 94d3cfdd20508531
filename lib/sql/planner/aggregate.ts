import type { Bounds } from "../../plan/element.js";
import type { RetractingAggregator } from "../../plan/sql-nodes.js";
import { SqlError } from "../error.js";
import type { Expression, Span } from "../syntax/ast.js";
import { isTimestamp, typeOf } from "../types.js";
import { AggregateCalls, isAggregateCall } from "./aggregate-calls.js";
import { aggregateNode } from "./aggregate-node.js";
import { compute, copies, filter, identityOf, keyPart, type Output } from "./calc.js";
import { callsIn, textOf, type CallExpression } from "./expression-tree.js";
import { groupWindowOf, isGroupWindow, partAskedBy, type GroupWindow } from "./group-window.js";
import { idOf, uniqueName } from "./names.js";
import { internalId, type Planning } from "./planning.js";
import type { Field } from "./relation.js";
import { conditionOf, read, termOf, type Columns, type Stage, type TermScope } from "./scope.js";
import { materialized } from "./time-attributes.js";
import { mergeable, windowGroupedBy, type Aggregated } from "./window-grouping.js";
import { requireWholeSlices, WINDOW_PARTS, windowField, windowValue } from "./windowing.js";

/** The columns that `run.windows` has of its own. */
const RESERVED = ["key", "start", "end", "count", "firedAt", "firing"];

const PROCTIME = { time: "proctime", type: typeOf("TIMESTAMP_LTZ", false, { precision: 3 }) } as const;

export interface Grouping extends Aggregated {
  readonly groupBy: readonly Expression[];
  /** The names of the calls that are whole items of the SELECT. */
  readonly aliases: ReadonlyMap<Expression, string>;
  readonly span: Span;
}

export function aggregatesIn(expressions: readonly Expression[]): CallExpression[] {
  return callsIn(expressions, (call) => !call.over && isAggregateCall(call));
}

/** WHERE and GROUP BY. The result waits for the watermark if it is grouped by a window, and updates if not. */
export function planAggregate(planning: Planning, grouping: Grouping): Stage {
  const { columns, where, span } = grouping;
  const groupWindow = groupWindowOf(grouping.groupBy, grouping.input, columns);
  const groups = grouping.groupBy
    .filter((expression) => !isGroupWindow(expression))
    .map((expression) => ({ expression, term: termOf(expression, columns) }));
  const bounds = groupWindow ? undefined : windowGroupedBy(planning, grouping, groups);
  const windowing = groupWindow?.windowing ?? bounds?.windowing;
  if (bounds) requireWholeSlices(bounds.windowing.spec, span);
  const keys = groups.filter(({ term }) => !(bounds && term.field?.window));
  const merged = bounds && mergeable(grouping, keys);

  const known = new Map<number, Field>();
  const results: Output[] = [];
  const keyFields = keys.map(({ expression, term: { field, type } }, at): Field => {
    const id = internalId(planning);
    const plain = field && materialized(field, "a GROUP BY. Group by a window, and select window_time");
    results.push([id, keyPart(at, keys.length)]);
    known.set(columns.identify(expression), { name: textOf(expression), ...plain, type, id });
    return known.get(columns.identify(expression)) as Field;
  });
  const windowFields: Field[] = !windowing
    ? []
    : WINDOW_PARTS.map((part) => {
        const field = windowField(part, internalId(planning), windowing);
        results.push([field.id, (result) => windowValue(part, result.window as Bounds, windowing)]);
        for (const { expression, term } of bounds ? groups : [])
          if (term.field?.window?.part === part) known.set(columns.identify(expression), field);
        const lostBy = `a group window. Select ${groupWindow?.call.name}_ROWTIME for a time attribute`;
        return groupWindow ? { ...field, window: undefined, lostBy } : field;
      });
  if (groupWindow)
    windowFields.push({ ...PROCTIME, name: `${groupWindow.call.name}_PROCTIME`, id: internalId(planning) });

  const calls = new AggregateCalls(planning, columns);
  const { aggregates, fields: aggregateFields } = nameAggregates(grouping, calls, known);
  const source = merged?.input ?? grouping.input;
  const input = where ? filter(planning, source, conditionOf("WHERE", where, columns)) : source;
  const keyTerms = keys.map(({ term }) => term);
  const outputs = [...copies(keyTerms.flatMap(({ field }) => field ?? [])), ...calls.outputs];
  const identity = identityOf(aggregateFields);
  const plan = aggregateNode(
    planning,
    { input, outputs, keys: keyTerms, aggregates, identity },
    { groupWindow, merged, bounds },
  );

  const fields = [...keyFields, ...windowFields, ...aggregateFields];
  const raw = { plan, fields, updating: !windowing || (plan.kind === "window" && plan.emit !== undefined) };
  const primaryKey = windowing || keys.length === 0 ? undefined : keyFields.map(({ id }) => id);
  const relation = { ...raw, primaryKey, plan: compute(planning, raw, [...results, ...copies(aggregateFields)]) };
  return { relation, scope: groupedScope(columns, known, groupWindow, windowFields) };
}

/** Compiles each distinct call once, under the name that `run.windows` will show. */
function nameAggregates(
  { calls, aliases, columns, input }: Grouping,
  compiler: AggregateCalls,
  known: Map<number, Field>,
) {
  const taken = new Set(RESERVED);
  const aggregates: Record<string, RetractingAggregator> = {};
  const fields: Field[] = [];
  const numbers = calls.map((call) => columns.identify(call));
  for (const call of [...calls].sort((a, b) => Number(aliases.has(b)) - Number(aliases.has(a)))) {
    if (known.has(columns.identify(call))) continue;
    const { type, aggregator } = compiler.compile(call, input.updating);
    const name = uniqueName(aliases.get(call) ?? textOf(call), taken);
    const lostBy = isTimestamp(type) ? `${call.name}. Group by a window, and select window_time` : undefined;
    const field = { name, id: idOf(name), type, lostBy };
    aggregates[field.id] = { ...aggregator, position: numbers.indexOf(columns.identify(call)) };
    fields.push(field);
    known.set(columns.identify(call), field);
  }
  return { aggregates, fields };
}

function groupedScope(
  columns: Columns,
  known: ReadonlyMap<number, Field>,
  window: GroupWindow | undefined,
  windowFields: readonly Field[],
): TermScope {
  const scope: TermScope = {
    zone: columns.zone,
    resolve(expression) {
      const part = partAskedBy(expression, window, columns);
      const [start, end, rowtime, proctime] = windowFields;
      if (part) return read({ start, end, rowtime, proctime }[part]);
      if (expression.kind === "literal" || expression.kind === "symbol") return undefined;
      const field = known.get(columns.identify(expression));
      if (field) return read(field);
      if (expression.kind !== "column") return undefined;
      const access = columns.asFieldAccess(expression);
      if (access) return termOf(access, scope);
      const name = expression.path[expression.path.length - 1].value;
      throw new SqlError(
        `The column \`${name}\` is not grouped. Add it to GROUP BY, or put it in an aggregate such as MAX.`,
        expression.span,
      );
    },
  };
  return scope;
}
