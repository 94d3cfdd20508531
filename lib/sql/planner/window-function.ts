import { assign } from "../../engine/operators/assigners.js";
import { RowElement, type Bounds, type Element } from "../../plan/element.js";
import type { From, Name } from "../syntax/ast.js";
import { calc, compute, copies, keyFrom, retracting } from "./calc.js";
import { internalId, type Planning } from "./planning.js";
import type { Relation, Windowing } from "./relation.js";
import { Columns, termOf, type Term } from "./scope.js";
import { neverNull, timeOf } from "./time-attributes.js";
import { heldRows, holdingRows, requireKnownSessions, windowNode } from "./window-nodes.js";
import { WINDOW_PARTS, windowField, windowingOf, windowValue } from "./windowing.js";

/** A window table function. An aggregate right above it reads `input` instead, as Flink merges the two. */
export interface WindowFunction {
  readonly relation: Relation;
  readonly input: Relation;
  readonly windowing: Windowing;
  readonly time: Term;
  readonly partitionBy: readonly Term[];
}

export function planWindowFunction(
  planning: Planning,
  from: Extract<From, { kind: "window" }>,
  table: Relation,
): WindowFunction {
  const input = retracting(planning, table);
  const scope = new Columns(input.fields, planning.catalog.zone);
  const column = (name: Name) => ({ kind: "column" as const, path: [name], span: name.span });
  const time = timeOf(from.name, column(from.time), { relation: input, scope });
  const partitionBy = from.partitionBy.map((name) => termOf(column(name), scope));
  const windowing = windowingOf(from.name, from.args, time, scope);
  const { spec, shift } = windowing;
  requireKnownSessions(windowing, partitionBy, input, from.span);
  const added = WINDOW_PARTS.map((part) => windowField(part, internalId(planning), windowing));

  const inWindow = (element: Element, window: Bounds): Element => {
    const row = { ...element.row() };
    for (const [at, part] of WINDOW_PARTS.entries()) row[added[at].id] = windowValue(part, window, windowing);
    return new RowElement(row, element.timestamp, element.origin, { kind: element.kind });
  };
  // With no aggregate, Flink leaves out a row whose time is NULL.
  const timed = calc(planning, input.plan, (element, runtime, emit) => {
    if (time.evaluate(element, runtime) !== null) emit(element);
  });
  const rows = compute(planning, { ...input, plan: timed }, copies(input.fields), {
    key: keyFrom(partitionBy),
    time: time.evaluate,
  });
  const plan =
    spec.kind === "session"
      ? calc(planning, windowNode(planning, rows, windowing, holdingRows("table function")), (result, _, emit) => {
          for (const element of heldRows(result)) emit(inWindow(element, result.window as Bounds));
        })
      : calc(planning, rows, (element, _, emit) => {
          const { windows } = assign(spec, shift ? shift.toWall(element.timestamp) : element.timestamp);
          for (const window of windows) emit(inWindow(element, window));
        });
  const assigning = { ...plan, assignsWindows: true, readsRowtime: !time.processingTime };
  const relation = { plan: assigning, fields: [...input.fields, ...added], updating: input.updating };
  return { relation, input, windowing, time: neverNull(time, from.time.span), partitionBy };
}
