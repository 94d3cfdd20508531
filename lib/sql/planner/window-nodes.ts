import { retain, type Bounds, type Element } from "../../plan/element.js";
import type { Aggregator, Plan, WindowNode } from "../../plan/plan.js";
import type { CalcNode, RowUse } from "../../plan/sql-nodes.js";
import { requireKnown } from "../expressions/stand-in.js";
import type { Span } from "../syntax/ast.js";
import { compute, type Evaluate, type Output } from "./calc.js";
import type { Planning } from "./planning.js";
import type { Relation, Windowing } from "./relation.js";
import type { Term } from "./scope.js";
import { requireKnownRows } from "./stand-ins.js";
import type { WindowBounds } from "./windowing.js";

/** What a window makes of its rows. */
type Contents = Pick<WindowNode, "aggregates" | "holdsRowsFor" | "retracts">;

/** Windows assigned from each row's timestamp. They allow no lateness. */
export function windowNode({ place }: Planning, input: Plan, windowing: Windowing, contents: Contents): WindowNode {
  const { spec: window, shift, processingTime } = windowing;
  return {
    kind: "window",
    inputs: [input],
    key: null,
    window,
    shift,
    processingTime,
    allowedLatenessMs: 0,
    place,
    ...contents,
  };
}

/** When a session ends depends on just which rows it has, so no stand-in may decide that. */
export function requireKnownSessions({ spec }: Windowing, keys: readonly Term[], input: Relation, span: Span): void {
  if (spec.kind !== "session") return;
  requireKnown("The key of this session window", keys, span);
  requireKnownRows("this session window", input.plan, span);
}

/** Readies rows that have window columns for `attachedWindowNode`. */
export function attach(
  planning: Planning,
  input: Relation,
  bounds: WindowBounds,
  outputs: readonly Output[],
  key: Evaluate,
): CalcNode<Plan> {
  const { shift } = bounds.windowing;
  const endOf = (element: Element) => element.get(bounds.end.id) as number;
  return compute(planning, input, outputs, {
    key,
    window: (element) => ({ start: element.get(bounds.start.id) as number, end: endOf(element) }),
    time: (element) => (shift ? shift.toTimer(endOf(element) - 1) : endOf(element) - 1),
  });
}

export function attachedWindowNode(
  { place }: Planning,
  inputs: readonly Plan[],
  { spec, shift, processingTime }: Windowing,
  contents: Contents,
): Plan {
  const mayBeLast = ({ start, end }: Bounds) => spec.kind !== "cumulate" || end - start === spec.sizeMs;
  return { kind: "attached-window", inputs, shift, processingTime, mayBeLast, place, ...contents };
}

interface Held {
  readonly element: Element;
  readonly side: number;
  readonly arrival: number;
}

/** For a window that hands its rows on when it fires, in the order they came. */
export function holdingRows(holdsRowsFor: RowUse): Contents {
  const rows: Aggregator<Held[]> = {
    keepsRows: true,
    create: () => [],
    add(held, element, side = 0, arrival = 0) {
      held.push({ element: retain(element), side, arrival });
      return held;
    },
    merge: (a, b) => a.concat(b).sort((x, y) => x.arrival - y.arrival),
    result: (held) => held,
  };
  return { aggregates: { rows }, holdsRowsFor };
}

/** Of such a window's result, the rows that came from one input. */
export function heldRows(result: Element, side = 0): Element[] {
  return (result.get("rows") as Held[]).filter((held) => held.side === side).map(({ element }) => element);
}
