import { applyChange } from "../../plan/edits.js";
import type { TableName } from "../../plan/keep.js";
import { forwardsWhenIdle } from "../../plan/confluent.js";
import { isStateful } from "../../plan/kinds.js";
import { nodesOf, type AlignedWindows, type Plan, type WindowNode } from "../../plan/plan.js";
import { isConfluent } from "../../plan/platform.js";
import { runPlan, type PlanOptions } from "../../stream/run.js";
import { numbers } from "../../tables/columns.js";
import type { Run } from "../../tables/run.js";

/** For each record, in processing order, the smallest bound with which it is not late, and not dropped. */
export interface Needs {
  /** The run with a bound of 0. If `dropped` is known, it was made without the window. */
  readonly run: Run;
  readonly late: Float64Array;
  /** Missing where a drop depends on more than the record and the watermark. */
  readonly dropped?: Float64Array;
  /** Whether an idle partition forwarded its event time before the last record. A record may then need more. */
  readonly forwards: boolean;
}

type AlignedNode = WindowNode & { readonly window: AlignedWindows };

/**
 * A bound that all sources share lowers every watermark by the same amount, and changes neither when one is emitted
 * nor which partition is idle or paused. So one run with a bound of 0 tells what each bound does.
 */
export function needsOf(plan: Plan, options: PlanOptions): Needs {
  const keep: TableName[] = isConfluent(options.platform ?? "flink") ? ["records", "watermarks"] : ["records"];
  const unbounded = applyChange(plan, { kind: "bound", boundMs: 0 }, options.platform);
  const needs = shortfallsOf(unbounded, (probed) => runPlan(probed, { ...options, keep }));
  if (needs.late.includes(Infinity)) {
    throw new RangeError(
      "tune: some records come after the final watermark, so no bound saves them. A subtask finished while the others " +
        "were idle. Remove the idle timeout, or give every subtask of the bounded source a partition to read.",
    );
  }
  return { ...needs, forwards: forwardsMidway(needs.run) };
}

/** How much lower the plan's own watermark would have to be for each record. It takes one call of `runOf`. */
export function shortfallsOf(plan: Plan, runOf: (plan: Plan) => Run): Omit<Needs, "forwards"> {
  const window = onlyWindow(plan);
  const reached: number[] = [];
  // The window has no say in the watermark that a record meets, so the run ends ahead of it.
  const input = window?.inputs[0] ?? plan;
  const isPlain = input.kind === "source";
  const run = runOf(window && !isPlain ? probe(input, reached) : input);
  const eventTime = numbers(run.records, "eventTime");
  const watermark = numbers(run.records, "watermark");

  const late = new Float64Array(eventTime.length);
  for (let row = 0; row < late.length; row++) late[row] = need(watermark[row], eventTime[row]);
  if (!window) return { run, late };
  const dropped = new Float64Array(late.length);
  const keptUntil = cleanupTimes(window);
  for (let i = 0; i < (isPlain ? late.length : reached.length); i++) {
    const row = isPlain ? i : reached[i];
    if (late[row] > 0) dropped[row] = need(watermark[row], keptUntil(eventTime[row]));
  }
  return { run, late, dropped };
}

function forwardsMidway(run: Run): boolean {
  if (!forwardsWhenIdle(run.info)) return false;
  const { records, watermarks } = run;
  const lastReadMs = numbers(records, "processingTime")[records.numRows() - 1];
  const timeMs = numbers(watermarks, "processingTime");
  const watermark = numbers(watermarks, "watermark");
  const scope = watermarks.getter("scope");
  const state = watermarks.getter("state");
  for (let row = 0; row < timeMs.length && timeMs[row] <= lastReadMs; row++)
    if (state(row) === "idle" && scope(row) === "partition" && !Number.isNaN(watermark[row])) return true;
  return false;
}

/** The bound that keeps a watermark below `time`. */
function need(watermark: number, time: number): number {
  return watermark >= time ? Math.ceil(watermark - time + 1) : 0;
}

/** Notes which records get this far, since one that a filter removed cannot be dropped. */
function probe(input: Plan, reached: number[]): Plan {
  return {
    kind: "filter",
    inputs: [input],
    keep({ origin }) {
      reached.push(origin);
      return false;
    },
  };
}

/** For an event time, the watermark at which WindowOperator has cleaned up every window of it. */
function cleanupTimes({ window, allowedLatenessMs }: AlignedNode): (eventTime: number) => number {
  const { sizeMs, offsetMs } = window;
  const periodMs = window.kind === "hop" ? window.slideMs : sizeMs;
  return (eventTime) => {
    const lastStart = Math.floor((eventTime - offsetMs) / periodMs) * periodMs + offsetMs;
    // A slide longer than the size leaves gaps with no window.
    return Math.max(lastStart + sizeMs - 1, eventTime) + allowedLatenessMs;
  };
}

/** The plan's one stateful operator, if it is a window with fixed edges that each record reaches at most once. */
function onlyWindow(plan: Plan): AlignedNode | undefined {
  const nodes = nodesOf(plan);
  const [only, ...others] = nodes.filter(isStateful);
  const edges = nodes.reduce((sum, node) => sum + (node.kind === "source" ? 0 : node.inputs.length), 0);
  if (only?.kind !== "window" || others.length > 0 || edges !== nodes.length - 1) return undefined;
  const seesAll = nodesOf(only).filter(isSource).length === nodes.filter(isSource).length;
  return seesAll && only.window.kind !== "session" && !only.shift ? (only as AlignedNode) : undefined;
}

function isSource({ kind }: Plan): boolean {
  return kind === "source";
}
