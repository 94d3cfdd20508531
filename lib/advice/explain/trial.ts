import { execute } from "../../engine/execute.js";
import { describeStrategy } from "../../plan/describe.js";
import { applyChange, changeStrategy, isPossible, targetsOf } from "../../plan/edits.js";
import { sourcesOf, type Plan } from "../../plan/plan.js";
import { defaultStrategy, resolveStrategy } from "../../plan/platform.js";
import { SqlError } from "../../sql/error.js";
import { Measures } from "../../tables/measure.js";
import type { Origin } from "../../tables/run.js";
import { snapshot } from "../../tables/snapshot.js";
import { about, formatCount, listed } from "../../text/words.js";
import { weighAlignment, type AlignmentVerdict } from "../alignment/weigh.js";
import { codeFor, describeChange } from "./code.js";
import type { Fix, FixChange, FixCode, Goal, Outcome, Suspicion } from "./finding.js";
import { countIs } from "./words.js";

const IDLE_COST = ". What an idle partition sends later may come late";

/** Runs a stream again with one setting changed. */
export class Trials {
  private readonly baselines = new Map<number | undefined, Outcome>();

  private verdict?: AlignmentVerdict;

  constructor(
    private readonly origin: Origin,
    private readonly startMs: number,
  ) {}

  /** What `tune` would say of alignment. Nothing, if the job is aligned that tightly already. */
  alignment(suspicion: Suspicion): { fix: Fix | null; summary: string } | undefined {
    const { plan, execution } = this.origin;
    this.verdict ??= weighAlignment(plan, execution);
    const { advice, summary } = this.verdict;
    if (!advice) return { fix: null, summary };
    const strategies = sourcesOf(plan).map((node) => resolveStrategy(node, execution.platform, this.startMs, () => {}));
    if (strategies.every(({ alignment }) => alignment && alignment.maxDriftMs <= advice.maxDrift)) return undefined;
    return { fix: this.tried({ kind: "alignment", maxDriftMs: advice.maxDrift }, suspicion), summary };
  }

  /** The first of the suspicion's changes that helps at no cost in records, or else the first that helps. */
  bestFix(suspicion: Suspicion): Fix | null {
    const { changes, goal, cause } = suspicion;
    let costly: Fix | null = null;
    for (const change of changes) {
      const fix = this.tried(change, suspicion);
      if (!fix || !helps(goal, fix.before, fix.after, cause === "backlog")) continue;
      const { before, after } = fix;
      if (after.dropped <= before.dropped && (after.late <= before.late || before.meanEventTimeLag === null))
        return fix;
      costly ??= fix;
    }
    return costly;
  }

  /** What a change does, whether or not that helps. `null` if it cannot be made, or the job fails with it. */
  private tried(change: FixChange, suspicion: Suspicion): Fix | null {
    const { plan, execution } = this.origin;
    // Alignment works between sources, so it has to be set on them all, and the interval is the whole job's.
    const at =
      change.kind === "alignment" || change.kind === "interval" ? undefined : (suspicion.operator ?? undefined);
    if (!isPossible(plan, change, at)) return null;
    const durationMs = this.durationFor(change);
    const before = this.baselines.get(durationMs) ?? this.run(plan, durationMs);
    this.baselines.set(durationMs, before);
    const after = this.runUnlessItFails(applyChange(plan, change, execution.platform, at), durationMs);
    if (!after) return null;
    const cost = change.kind === "idleness" && suspicion.goal === "progress" ? IDLE_COST : "";
    const effect = describeEffect(before, after) + cost;
    return { setting: describeChange(change), effect, before, after, code: this.codeFor(change, suspicion, at) };
  }

  private codeFor(change: FixChange, { source, cause }: Suspicion, at: string | undefined): FixCode {
    const { plan, execution } = this.origin;
    const [target] = targetsOf(plan, change, at);
    const code = codeFor(change, source ?? undefined, sourcesOf(target)[0].producer.eventTimeColumn);
    if (change.kind !== "bound") return code;
    // A new strategy replaces the old one whole, so it has to repeat the other settings.
    const strategy = changeStrategy(target.strategy ?? defaultStrategy(execution.platform), change);
    if (strategy.generator.kind !== "bounded" || strategy.generator.dialect === "sql") return code;
    const fluent = `.watermark(${describeStrategy(strategy)})`;
    // SQL has no assigner after an operator.
    return cause === "operator-delay" ? { ...code, fluent, flinkSql: null, confluentSql: null } : { ...code, fluent };
  }

  /** A run shorter than an idle timeout is lengthened, for both sides, to see what the timeout does. */
  private durationFor(change: FixChange): number | undefined {
    const { durationMs } = this.origin.execution;
    return durationMs !== undefined && change.kind === "idleness"
      ? Math.max(durationMs, change.timeoutMs + 2000)
      : durationMs;
  }

  /** A change may let in a row that was dropped before, and on which the job fails. */
  private runUnlessItFails(plan: Plan, durationMs: number | undefined): Outcome | undefined {
    try {
      return this.run(plan, durationMs);
    } catch (error) {
      if (error instanceof SqlError) return undefined;
      throw error;
    }
  }

  private run(plan: Plan, durationMs: number | undefined): Outcome {
    const execution = { ...this.origin.execution, durationMs, keep: ["output" as const], onProgress: undefined };
    const measures = new Measures(snapshot(execute(plan, execution), execution));
    const { firstResultAfter, results, waiting, late, dropped, meanEventTimeLag } = measures;
    return { firstResultAfter, results: results ?? 0, pending: waiting, late, dropped, meanEventTimeLag };
  }
}

function helps(goal: Goal, before: Outcome, after: Outcome, needsMuch: boolean): boolean {
  if (goal === "completeness")
    return after.dropped < before.dropped || (after.late < before.late && after.dropped <= before.dropped);
  // A watermark that releases nothing is no help to a query that shows nothing.
  if (after.results === 0) return false;
  const lagFell =
    after.meanEventTimeLag !== null && after.meanEventTimeLag < (before.meanEventTimeLag ?? Infinity) * 0.8;
  return lagFell || after.results > before.results * (needsMuch ? 1.2 : 1);
}

function describeEffect(before: Outcome, after: Outcome): string {
  const fromTo = (from: number, to: number, say: (value: number) => string = formatCount): string =>
    `${to < from ? "falls" : "rises"} from ${say(from)} to ${say(to)}`;
  const parts: string[] = [];
  if (before.results === 0 && after.firstResultAfter !== null)
    parts.push(`the first of ${formatCount(after.results, "result")} comes after ${about(after.firstResultAfter)}`);
  else if (after.results !== before.results)
    parts.push(`the number of results so far ${fromTo(before.results, after.results)}`);
  else if (after.pending !== before.pending)
    parts.push(`what is held waiting ${fromTo(before.pending, after.pending)}`);
  if (after.meanEventTimeLag !== null && before.meanEventTimeLag === null)
    parts.push(`the mean lag is ${about(after.meanEventTimeLag)}`);
  else if (
    after.meanEventTimeLag !== null &&
    before.meanEventTimeLag !== null &&
    about(after.meanEventTimeLag) !== about(before.meanEventTimeLag)
  ) {
    parts.push(`the mean lag ${fromTo(before.meanEventTimeLag, after.meanEventTimeLag, about)}`);
  }
  if (after.late !== before.late) parts.push(`the number of late records ${fromTo(before.late, after.late)}`);
  parts.push(
    after.dropped === 0
      ? "no record is dropped"
      : `${countIs(after.dropped, "record")} dropped${after.dropped === before.dropped ? "" : ` instead of ${formatCount(before.dropped)}`}`,
  );
  return listed(parts);
}
