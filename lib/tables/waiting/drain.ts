import type { RunInfo } from "../run.js";
import { upstreamOf, type JobNode } from "./job-graph.js";
import { capitalized, nameOf } from "./words.js";

/** The first operator at or before `end` that has the final watermark from a drained savepoint, and not from its inputs. */
export function spentByDrain(end: JobNode, { restarts }: RunInfo): JobNode | undefined {
  if (!restarts?.some(({ drain }) => drain)) return undefined;
  return upstreamOf(end).findLast(
    ({ inputWatermark, inputs }) =>
      inputWatermark === Infinity && inputs.some(({ outputWatermark }) => outputWatermark !== Infinity),
  );
}

export function describeSpent(operator: JobNode): string {
  return `${capitalized(nameOf(operator))} has kept the final watermark from a savepoint that was taken with drain`;
}
