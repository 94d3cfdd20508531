import { RowElement, type Element, type Row } from "../../../plan/element.js";
import type { Plan } from "../../../plan/plan.js";
import type { Runtime } from "../../expressions/compiled.js";
import { notKnown } from "../../expressions/stand-in.js";
import { runtimeMaker } from "../planning.js";
import type { Relation } from "../relation.js";
import { fieldsOf, requireKnownCondition, testOf, type Join } from "./join.js";

/** The right rows for one left row, by the ids that the join has given their columns. */
export type RightRows = (element: Element, runtime: Runtime) => readonly Row[];

/**
 * A join that finds each left row's partners as that row passes. It has no state and no second input, so the left
 * side's changelog, time attributes and watermark go through it untouched. `open` is called once for each run.
 */
export function joinRowByRow(join: Join, left: Relation, name: string, open: () => RightRows): Relation {
  const { planning, outer, standIns } = join;
  // A left join passes every row on at once whatever it finds, so only its right columns are then unknown.
  if (!outer[0]) requireKnownCondition(join);
  const test = testOf(join);
  const makeRuntime = runtimeMaker(planning);
  const plan: Plan = {
    kind: "calc",
    inputs: [left.plan],
    filters: !outer[0],
    step: { name, place: planning.place },
    open(clocks, emit) {
      const runtime = makeRuntime(clocks);
      const rightRows = open();
      return (element) => {
        const row = element.row();
        const pairs = rightRows(element, runtime)
          .map((right) => ({ ...row, ...right }))
          .filter((pair) => test(pair, runtime));
        if (pairs.length === 0 && outer[0]) pairs.push(row);
        for (const pair of pairs) emit(new RowElement(pair, element.timestamp, element.origin, { kind: element.kind }));
      };
    },
  };
  const fields = fieldsOf(join, (field, side) => {
    return side === 1 && standIns.length > 0 ? { ...field, type: notKnown(standIns, field.type).type } : field;
  });
  return { plan, updating: left.updating, fields };
}
