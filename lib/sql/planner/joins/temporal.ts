import { RowElement, type Row } from "../../../plan/element.js";
import { SqlError } from "../../error.js";
import type { Expression, Span } from "../../syntax/ast.js";
import { calc } from "../calc.js";
import type { Relation } from "../relation.js";
import { read } from "../scope.js";
import { eventTimeOf, materialized } from "../time-attributes.js";
import { requireSameTimeType } from "./condition.js";
import { fieldsOf, keyed, testOf, type StreamJoin } from "./join.js";

/** FOR SYSTEM_TIME AS OF an event-time attribute. `span` is the right table's. */
export function temporalJoin(join: StreamJoin, asOf: Expression, span: Span): Relation {
  const { planning, sides, outer, condition, keys } = join;
  const test = testOf(join);
  const [left, right] = sides;
  const time = eventTimeOf("A temporal join", asOf, { relation: left, scope: condition.columns });
  if (!time.field || condition.sideOf(asOf) !== 0)
    throw new SqlError("FOR SYSTEM_TIME AS OF takes the time attribute of the left table.", asOf.span);
  const version = right.fields.find((field) => field.time === "rowtime");
  if (!version || !right.primaryKey) {
    throw new SqlError(
      `A temporal join needs a versioned table, and this one has no ${version ? "primary key" : "time attribute"}. ` +
        "Give it a PRIMARY KEY and a WATERMARK, or join a view that keeps the last row of each key.",
      span,
    );
  }
  requireSameTimeType("A temporal join", time.field, version, asOf);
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
    { kind: "temporal-join", inputs, keys: [null, null], outer: true, place: planning.place },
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
  return { plan, fields, updating: left.updating };
}
