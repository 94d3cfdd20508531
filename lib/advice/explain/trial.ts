import { execute, type Execution } from "../../engine/execute.js";
import { describeStrategy } from "../../plan/describe.js";
import { applyChange, changeStrategy, isPossible, targetsOf } from "../../plan/edits.js";
import { sourcesOf, type Plan } from "../../plan/plan.js";
import { defaultStrategy, resolveStrategy } from "../../plan/platform.js";
import { SqlError } from "../../sql/error.js";
import type { Origin } from "../../tables/run.js";
import { snapshot } from "../../tables/snapshot.js";
import { weighAlignment, type AlignmentVerdict } from "../alignment/weigh.js";
import { isBackfill, isExposed } from "../backfill/set-up.js";
import { codeFor, describeChange } from "./code.js";
import type { Fix, Candidate, FixCode, Outcome, Suspicion } from "./finding.js";
import { USUAL_TIMEOUT_MS } from "./long-silence.js";
import { describeEffect, helps, outcomeOf } from "./outcome.js";

const IDLE_COST = ". What an idle partition sends later may come late";
const BACKFILL_COST = ", and on a backfill so short a timeout can trip on a partition that waits for its fetch";
const NOT_ON_BACKFILL = ". This bound was not tried on a backfill, where one partition can overtake another";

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

  /** Whether the job has any of the settings that the suspicion would change. */
  canTry(suspicion: Suspicion): boolean {
    return suspicion.changes.some((change) => this.canMake(change, placeOf(change, suspicion)));
  }

  /** The first of the suspicion's changes that helps at no cost in records, or else the first that helps. */
  bestFix(suspicion: Suspicion): Fix | null {
    const { changes, goal } = suspicion;
    let costly: Fix | null = null;
    for (const change of changes) {
      const fix = this.tried(change, suspicion);
      if (!fix || !helps(goal, fix.before, fix.after)) continue;
      const { before, after } = fix;
      if (after.dropped <= before.dropped && (after.late <= before.late || before.meanEventTimeLag === null))
        return fix;
      costly ??= fix;
    }
    return costly;
  }

  /** What a change does, whether or not that helps. `null` if it cannot be made, or the job fails with it. */
  private tried(change: Candidate, suspicion: Suspicion): Fix | null {
    const { plan, execution } = this.origin;
    const at = placeOf(change, suspicion);
    if (!this.canMake(change, at)) return null;
    const durationMs = this.durationFor(change);
    const before = this.baselines.get(durationMs) ?? this.run(plan, { ...execution, durationMs });
    this.baselines.set(durationMs, before);
    const changed = change.kind === "no-drain" ? plan : applyChange(plan, change, execution.platform, at);
    const after = this.runUnlessItFails(changed, { ...withChange(execution, change), durationMs });
    if (!after) return null;
    const effect = describeEffect(before, after, suspicion.goal) + this.costOf(change, suspicion);
    return { setting: describeChange(change), effect, before, after, code: this.codeFor(change, suspicion, at) };
  }

  private costOf(change: Candidate, { goal }: Suspicion): string {
    const { plan, execution } = this.origin;
    if (change.kind === "bound") return isExposed(plan, execution.platform) && !isBackfill(plan) ? NOT_ON_BACKFILL : "";
    if (change.kind !== "idleness" || goal === "completeness") return "";
    return change.timeoutMs < USUAL_TIMEOUT_MS ? IDLE_COST + BACKFILL_COST : IDLE_COST;
  }

  private canMake(change: Candidate, at: string | undefined): boolean {
    const { plan, execution } = this.origin;
    if (change.kind === "no-drain") return execution.restarts?.some(({ drain }) => drain) ?? false;
    return isPossible(plan, change, at);
  }

  private codeFor(change: Candidate, { source, cause }: Suspicion, at: string | undefined): FixCode {
    const { plan, execution } = this.origin;
    if (change.kind === "no-drain" || change.kind === "lateness") return codeFor(change);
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
  private durationFor(change: Candidate): number | undefined {
    const { durationMs } = this.origin.execution;
    return durationMs !== undefined && change.kind === "idleness"
      ? Math.max(durationMs, change.timeoutMs + 2000)
      : durationMs;
  }

  /** A change may let in a row that was dropped before, and on which the job fails. */
  private runUnlessItFails(plan: Plan, execution: Execution): Outcome | undefined {
    try {
      return this.run(plan, execution);
    } catch (error) {
      if (error instanceof SqlError) return undefined;
      throw error;
    }
  }

  private run(plan: Plan, given: Execution): Outcome {
    const hasHistory = given.restarts !== undefined || given.restore !== undefined;
    const execution: Execution = {
      ...given,
      keep: hasHistory ? ["output", "windows"] : ["output"],
      onProgress: undefined,
    };
    return outcomeOf(snapshot(execute(plan, execution), execution));
  }
}

/** What a trial on these records cannot show. */
/** Alignment works between sources, so it has to be set on them all, and the interval is the whole job's. */
function placeOf({ kind }: Candidate, { operator }: Suspicion): string | undefined {
  return kind === "alignment" || kind === "interval" ? undefined : (operator ?? undefined);
}

/** What a change does to the job's restarts. A new parallelism holds throughout. */
function withChange(execution: Execution, { kind }: Candidate): Execution {
  if (kind !== "no-drain" && kind !== "parallelism") return execution;
  const edit = kind === "no-drain" ? { drain: false } : { parallelism: undefined };
  return { ...execution, restarts: execution.restarts?.map((restart) => ({ ...restart, ...edit })) };
}
