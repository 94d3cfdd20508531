import type { Bounds } from "../../plan/element.js";
import type { Plan } from "../../plan/plan.js";
import type { RetractingAggregator } from "../../plan/sql-nodes.js";
import { SqlError } from "../error.js";
import type { Expression, Span } from "../syntax/ast.js";
import { isTimestamp } from "../types.js";
import { AggregateCalls, isAggregateCall } from "./aggregate-calls.js";
import { compute, copies, filter, identityOf, keyFrom, keyPart, type Output } from "./calc.js";
import { callsIn, columnsIn, textOf, type CallExpression } from "./expression-tree.js";
import { groupWindowOf, isGroupWindow, partAskedBy, type GroupWindow } from "./group-window.js";
import { idOf, uniqueName } from "./names.js";
import { internalId, type Planning } from "./planning.js";
import type { Field, Relation } from "./relation.js";
import { conditionOf, read, termOf, type Columns, type Stage, type Term, type TermScope } from "./scope.js";
import { materialized } from "./time-attributes.js";
import type { WindowFunction } from "./window-function.js";
import { attach, attachedWindowNode, windowNode } from "./window-nodes.js";
import { boundsAmong, refuseUpdates, requireWholeSlices, WINDOW_PARTS, windowField, windowValue } from "./windowing.js";

/** The columns that `run.windows` has of its own. */
const RESERVED = ["key", "start", "end", "count", "firedAt", "firing"];

export interface Grouping {
  readonly input: Relation;
  readonly columns: Columns;
  /** Set if `input` is a window table function. */
  readonly windowFunction?: WindowFunction;
  readonly where?: Expression;
  readonly groupBy: readonly Expression[];
  readonly calls: readonly CallExpression[];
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
  const bounds = groupWindow ? undefined : boundsAmong(groups.map(({ term }) => term.field));
  const windowing = groupWindow?.windowing ?? bounds?.windowing;
  if (windowing) refuseUpdates(grouping.input.updating, span);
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
  const windowFields = !windowing
    ? []
    : WINDOW_PARTS.map((part) => {
        const field = windowField(part, internalId(planning), windowing);
        results.push([field.id, (result) => windowValue(part, result.window as Bounds, windowing)]);
        for (const { expression, term } of bounds ? groups : [])
          if (term.field?.window?.part === part) known.set(columns.identify(expression), field);
        const lostBy = `a group window. Select ${groupWindow?.call.name}_ROWTIME for a time attribute`;
        return groupWindow ? { ...field, window: undefined, lostBy } : field;
      });

  const calls = new AggregateCalls(planning, columns);
  const { aggregates, fields: aggregateFields } = nameAggregates(grouping, calls, known);
  const source = merged?.input ?? grouping.input;
  const input = where ? filter(planning, source, conditionOf("WHERE", where, columns)) : source;
  const keyTerms = keys.map(({ term }) => term);
  const outputs = [...copies(keyTerms.flatMap(({ field }) => field ?? [])), ...calls.outputs];
  const key = keyFrom(keyTerms, span);
  const assigner = groupWindow ?? merged;
  let plan: Plan;
  if (assigner) {
    const rows = compute(planning, input, outputs, { key, time: assigner.time.evaluate });
    plan = windowNode(planning, rows, assigner.windowing, { aggregates });
  } else if (bounds) {
    const rows = attach(planning, input, bounds, outputs, key);
    plan = attachedWindowNode(planning, [rows], bounds.windowing, { aggregates });
  } else {
    const rows = compute(planning, input, outputs, { key });
    plan = { kind: "group", inputs: [rows], aggregates, identity: identityOf(aggregateFields), place: planning.place };
  }

  const fields = [...keyFields, ...windowFields, ...aggregateFields];
  const raw = { plan, fields, updating: !windowing };
  const primaryKey = windowing || keys.length === 0 ? undefined : keyFields.map(({ id }) => id);
  const relation = { ...raw, primaryKey, plan: compute(planning, raw, [...results, ...copies(aggregateFields)]) };
  return { relation, scope: groupedScope(columns, known, groupWindow, windowFields) };
}

/** The window table function, if the aggregate can assign its windows: nothing before it reads them. */
function mergeable(
  { windowFunction, columns, where, calls }: Grouping,
  keys: readonly { expression: Expression; term: Term }[],
): WindowFunction | undefined {
  if (!windowFunction) return undefined;
  const early = columnsIn([...(where ? [where] : []), ...calls, ...keys.map(({ expression }) => expression)]);
  if (early.some((column) => columns.fieldOf(column)?.window)) return undefined;
  if (windowFunction.windowing.spec.kind !== "session") return windowFunction;
  // Rows that WHERE rejects still hold a session open.
  if (where) return undefined;
  const ids = (terms: readonly Term[]) => JSON.stringify(terms.map(({ field }) => field?.id).sort());
  return ids(windowFunction.partitionBy) === ids(keys.map(({ term }) => term)) ? windowFunction : undefined;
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
  for (const call of [...calls].sort((a, b) => Number(aliases.has(b)) - Number(aliases.has(a)))) {
    if (known.has(columns.identify(call))) continue;
    const { type, aggregator } = compiler.compile(call, input.updating);
    const name = uniqueName(aliases.get(call) ?? textOf(call), taken);
    const lostBy = isTimestamp(type) ? `${call.name}. Group by a window, and select window_time` : undefined;
    const field = { name, id: idOf(name), type, lostBy };
    aggregates[field.id] = aggregator;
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
      if (part) return read(windowFields[WINDOW_PARTS.indexOf(part)]);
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
