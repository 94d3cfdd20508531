import { RowElement, type Element } from "../../../plan/element.js";
import { SqlError } from "../../error.js";
import { calc, copies, type Step } from "../calc.js";
import type { Relation } from "../relation.js";
import { requireAppendOnly } from "../time-attributes.js";
import { attach, attachedWindowNode, heldRows, holdingRows } from "../window-nodes.js";
import { boundsAmong, isSameWindowing, type WindowBounds } from "../windowing.js";
import type { Pair } from "./condition.js";
import { both, fieldsOf, keyOfSide, testOf, type Join, type StreamJoin } from "./join.js";

/** The windows of each side, if the condition matches their starts and their ends. */
export function windowsOf({ keys, span }: Join): Pair<WindowBounds> | undefined {
  const matched = keys.filter(([a, b]) => a.field?.window && a.field.window.part === b.field?.window?.part);
  const [left, right] = both((side) => boundsAmong(matched.map((pair) => pair[side].field)));
  if (!left || !right) return undefined;
  if (left.windowing.processingTime || right.windowing.processingTime)
    throw new SqlError(
      "Flink has no window join on processing time. Cut the windows on an event-time attribute.",
      span,
    );
  if (isSameWindowing(left.windowing, right.windowing)) return [left, right];
  throw new SqlError("A window join needs the same windows on both sides, over times of the same type.", span);
}

export function windowJoin(all: StreamJoin, windows: Pair<WindowBounds>): Relation {
  const join = { ...all, keys: all.keys.filter(([{ field }]) => !field?.window) };
  const { planning, sides, outer } = join;
  const inputs = both((side) => {
    requireAppendOnly("A window join", sides[side], join.span);
    return attach(planning, sides[side], windows[side], copies(sides[side].fields), keyOfSide(join, side));
  });
  const held = attachedWindowNode(planning, inputs, windows[0].windowing, holdingRows("join"));
  const plan = calc(planning, held, join.keeps ? leftRows(join) : pairs(join));
  const fields = fieldsOf(join, (field, side) => (outer[1 - side] ? { ...field, window: undefined } : field));
  return { plan, fields, updating: false };
}

function pairs(join: Join): Step {
  const test = testOf(join);
  return (result, runtime, emit) => {
    const rows = both((side) => heldRows(result, side));
    const matched = new Set<Element>();
    for (const left of rows[0]) {
      for (const right of rows[1]) {
        const pair = { ...left.row(), ...right.row() };
        if (!test(pair, runtime)) continue;
        matched.add(left).add(right);
        emit(new RowElement(pair, result.timestamp));
      }
    }
    for (const side of [0, 1]) if (join.outer[side]) for (const row of rows[side]) if (!matched.has(row)) emit(row);
  };
}

function leftRows(join: Join): Step {
  const test = testOf(join);
  return (result, runtime, emit) => {
    const rights = heldRows(result, 1);
    for (const left of heldRows(result, 0)) {
      const matched = rights.some((right) => test({ ...left.row(), ...right.row() }, runtime));
      if (matched === (join.keeps === "matched")) emit(left);
    }
  };
}
