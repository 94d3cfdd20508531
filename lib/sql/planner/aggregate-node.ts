import type { Plan } from "../../plan/plan.js";
import type { Identity, RetractingAggregator } from "../../plan/sql-nodes.js";
import { formatType } from "../types.js";
import { compute, keyFrom, type Output } from "./calc.js";
import { noteNoEmitStrategy, withEmitStrategy } from "./emit-strategy.js";
import type { GroupWindow } from "./group-window.js";
import type { Planning } from "./planning.js";
import type { Relation } from "./relation.js";
import type { Term } from "./scope.js";
import { stateTtlOf } from "./state-ttl.js";
import type { WindowFunction } from "./window-function.js";
import { attach, attachedWindowNode, requireKnownSessions, windowNode } from "./window-nodes.js";
import type { WindowBounds } from "./windowing.js";

interface Aggregation {
  readonly input: Relation;
  /** What the operator needs of each row. */
  readonly outputs: readonly Output[];
  readonly keys: readonly Term[];
  readonly aggregates: Readonly<Record<string, RetractingAggregator>>;
  /** Of the aggregates' values. */
  readonly identity: Identity;
}

/** Where its windows come from, if it has any. */
interface Windows {
  readonly groupWindow?: GroupWindow;
  /** A table function whose windows it assigns itself. */
  readonly merged?: WindowFunction;
  readonly bounds?: WindowBounds;
}

/** The operator of a GROUP BY. */
export function aggregateNode(
  planning: Planning,
  aggregation: Aggregation,
  { groupWindow, merged, bounds }: Windows,
): Plan {
  const { input, outputs, keys, aggregates, identity } = aggregation;
  const key = keyFrom(keys);
  const keyTypes = keys.map(({ type }) => formatType(type));
  const contents = { aggregates, retracts: input.updating };
  const assigning = ({ time, windowing }: GroupWindow | WindowFunction) => {
    const timed = compute(planning, input, outputs, { key, time: time.evaluate });
    return windowNode(planning, { ...timed, keyTypes }, windowing, contents);
  };
  if (groupWindow) {
    const { span } = groupWindow.call;
    requireKnownSessions(groupWindow.windowing, keys, input, span);
    return withEmitStrategy(planning, { ...assigning(groupWindow), isGroupWindow: true }, identity, span);
  }
  if (bounds) {
    noteNoEmitStrategy(planning, "a window table function");
    if (merged) return assigning(merged);
    const attached = attach(planning, input, bounds, outputs, key);
    return attachedWindowNode(planning, [{ ...attached, keyTypes }], bounds.windowing, contents);
  }
  const rows = compute(planning, input, outputs, { key });
  const ttlMs = stateTtlOf(planning, input);
  return { kind: "group", inputs: [{ ...rows, keyTypes }], aggregates, identity, place: planning.place, ttlMs };
}
