import { RowElement, type Row } from "../../../plan/element.js";
import { SqlError } from "../../error.js";
import type { Expression, Span } from "../../syntax/ast.js";
import { calc } from "../calc.js";
import type { Relation } from "../relation.js";
import { read, type Term } from "../scope.js";
import { stateTtlOf } from "../state-ttl.js";
import { eventTimeOf, materialized } from "../time-attributes.js";
import { requireSameTimeType } from "./condition.js";
import { fieldsOf, keyed, testOf, type StreamJoin } from "./join.js";

const USER = "A temporal join";

/** FOR SYSTEM_TIME AS OF an event-time attribute. `span` is the right table's. */
export function temporalJoin(join: StreamJoin, asOf: Expression, span: Span): Relation {
  const { planning, sides, outer, condition, keys } = join;
  const test = testOf(join);
  const [left, right] = sides;
  const time = probeTimeOf(join, asOf);
  if (!time.field || condition.sideOf(asOf) !== 0)
    throw new SqlError("FOR SYSTEM_TIME AS OF takes the time attribute of the left table.", asOf.span);
  const version = right.fields.find((field) => field.time === "rowtime");
  if (!version || !right.primaryKey) {
    throw new SqlError(
      `A temporal join needs a versioned table, and this one has no ${version ? "primary key" : "time attribute"}. ` +
        "Give it a PRIMARY KEY and a WATERMARK, or join a view that keeps the last row of each key. " +
        "For a lookup join, give AS OF a processing-time attribute.",
      span,
    );
  }
  requireSameTimeType(USER, time.field, version, asOf);
  const missing = right.fields.find(
    ({ id }) => right.primaryKey?.includes(id) && !keys.some((key) => key[1].field?.id === id),
  );
  if (missing)
    throw new SqlError(
      `A temporal join must match the whole primary key. Add an equality on \`${missing.name}\`.`,
      span,
    );

  // The update that follows a "-U" is the new version; only a delete ends one.
  const versions = calc(planning, keyed(join, 1, read(version).evaluate), (element, _, emit) => {
    if (element.kind !== "-U") emit(element);
  });
  const inputs = [keyed(join, 0, time.evaluate), versions] as const;
  const plan = calc(
    planning,
    {
      kind: "temporal-join",
      inputs,
      keys: [null, null],
      outer: true,
      ttlMs: stateTtlOf(planning),
      place: planning.place,
    },
    (result, runtime, emit) => {
      const probe = result.get("left") as Row;
      const found = result.get("right") as Row | null;
      const pair = found && { ...found, ...probe };
      if (pair && test(pair, runtime)) emit(new RowElement(pair, result.timestamp, -1, result));
      else if (outer[0]) emit(new RowElement(probe, result.timestamp, -1, result));
    },
  );
  const cause = "a temporal join, which keeps only that of its left table";
  const fields = fieldsOf(join, (field, side) => (side === 0 ? field : materialized(field, cause)));
  return { plan, fields, updating: left.updating, primaryKey: left.primaryKey };
}

function probeTimeOf({ planning, sides, condition }: StreamJoin, asOf: Expression): Term {
  const field = condition.columns.fieldOf(asOf);
  if (!field?.wasRowtime) return eventTimeOf(USER, asOf, { relation: sides[0], scope: condition.columns });
  planning.catalog.note(
    `\`${field.name}\` comes to a temporal join through a regular join, which can emit a row long after the watermark ` +
      "has passed its time. The version that such a row asks for may be gone by then.",
  );
  const scope = { zone: planning.catalog.zone, resolve: () => read({ ...field, time: "rowtime" }) };
  return eventTimeOf(USER, asOf, { relation: sides[0], scope });
}
