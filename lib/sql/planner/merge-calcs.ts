import { inputsOf, nodesOf, rewrite, type Plan } from "../../plan/plan.js";

/** Makes one Calc of each chain of them, as Flink's CalcMergeRule does, so that the graph has the nodes of Flink's. */
export function mergeCalcs(plan: Plan): Plan {
  const readers = new Map<Plan, number>();
  for (const input of nodesOf(plan).flatMap(inputsOf)) readers.set(input, (readers.get(input) ?? 0) + 1);
  return rewrite(plan, (node, original) => {
    if (node.kind !== "calc" || node.step) return node;
    const [first] = node.inputs;
    if (first.kind !== "calc" || first.step || readers.get(inputsOf(original)[0]) !== 1) return node;
    return {
      kind: "calc",
      inputs: first.inputs,
      filters: first.filters || node.filters,
      readsRowtime: first.readsRowtime || node.readsRowtime,
      columns: node.columns ?? first.columns,
      keyTypes: node.keyTypes,
      open: (clocks, emit) => first.open(clocks, node.open(clocks, emit)),
    };
  });
}
