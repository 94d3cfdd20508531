import { applyChange, isPossible, watermarkMakers, type Change } from "../../plan/edits.js";
import { sourcesOf, type Plan } from "../../plan/plan.js";
import type { Platform } from "../../plan/platform.js";
import { numbers } from "../../tables/columns.js";
import { listed } from "../../text/words.js";
import { weighAlignment } from "../alignment/weigh.js";
import { codeFor, describeChange } from "../explain/code.js";
import type { Cause, FixChange, FixCode } from "../explain/finding.js";
import { roundUp } from "../explain/words.js";
import type { Attempt, Judge } from "./judge.js";
import type { Reading } from "./readings.js";
import { boundOf, isExposed, isMarkedAfterSource, mayGoIdle } from "./set-up.js";

export type BackfillCause = Extract<Cause, "watermark-after-source" | "false-idleness" | "aggressive-strategy">;

/** A setting with which every backfill that was tried is safe. */
export interface Remedy {
  readonly setting: string;
  /** The highest share of the records that one of them lost. */
  readonly fraction: number;
  readonly code: FixCode;
}

const TIMEOUTS_MS = [10_000, 30_000, 60_000, 120_000, 300_000, 900_000, 3_600_000];
const IN_SOURCE = { kind: "in-source" } as const;

/** Finds out by runs why a backfill loses too much, and what stops it. */
export class Diagnosis {
  private readonly plan: Plan;
  private readonly platform: Platform;
  private readonly worst: Attempt;
  /** The change that puts watermarks in the source, if they are not there and could be. */
  private readonly moved: readonly FixChange[];

  constructor(
    private readonly judge: Judge,
    private readonly failed: readonly Attempt[],
  ) {
    this.plan = judge.prepared.plan;
    this.platform = judge.prepared.trials.execution.platform;
    this.worst = failed.reduce((a, b) => (b.lost > a.lost ? b : a));
    this.moved = isMarkedAfterSource(this.plan) && isPossible(this.plan, IN_SOURCE) ? [IN_SOURCE] : [];
  }

  /** Something is the cause if half of the excess goes with it. */
  causeOf({ reading, lost }: Attempt): BackfillCause | null {
    if (!isExposed(this.plan, this.platform)) return "aggressive-strategy";
    const bearable = (lost + this.judge.limit) / 2;
    if (this.lostByOwnDisorder(reading) > bearable) return "aggressive-strategy";
    const lossWith = (changes: readonly Change[]) => this.judge.attempt(this.changed(changes), reading).lost;
    const explains = (changes: readonly Change[]) => lossWith(changes) <= bearable;
    const neverIdle = { kind: "no-idleness" } as const;
    // Idleness comes last. Without it, a spare subtask holds back every watermark, which hides any other cause.
    if (this.moved.length > 0) {
      const isOnlyMaker = watermarkMakers(this.plan).every(({ kind }) => kind === "assigner");
      if (explains(isOnlyMaker ? [IN_SOURCE, neverIdle] : [IN_SOURCE])) return "watermark-after-source";
    }
    return mayGoIdle(this.plan, this.platform) && explains([neverIdle]) ? "false-idleness" : null;
  }

  remedies(cause: BackfillCause | null): Remedy[] {
    const found = [
      cause === "aggressive-strategy" ? null : this.inSourceOrLessIdle(),
      cause === "false-idleness" ? this.aligned() : null,
      this.longerBound(),
    ];
    return found.filter((remedy) => remedy !== null);
  }

  /** The lost records that are too far behind their own partition, whatever the others do. */
  private lostByOwnDisorder(reading: Reading): number {
    const { records } = this.judge.prepared.trials.backfill(this.plan, reading);
    const isLost = numbers(records, this.judge.measure);
    const behindMs = numbers(records, "outOfOrderness");
    const boundMs = boundOf(this.plan) ?? Infinity;
    let count = 0;
    for (let row = 0; row < isLost.length; row++) if (isLost[row] === 1 && behindMs[row] > boundMs) count++;
    return count;
  }

  private inSourceOrLessIdle(): Remedy | null {
    const candidates = this.moved.length > 0 ? [this.moved] : [];
    if (mayGoIdle(this.plan, this.platform)) {
      const ownMs = Math.min(...watermarkMakers(this.plan).map(({ strategy }) => strategy?.idleness?.minMs ?? 0));
      for (const timeoutMs of TIMEOUTS_MS.filter((timeout) => timeout > ownMs))
        candidates.push([...this.moved, { kind: "idleness", timeoutMs }]);
    }
    for (const changes of candidates) {
      const remedy = this.tried(changes);
      if (remedy) return remedy;
    }
    return null;
  }

  /** Only with a drift that is worth its time, so that this agrees with all other advice on alignment. */
  private aligned(): Remedy | null {
    const { trials, readings } = this.judge.prepared;
    const { advice } = weighAlignment(trials.asBackfill(this.plan, readings[0]), trials.execution);
    return advice && this.tried([{ kind: "alignment", maxDriftMs: advice.maxDrift }]);
  }

  private longerBound(): Remedy | null {
    const boundMs = (boundOf(this.plan) ?? NaN) + Math.max(...this.failed.map(({ shortByMs }) => shortByMs));
    return Number.isFinite(boundMs) ? this.tried([{ kind: "bound", boundMs: roundUp(boundMs) }]) : null;
  }

  private tried(changes: readonly FixChange[]): Remedy | null {
    const lost = this.judge.mostLost(this.changed(changes), this.worst.reading);
    if (lost === null) return null;
    const [{ name, producer }] = sourcesOf(this.plan);
    const codes = changes.map((change) => codeFor(change, name, producer.eventTimeColumn));
    const joined = (platform: keyof FixCode) =>
      codes.every((code) => code[platform] !== null) ? codes.map((code) => code[platform]).join("\n") : null;
    return {
      setting: listed(changes.map(describeChange)),
      fraction: lost / this.judge.prepared.records,
      code: {
        fluent: joined("fluent"),
        flinkSql: joined("flinkSql"),
        confluentSql: joined("confluentSql"),
        java: joined("java"),
      },
    };
  }

  private changed(changes: readonly Change[]): Plan {
    return changes.reduce((plan, change) => applyChange(plan, change, this.platform), this.plan);
  }
}
