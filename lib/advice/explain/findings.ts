import { sourcesOf } from "../../plan/plan.js";
import type { Run } from "../../tables/run.js";
import { holdsRows, JobGraph, runsOnClock } from "../../tables/waiting/job-graph.js";
import { fallenBehind } from "./behind.js";
import { branchesOf, type Branch } from "./branches.js";
import { undiscovered } from "./discovery.js";
import { longWindow, noFreshData } from "./ending.js";
import { Evidence } from "./evidence.js";
import { CAUSES, type Cause, type Finding, type Suspicion } from "./finding.js";
import { finishedSubtask } from "./finished.js";
import { keptAwake } from "./kept-awake.js";
import { lateRecords } from "./late-records.js";
import { explainObserved } from "./observed.js";
import { operatorDelay } from "./operator-delay.js";
import { repeatedWindows, type RepeatedWindow } from "./repeated-windows.js";
import { refiredWindows } from "./refired.js";
import { droppedAfterDrain, redoneRows, startedAtLatest } from "./restart.js";
import { restartStall } from "./restart-stall.js";
import { idlePartition, idleSubtask, noData } from "./silence.js";
import { partitionSkew } from "./skew.js";
import { conservativeStrategy, noEmission, noStrategy, notEnoughData } from "./strategy.js";
import { futureTimestamp, timestampUnit } from "./timestamps.js";
import { Trials } from "./trial.js";

/** The tables that a run must have kept to be explained. */
export const EXPLAINED_FROM = ["records", "watermarks", "windows"] as const;

const PER_SOURCE = [
  noData,
  timestampUnit,
  futureTimestamp,
  noStrategy,
  noEmission,
  idleSubtask,
  idlePartition,
  keptAwake,
  lateRecords,
  undiscovered,
  notEnoughData,
  conservativeStrategy,
  partitionSkew,
];

/** What a cause also makes the tables look like, and so accounts for. */
const ACCOUNTS_FOR: Partial<Record<Cause, readonly Cause[]>> = {
  "timestamp-unit": [
    "future-timestamp",
    "conservative-strategy",
    "aggressive-strategy",
    "partition-skew",
    "no-fresh-data",
  ],
  "future-timestamp": ["aggressive-strategy", "false-idleness", "watermark-after-source"],
  "no-strategy": ["idle-subtask", "idle-partition"],
  "no-emission": ["not-enough-data", "no-fresh-data"],
};

export function findingsOf(run: Run, tryFixes: boolean): Finding[] {
  return run.info.observed ? explainObserved(run) : findingsIn(new JobGraph(run), tryFixes);
}

/** The same for a run that was not observed, and whose graph has been read already. Only those wanted cost a trial. */
export function findingsIn(graph: JobGraph, tryFixes: boolean, isWanted = (_: Suspicion) => true): Finding[] {
  const { origin } = graph.run;
  // A batch job has no watermark but the final one, by design.
  if (origin && sourcesOf(origin.plan).some(({ batch }) => batch)) return [];
  const trials = tryFixes && origin ? new Trials(origin, graph.run.info.start) : undefined;
  const branches = branchesOf(graph);
  const waits = ({ hold }: Branch) => holdsRows(hold.operator);
  const repeated = repeatedWindows(graph.run);
  const suspicions = branches.flatMap((branch) => {
    const found = suspicionsOf(new Evidence(graph, branch), repeated);
    // Where the clock decides every result, the state of the watermark is no fault.
    if (runsOnClock(branch.hold.operator)) return found.filter(({ isTimeless }) => isTimeless);
    if (waits(branch) || !branches.some(waits)) return found;
    // The job's results wait for another watermark, so it does not matter how this one gets on.
    return found.filter(({ cause, goal }) => goal === "completeness" || goal === "discovery" || cause === "no-data");
  });
  return distinct(suspicions.sort(bySeverity))
    .filter(isWanted)
    .flatMap((suspicion) => {
      const { cause, operator, source, partitions, from, to, symptom } = suspicion;
      const alignment = suspicion.weighsAlignment ? trials?.alignment(suspicion) : undefined;
      const fix = alignment?.fix ?? trials?.bestFix(suspicion) ?? null;
      if (suspicion.needsFix && !fix) return [];
      const remedy = fix ? `With ${fix.setting}, ${fix.effect}.` : withoutFix(suspicion, trials);
      const message = [symptom, alignment?.summary, remedy].filter(Boolean).join(" ");
      return { cause, operator, source, partitions, from, to, message, fix };
    });
}

function withoutFix(suspicion: Suspicion, trials: Trials | undefined): string {
  const { changes, weighsAlignment, otherwise } = suspicion;
  if (otherwise === "") return "";
  if (changes.length === 0 && !weighsAlignment) return `No setting helps. ${otherwise}`;
  if (trials && !weighsAlignment && !trials.canTry(suspicion)) return otherwise;
  return `${trials ? "No setting that was tried helps." : "No fix was tried."} ${otherwise}`;
}

function bySeverity(a: Suspicion, b: Suspicion): number {
  return CAUSES.indexOf(a.cause) - CAUSES.indexOf(b.cause);
}

/** Branches that share a source have the same faults, and a run that is too short is so for every window. */
function distinct(suspicions: readonly Suspicion[]): Suspicion[] {
  const isSame = (a: Suspicion, b: Suspicion) =>
    a.cause === b.cause &&
    a.aspect === b.aspect &&
    (a.operator === b.operator || a.symptom === b.symptom || a.cause === "long-window");
  return suspicions.filter((one, at) => suspicions.findIndex((other) => isSame(one, other)) === at);
}

function suspicionsOf(evidence: Evidence, repeated: readonly RepeatedWindow[]): Suspicion[] {
  const all = [
    ...evidence.sources.flatMap((source) => PER_SOURCE.flatMap((detect) => detect(evidence, source))),
    ...operatorDelay(evidence),
    ...finishedSubtask(evidence),
    ...droppedAfterDrain(evidence),
    ...startedAtLatest(evidence),
    ...refiredWindows(evidence, repeated),
    ...redoneRows(evidence, repeated),
    ...restartStall(evidence),
    ...fallenBehind(evidence),
    ...noFreshData(evidence),
    ...longWindow(evidence),
  ];
  const found = all.filter((one) => !all.some((other) => accountsFor(other, one))).sort(bySeverity);
  const firm = found.filter(({ lastResort }) => !lastResort);
  // What a restart did to earlier results does not say why the job waits now.
  const isExplained = firm.some(({ needsFix, goal }) => !needsFix && goal !== "no-overwrite");
  return isExplained ? firm : [...firm, ...found.filter(({ lastResort }) => lastResort).slice(0, 1)];
}

function accountsFor(one: Suspicion, other: Suspicion): boolean {
  const isSameSource = (other.source ?? one.source) === one.source;
  if (ACCOUNTS_FOR[one.cause]?.includes(other.cause)) return isSameSource;
  const overlaps = one.from <= other.to && other.from <= one.to;
  return (one.accountsFor?.includes(other.cause) ?? false) && overlaps && (isSameSource || one.source === null);
}
