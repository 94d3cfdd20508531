// The records that a restart loses, and the rows that it repeats.
import type { RestartInfo } from "../../plan/history.js";
import { numbers } from "../../tables/columns.js";
import type { Run } from "../../tables/run.js";
import { describeSpent, spentByDrain } from "../../tables/waiting/drain.js";
import { firstRowFrom, nameOfRestart, restartBeforeRead } from "../../tables/waiting/history.js";
import type { JobNode } from "../../tables/waiting/job-graph.js";
import { capitalized } from "../../tables/waiting/words.js";
import { formatCount, instant } from "../../text/words.js";
import type { Evidence } from "./evidence.js";
import type { Suspicion } from "./finding.js";
import { hasFired, type RepeatedWindow } from "./repeated-windows.js";

export const NO_DRAIN = "Drain only a job that will not be resumed.";

export function droppedAfterDrain(evidence: Evidence): Suspicion[] {
  const { run, hold } = evidence;
  const restart = run.info.restarts?.find(({ drain }) => drain);
  if (!restart) return [];
  const spent = spentByDrain(hold.operator, run.info);
  const harm = spent ? describeSpentLoss(run, spent, restart) : describeClosedLoss(evidence, restart);
  if (harm === undefined) return [];
  return [
    {
      ...restartSuspicion(evidence, "drain"),
      operator: spent?.id ?? null,
      from: restart.at,
      symptom: harm,
      changes: [{ kind: "no-drain" }],
      goal: "completeness",
      otherwise: `Start from a savepoint that was taken without drain, or with no state. ${NO_DRAIN}`,
      accountsFor: ["finished-subtask"],
    },
  ];
}

/** What reaches such an operator is the result of a join, so `run.records` does not show its loss. */
function describeSpentLoss({ dropped }: Run, spent: JobNode, { resumedAt }: RestartInfo): string {
  const [times, watermarks] = ["processingTime", "watermark"].map((name) => numbers(dropped, name));
  let lost = 0;
  for (let row = 0; row < times.length; row++) if (times[row] >= resumedAt && watermarks[row] === Infinity) lost++;
  const since = lost > 0 ? ` That is ${formatCount(lost, "row")} since the job resumed at ${instant(resumedAt)}.` : "";
  return `${describeSpent(spent)}, so it drops everything that reaches it.${since}`;
}

/** A sort, for one, keeps the time of the last row that it emitted. */
function describeClosedLoss({ records, total }: Evidence, restart: RestartInfo): string | undefined {
  const { eventTime, processingTime, late, dropped } = records;
  let lost = 0;
  for (let row = firstRowFrom(processingTime, restart.resumedAt); row < total; row++) {
    // A straggler would have been dropped without the drain too.
    if (dropped[row] === 1 && late[row] === 0 && eventTime[row] > (restart.watermark ?? -Infinity)) lost++;
  }
  if (lost === 0) return undefined;
  return (
    `${capitalized(nameOfRestart(restart))} drained the job, which emits all that waits for the watermark. After that, ` +
    `${formatCount(lost, "record was", "records were")} dropped without being late.`
  );
}

/** With no checkpoint to go back to, the startup mode applies again. */
export function startedAtLatest(evidence: Evidence): Suspicion[] {
  const { restarts = [], start, end } = evidence.run.info;
  const readBefore = ({ at }: RestartInfo) => firstRowFrom(evidence.records.processingTime, at);
  const failover = restarts.find((one) => one.from === "checkpoint" && one.stateAt === start && readBefore(one) > 0);
  if (!failover || failover.readAgain > 0) return [];
  const symptom =
    `${capitalized(nameOfRestart(failover))} came before any checkpoint had completed, so the job began again at the ` +
    `latest offset, with no state. It did not go back to the ${formatCount(readBefore(failover), "record")} that it ` +
    "had read, nor to any that came while it was down. A checkpoint before the failure would have kept its offsets.";
  const to = Math.min(end, failover.resumedAt);
  return [{ ...restartSuspicion(evidence, "latest"), from: failover.at, to, symptom, changes: [], otherwise: "" }];
}

/** A failover takes back no row that has left the job. Windows that it fired again have a finding of their own. */
export function redoneRows(evidence: Evidence, repeated: readonly RepeatedWindow[]): Suspicion[] {
  if (repeated.some((one) => one.reason === "redone" && hasFired(one))) return [];
  const { info, output } = evidence.run;
  const isRewind = ({ stateAt, at, readAgain }: RestartInfo) => stateAt < at && (stateAt > info.start || readAgain > 0);
  const rewinds = info.restarts?.filter(isRewind) ?? [];
  if (rewinds.length === 0) return [];
  const times = numbers(output, "processingTime");
  const failovers = rewinds.filter(({ stateAt, at }) => {
    const sinceMs = Math.max(stateAt, restartBeforeRead(info, at - 1)?.resumedAt ?? -Infinity);
    return times[firstRowFrom(times, sinceMs + 1)] < at;
  });
  if (failovers.length === 0) return [];
  const symptom =
    `${describeRewind(evidence, failovers)}. The job had emitted rows in the time that it went back over. ` +
    "An append-only sink keeps those beside the ones that replace them, unless it commits only with checkpoints.";
  const to = Math.min(info.end, failovers[failovers.length - 1].resumedAt);
  return [{ ...restartSuspicion(evidence, "redone"), from: failovers[0].at, to, symptom, changes: [], otherwise: "" }];
}

export function describeRewind({ run }: Evidence, failovers: readonly RestartInfo[]): string {
  const [first] = failovers;
  const readAgain = failovers.reduce((sum, failover) => sum + failover.readAgain, 0);
  const records = `${formatCount(readAgain, "record")} had to be read again`;
  if (failovers.length > 1)
    return `${failovers.length} failovers from ${instant(first.at)} on went back to earlier state, so ${records}`;
  const state =
    first.stateAt === run.info.start
      ? "the job's start, as no checkpoint had completed"
      : `its state of ${instant(first.stateAt)}`;
  return `${capitalized(nameOfRestart(first))} went back to ${state}, so ${records}`;
}

export function restartSuspicion(evidence: Evidence, aspect: string) {
  return { cause: "restart", aspect, ...evidence.scope(null, []), goal: "no-overwrite", isTimeless: true } as const;
}
