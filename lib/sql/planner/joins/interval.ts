import type { Plan } from "../../../plan/plan.js";
import { durationOption } from "../../catalog/options.js";
import { textOf } from "../expression-tree.js";
import type { Field, Relation } from "../relation.js";
import { eventTimeOf, materialized, requireAppendOnly } from "../time-attributes.js";
import type { TimeBounds } from "./condition.js";
import { both, fieldsOf, keyed, operatorCondition, type StreamJoin } from "./join.js";

const USER = "An interval join";

export function intervalJoin(all: StreamJoin, bounds: TimeBounds): Relation {
  const { times, lowerMs, upperMs, processingTime } = bounds;
  // The operator applies the bounds itself. It alone knows when a cached row arrived.
  const join = {
    ...all,
    conditions: all.conditions.filter((one) => !bounds.conditions.includes(one)),
    keys: all.keys.filter(([left, right]) => left.field?.time !== "proctime" || right.field?.time !== "proctime"),
  };
  const { planning, sides, outer, condition, span } = join;
  const inputs = both((side) => {
    const stage = { relation: sides[side], scope: condition.columns };
    const time = processingTime ? undefined : eventTimeOf(USER, times[side], stage);
    requireAppendOnly(USER, sides[side], span);
    return keyed(join, side, time?.evaluate);
  });
  const fields = fieldsOf(join, (field): Field => {
    if (!processingTime || field.time !== "rowtime") return { ...field, window: undefined };
    return materialized(field, "an interval join on processing time, which does not hold the watermark back");
  });
  if (lowerMs > upperMs) return { plan: withoutPairs(join, inputs, bounds), updating: false, fields };
  const plan: Plan = {
    kind: "time-join",
    inputs,
    place: planning.place,
    outer,
    condition: operatorCondition(join),
    lowerMs,
    upperMs,
    processingTime,
    cleanUpDelayMs: durationOption(planning.catalog.setting("table.exec.interval-join.min-cleanup-interval")),
  };
  return { plan, updating: false, fields };
}

/** StreamExecIntervalJoin.createNegativeWindowSizeJoin: no state and no delay, and each outer row is padded at once. */
function withoutPairs({ planning, outer }: StreamJoin, inputs: readonly Plan[], { conditions }: TimeBounds): Plan {
  const written = [...new Set(conditions.map(textOf))].join(" AND ");
  planning.catalog.note(`No two rows can meet ${written}, so this join pairs none. Put the lower bound first.`);
  const step = { name: "interval join with an empty interval", place: planning.place };
  const dropAll = (input: Plan): Plan => ({ kind: "calc", inputs: [input], filters: true, step, open: () => () => {} });
  const sides = inputs.map((input, side) => (outer[side] ? input : dropAll(input)));
  return { kind: "union", inputs: sides };
}
