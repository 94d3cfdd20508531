import type { Plan } from "../../../plan/plan.js";
import { identityOf } from "../calc.js";
import type { Planning } from "../planning.js";
import type { Relation } from "../relation.js";
import { stateTtlOf } from "../state-ttl.js";
import { materialized } from "../time-attributes.js";
import type { Pair } from "./condition.js";
import { intervalJoin } from "./interval.js";
import {
  both,
  fieldsOf,
  keyed,
  operatorCondition,
  primaryKeyOf,
  streamJoinOf,
  withFilteredSides,
  type JoinClause,
  type StreamJoin,
} from "./join.js";
import { windowJoin, windowsOf } from "./window.js";

/** Picks the kind of join from its condition, as Flink does. The two sides share no column id. */
export function joinStreams(planning: Planning, sides: Pair<Relation>, clause: JoinClause): Relation {
  const join = withFilteredSides(streamJoinOf(planning, sides, clause), clause);
  const windows = windowsOf(join);
  if (windows) return windowJoin(join, windows);
  const bounds = join.keeps ? undefined : join.condition.timeBoundsOf(join.conditions);
  return bounds ? intervalJoin(join, bounds) : regularJoin(join);
}

function regularJoin(join: StreamJoin): Relation {
  const { planning, sides, outer, keeps } = join;
  const plan: Plan = {
    kind: "join",
    inputs: both((side) => keyed(join, side)),
    place: planning.place,
    outer,
    keeps,
    condition: operatorCondition(join),
    identities: both((side) => identityOf(sides[side].fields)),
    primaryKeys: both((side) => {
      const { primaryKey } = sides[side];
      return primaryKey && identityOf(primaryKey.map((id) => ({ id })));
    }),
    ttlsMs: both((side) => stateTtlOf(planning, sides[side])),
  };
  const cause = keeps
    ? "the join that IN, EXISTS, INTERSECT or EXCEPT makes. Apply the window first"
    : "a regular join. Bound the two times with BETWEEN, or join FOR SYSTEM_TIME AS OF";
  const updating = outer.includes(true) || keeps === "unmatched" || sides.some((side) => side.updating);
  const fields = fieldsOf(join, (field) => ({
    ...materialized(field, cause),
    wasRowtime: field.wasRowtime || field.time === "rowtime",
  }));
  return { plan, updating, fields, primaryKey: primaryKeyOf(join) };
}
