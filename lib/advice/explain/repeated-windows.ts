import { verticesOf } from "../../plan/graph.js";
import type { RestartInfo } from "../../plan/history.js";
import { numbers } from "../../tables/columns.js";
import type { OperatorRow } from "../../tables/operators.js";
import type { Run } from "../../tables/run.js";
import { firstRowFrom, restartBeforeFiring, restoreOf } from "../../tables/waiting/history.js";
import type { WaitRow } from "../../tables/windows.js";
import { keyText } from "./words.js";

/**
 * Why a window fired a second time, the worst first. A drain had fired it early, or a straggler opened it after its
 * state was gone, or a failover went back to before its firing.
 */
const REASONS = ["drained", "reopened", "redone"] as const;

export type Reason = (typeof REASONS)[number];

interface Firing {
  /** Infinity for the one that a window still waits for. */
  readonly firedAt: number;
  readonly count: number;
  readonly isLate: boolean;
}

type Window = Pick<WaitRow, "operator" | "key" | "start" | "end">;

/** One key's window that fired before a restart, and has fired or will fire again after it. */
export interface RepeatedWindow extends Window {
  readonly reason: Reason;
  readonly restart: RestartInfo;
  /** The two firings that the reason is about. */
  readonly earlier: Firing;
  readonly later: Firing;
  /** The count of its last result of all. */
  readonly lastCount: number;
}

/** In the order of their second firings. One that allowed lateness had kept is only updated, and is not among them. */
export function repeatedWindows(run: Run): RepeatedWindow[] {
  if (!run.info.restarts?.length) return [];
  const nodes = new Map(run.origin ? verticesOf(run.origin.plan).map(({ id, node }) => [id, node]) : []);
  const kinds = new Map((run.operators.objects() as OperatorRow[]).map(({ id, kind }) => [id, kind]));
  // A window that only holds rows back, as for a join, hands on other rows the second time and replaces no result.
  const holdsRows = ({ operator, reason, restart }: RepeatedWindow): boolean => {
    const node = nodes.get(operator);
    if (node) return "holdsRowsFor" in node && node.holdsRowsFor !== undefined;
    // A loaded run does not say which do. An aggregate of this kind has its watermark in the snapshot.
    return kinds.get(operator) === "attached-window" && reason === "reopened" && !restart.drain;
  };
  const all = firingsByWindow(run)
    .flatMap(({ window, firings }) => repeatOf(run, window, firings))
    .filter((one) => !holdsRows(one));
  const hasGrown = ({ reason, earlier, later }: RepeatedWindow) => reason === "reopened" && later.count > earlier.count;
  const forgetful = new Set(
    all.filter((one) => one.reason === "reopened" && !hasGrown(one)).map((one) => one.operator),
  );
  const hasLateFirings = run.windows.array("firing").includes("late");
  const keepsNothing = ({ operator }: Window): boolean => {
    const node = nodes.get(operator);
    return node?.kind === "window" ? node.allowedLatenessMs === 0 : forgetful.has(operator) && !hasLateFirings;
  };
  return all
    .filter((one) => !hasGrown(one) || keepsNothing(one))
    .sort((a, b) => a.later.firedAt - b.later.firedAt || 0);
}

export function hasFired({ later }: RepeatedWindow): boolean {
  return later.firedAt !== Infinity;
}

/** Whether its last result lacks, or will lack, records that an earlier one had. */
export function isOverwritten({ reason }: RepeatedWindow): boolean {
  return reason !== "redone";
}

function repeatOf(run: Run, window: Window, firings: readonly Firing[]): RepeatedWindow[] {
  const lastCount = firings.findLast(({ firedAt }) => firedAt !== Infinity)?.count ?? 0;
  const repeats = firings.slice(1).flatMap((later, before): RepeatedWindow | [] => {
    const earlier = firings[before];
    const between = (run.info.restarts ?? []).filter(({ at }) => earlier.firedAt <= at && at <= later.firedAt);
    if (later.isLate || earlier.firedAt === Infinity || between.length === 0) return [];
    const drain = between.find(({ at, drain }) => drain && at === earlier.firedAt);
    const failover = between.find((restart) => undoes(run, restart, window, earlier));
    const found = { ...window, earlier, later, lastCount };
    if (drain) return { ...found, reason: "drained", restart: drain };
    if (failover) return { ...found, reason: "redone", restart: failover };
    return { ...found, reason: "reopened", restart: between[between.length - 1] };
  });
  const rank = (one: RepeatedWindow) => REASONS.indexOf(one.reason) + (hasFired(one) ? 0 : REASONS.length);
  return repeats.sort((a, b) => rank(a) - rank(b)).slice(0, 1);
}

/** Within one millisecond, a checkpoint comes after the periodic emission and before the records. */
function undoes({ records }: Run, { from, stateAt }: RestartInfo, { end }: Window, { firedAt }: Firing): boolean {
  if (from !== "checkpoint" || firedAt < stateAt) return false;
  if (firedAt > stateAt) return true;
  const times = numbers(records, "processingTime");
  const row = firstRowFrom(times, stateAt);
  return times[row] === stateAt && !(numbers(records, "watermark")[row] >= end - 1);
}

/** Of the windows that may have fired twice, each with its firings in order. */
function firingsByWindow(run: Run): { window: Window; firings: Firing[] }[] {
  const { waits, windows } = run;
  const restore = restoreOf(run.info);
  const starts = startsAcrossRestarts(run);
  const byBounds = new Map<string, { window: Window; firings: Firing[] }[]>();
  const boundsOf = ({ start, end, key }: Window) => `${start} ${end} ${typeof key} ${keyText(key)}`;
  const rowsOf = (table: Run["waits"]) =>
    Array.from(numbers(table, "start")).flatMap((start, row) =>
      starts.has(start) ? (table.object(row) as WaitRow & { firing?: string }) : [],
    );
  for (const { firedAt, count, countBefore, operator, key, start, end } of rowsOf(waits)) {
    const window = { operator, key, start, end };
    const owners = byBounds.get(boundsOf(window)) ?? [];
    byBounds.set(boundsOf(window), owners);
    const firing = { firedAt: firedAt ?? Infinity, count, isLate: false };
    const owner = owners.find((one) => one.window.operator === operator);
    const firings = owner?.firings ?? [];
    if (!owner) owners.push({ window, firings });
    const isFirst = firings.every((one) => one.firedAt === Infinity);
    if (restore && isFirst && countBefore != null) firings.push(firingBefore(restore, end, countBefore));
    firings.push(firing);
  }
  for (const row of rowsOf(windows)) {
    // `run.windows` has the last operator's firings, and only it has the late ones.
    const owner = row.firing === "late" ? byBounds.get(boundsOf(row))?.at(-1) : undefined;
    owner?.firings.push({ firedAt: row.firedAt as number, count: row.count, isLate: true });
  }
  const all = [...byBounds.values()].flat().filter(({ firings }) => firings.length > 1);
  for (const { firings } of all) firings.sort((a, b) => a.firedAt - b.firedAt);
  return all;
}

/** Of the job that took the savepoint, only the count is known. What its watermark had not reached, its drain fired. */
function firingBefore({ at, drain, watermark }: RestartInfo, end: number, count: number): Firing {
  const isDrained = drain && end - 1 > (watermark ?? -Infinity);
  return { firedAt: isDrained ? at : -Infinity, count, isLate: false };
}

/** The starts that have firings on both sides of a restart. There may be millions of others. */
function startsAcrossRestarts({ waits, info }: Run): Set<number> {
  const starts = numbers(waits, "start");
  const firedAtOf = waits.getter("firedAt");
  const countBeforeOf = waits.column("countBefore") ? waits.getter("countBefore") : () => null;
  const firstSeen = new Map<number, RestartInfo | undefined>();
  const across = new Set<number>();
  for (let row = 0; row < starts.length; row++) {
    const firedAt = (firedAtOf(row) as number | null) ?? Infinity;
    const restart = restartBeforeFiring(info, firedAt);
    if (countBeforeOf(row) !== null) across.add(starts[row]);
    if (!firstSeen.has(starts[row])) firstSeen.set(starts[row], restart);
    else if (firstSeen.get(starts[row]) !== restart) across.add(starts[row]);
  }
  return across;
}
