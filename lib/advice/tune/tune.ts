import type { ColumnTable } from "arquero";
import { sourceWatermarkAt } from "../../plan/confluent.js";
import { describeGenerator } from "../../plan/describe.js";
import { applyChange } from "../../plan/edits.js";
import { isStateful } from "../../plan/kinds.js";
import { nodesOf, type Plan } from "../../plan/plan.js";
import { isConfluent } from "../../plan/platform.js";
import { runPlan, toExecution, type PlanOptions, type RunOptions } from "../../stream/run.js";
import { Stream } from "../../stream/stream.js";
import { show } from "../../time/show.js";
import { weighAlignment, type AlignmentAdvice } from "../alignment/weigh.js";
import { NOT_TRIED, type BackfillCheck } from "../backfill/check.js";
import { isBackfill } from "../backfill/set-up.js";
import { backfillOf, backfillWarnings } from "./backfill.js";
import { checkOnLaterHalf, type TuneCheck } from "./check.js";
import { chooseBound, type BoundChoice } from "./choice.js";
import { allowForForwarding } from "./forwarding.js";
import { frontierOf } from "./frontier.js";
import { adviseIdleness, type IdlenessAdvice } from "./idleness.js";
import { needsOf } from "./needs.js";
import { pointOf, type TunePoint } from "./point.js";
import { searchBound, SEARCHED } from "./search.js";
import { checkShiftsTogether } from "./shifts-together.js";
import { toGoal, type TuneTarget } from "./target.js";
import { untested } from "./warnings.js";

/** What `tune` found. `backfill`, `idleness`, `alignment`, `current` and `sourceWatermark` run the stream when first read. */
export interface Tuning extends BoundChoice {
  readonly target: TuneTarget;
  /**
   * One row for 0 and for each bound at which a count falls, rising: `bound`, `late`, `lateFraction` and, for a
   * window, `dropped` and `droppedFraction`. A row holds until the next. It is built when first read.
   */
  readonly frontier: ColumnTable;
  /** `null` for `maxDelay`, and for a bound that was found by bisection. */
  readonly check: TuneCheck | null;
  /** What a backfill does with the bound. If that is not safe, or `null` because it failed, `warnings` says so. */
  readonly backfill: BackfillCheck | null;
  /** `null` if no time passes between records. */
  readonly idleness: IdlenessAdvice | null;
  /** `null` if no drift saves enough state for the time that it costs. */
  readonly alignment: AlignmentAdvice | null;
  /** The stream's own strategy, or `null` if it has none. */
  readonly current: TunePoint | null;
  /** Confluent's default strategy in its place: that of the platform's rules, or on `flink`, the adaptive one. */
  readonly sourceWatermark: TunePoint;
}

/**
 * The smallest bound that meets a target, and what every other bound would do. The stream's emission, idleness,
 * alignment and reader stay as they are, and all its sources get the same bound.
 */
export function tune<Row, Key>(stream: Stream<Row, Key>, target: TuneTarget, options: RunOptions = {}): Tuning {
  if (!(stream instanceof Stream)) {
    throw new TypeError(`tune: ${show(stream)} is not a stream. Pass the stream itself, before .run().`);
  }
  return tuningOf(stream, target, options, stream.plan);
}

/** `onBackfill` is the job that the bound is tried in on a backfill, or `null` to try none. */
export function tuningOf<Row, Key>(
  stream: Stream<Row, Key>,
  target: TuneTarget,
  options: RunOptions,
  onBackfill: Plan | null,
): Tuning {
  const goal = toGoal(target);
  const execution = { ...toExecution(options, "tune"), onProgress: stream.environment.onProgress };
  const { platform } = execution;
  // The advice is worked out later, when the caller may have changed its object. It needs only the records.
  const settings: PlanOptions = { ...options, keep: ["records"], environment: stream.environment };
  const { plan } = stream;
  checkShiftsTogether(plan, platform);
  const needs = needsOf(plan, settings);
  const late = { values: needs.late };
  const measured = goal.measure === "delay" ? undefined : needs[goal.measure];
  const { check, warnings: unsteady } =
    measured && goal.measure !== "delay" ? checkOnLaterHalf(measured, goal) : { check: null, warnings: [] };

  let choice: BoundChoice;
  if (needs.forwards) choice = allowForForwarding(plan, needs, goal, settings);
  else if (goal.measure === "dropped" && !needs.dropped && nodesOf(plan).some(isStateful)) {
    const { records, warnings } = chooseBound({ ...goal, measure: "late" }, late);
    choice = { ...searchBound(plan, needs, goal.share, settings), records, warnings: [SEARCHED, ...warnings] };
  } else choice = chooseBound(goal, late, needs.dropped && { values: needs.dropped });

  const withBound = (job: Plan) => applyChange(job, { kind: "bound", boundMs: choice.bound }, platform);
  const tuned = withBound(plan);
  const generator = sourceWatermarkAt(isConfluent(platform) ? platform : "confluent-2024", needs.run.info.start);
  const byDefault = applyChange(plan, { kind: "generator", generator }, platform);
  const backfillWith = (job: Plan) => backfillOf(job, execution, goal, isBackfill(plan));
  const checked = onBackfill ? backfillWith(withBound(onBackfill)) : NOT_TRIED;
  const warnings = [
    ...untested(needs.run, choice.bound),
    ...choice.warnings,
    ...unsteady,
    ...backfillWarnings(tuned, goal, checked),
  ];
  return withLazy(
    { ...choice, warnings, target: { ...target }, check },
    {
      backfill: checked.withRanges,
      frontier: () => frontierOf(needs),
      idleness: () => adviseIdleness(tuned, needs.run, settings, (idling) => backfillWith(idling).verdict),
      alignment: () => weighAlignment(tuned, execution).advice,
      current: () => (isConfluent(platform) || hasStrategy(plan) ? pointOf(runPlan(plan, settings)) : null),
      sourceWatermark: () => ({ ...pointOf(runPlan(byDefault, settings)), strategy: describeGenerator(generator) }),
    },
  );
}

function hasStrategy(plan: Plan): boolean {
  return nodesOf(plan).some((node) => "strategy" in node && node.strategy !== undefined);
}

function withLazy<Known extends object, Lazy>(known: Known, makers: { [Name in keyof Lazy]: () => Lazy[Name] }) {
  for (const [name, make] of Object.entries<() => unknown>(makers)) {
    let made: [unknown] | undefined;
    Object.defineProperty(known, name, { get: () => (made ??= [make()])[0], enumerable: true });
  }
  return known as Known & Lazy;
}
