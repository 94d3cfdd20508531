import { RowElement, type Bounds, type Element, type Row } from "../../plan/element.js";
import type { Plan } from "../../plan/plan.js";
import type { CalcNode, Comparator, Identity, NormalizeNode } from "../../plan/sql-nodes.js";
import type { Compiled, Runtime } from "../expressions/compiled.js";
import { compareValues, keyOf } from "../expressions/values.js";
import type { Ordering } from "../syntax/ast.js";
import { runtimeMaker, type Planning } from "./planning.js";
import type { Field, Relation } from "./relation.js";
import { read } from "./scope.js";
import { passingStandIns } from "./stand-ins.js";
import { stateTtlOf } from "./state-ttl.js";

export type Evaluate = Compiled["evaluate"];
export type Output = readonly [id: string, evaluate: Evaluate];
export type Step = (element: Element, runtime: Runtime, emit: (element: Element) => void) => void;

/** What a computed row is given besides its columns. Without `time`, it keeps its timestamp. A NULL time is 0, as in Flink. */
export interface Extras {
  readonly time?: Evaluate;
  readonly key?: Evaluate;
  readonly window?: (element: Element) => Bounds;
}

export function calc(planning: Planning, input: Plan, step: Step, filters = false): CalcNode<Plan> {
  const makeRuntime = runtimeMaker(planning);
  return {
    kind: "calc",
    inputs: [input],
    filters,
    open(clocks, emit) {
      const runtime = makeRuntime(clocks);
      return (element) => step(element, runtime, emit);
    },
  };
}

export function filter(planning: Planning, relation: Relation, condition: Compiled): Relation {
  const passes = passingStandIns(planning, condition);
  if (relation.plan.kind === "normalize" && !condition.type.standIns)
    return { ...relation, plan: filtering(planning, relation.plan, passes) };
  const step: Step = (element, runtime, emit) => {
    if (passes(element, runtime) === true) emit(element);
  };
  return { ...relation, plan: { ...calc(planning, relation.plan, step, true), standIns: condition.type.standIns } };
}

/** Flink's PushFilterInCalcIntoChangelogNormalizeRule: a row that stops passing is deleted. */
function filtering(planning: Planning, node: NormalizeNode<Plan>, passes: Evaluate): Plan {
  const makeRuntime = runtimeMaker(planning);
  return {
    ...node,
    condition(clocks) {
      const runtime = makeRuntime(clocks);
      const earlier = node.condition?.(clocks);
      return (element: Element) => (earlier?.(element) ?? true) && passes(element, runtime) === true;
    },
  };
}

/** Makes a new row of each row, of the same RowKind. */
export function compute(
  planning: Planning,
  input: Relation,
  outputs: readonly Output[],
  extras: Extras = {},
): CalcNode<Plan> {
  const { time, key, window } = extras;
  const node = calc(planning, input.plan, (element, runtime, emit) => {
    const row: Row = {};
    for (const [id, evaluate] of outputs) row[id] = evaluate(element, runtime);
    const kind = input.updating ? (element.kind ?? "+I") : undefined;
    const headers = { kind, key: key?.(element, runtime), window: window?.(element) };
    const timestamp = time ? ((time(element, runtime) ?? 0) as number) : element.timestamp;
    emit(new RowElement(row, timestamp, element.origin, headers));
  });
  return { ...node, columns: outputs.map(([id]) => id) };
}

export function copies(fields: readonly Field[]): Output[] {
  return fields.map((field) => [field.id, read(field).evaluate]);
}

/** A key as the tables of a run show it: null for none, the value for one, and an array for several. */
export function keyFrom(parts: readonly Compiled[]): Evaluate {
  if (parts.length === 0) return () => null;
  if (parts.length === 1) return parts[0].evaluate;
  return (element, runtime) => parts.map(({ evaluate }) => evaluate(element, runtime));
}

/** Reads one part of such a key from an aggregate's result. */
export function keyPart(at: number, parts: number): Evaluate {
  return parts === 1 ? (result) => result.get("key") : (result) => (result.get("key") as unknown[])[at];
}

/** Processing time is left out, as Flink's rows do not hold it. */
export function identityOf(fields: readonly Pick<Field, "id" | "time">[]): Identity {
  const ids = fields.filter(({ time }) => time !== "proctime").map(({ id }) => id);
  return (element) => keyOf(ids.map((id) => element.get(id) ?? null));
}

/** NULL is the lowest value, as in Flink, unless a key says where it goes. */
export function comparatorOf(keys: readonly ({ readonly id: string } & Omit<Ordering, "expression">)[]): Comparator {
  return (a, b) => {
    for (const { id, descending, nulls } of keys) {
      const x = a.get(id) ?? null;
      const y = b.get(id) ?? null;
      const hasNull = x === null || y === null;
      const order = hasNull ? Number(y === null) - Number(x === null) : compareValues(x, y);
      if (order !== 0 && hasNull && nulls) return nulls === "first" ? order : -order;
      if (order !== 0) return descending ? -order : order;
    }
    return 0;
  };
}

/** A changelog that takes back each row it replaces. */
export function retracting(planning: Planning, relation: Relation): Relation {
  if (!relation.upsert) return relation;
  const { fields, primaryKey = [] } = relation;
  const key = primaryKey.flatMap((id) => fields.filter((field) => field.id === id)).map(read);
  // Flink's DropUpdateBefore: the row that follows replaces the old one anyway.
  const afters = calc(planning, relation.plan, (element, _, emit) => {
    if (element.kind !== "-U") emit(element);
  });
  const input = compute(planning, { ...relation, plan: afters }, copies(fields), { key: keyFrom(key) });
  const identity = identityOf(fields.filter(({ hidden }) => !hidden));
  const plan: Plan = {
    kind: "normalize",
    inputs: [input],
    identity,
    place: planning.place,
    ttlMs: stateTtlOf(planning),
  };
  return { ...relation, upsert: false, plan };
}
