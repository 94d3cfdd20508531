// The checks of what a manifest says of restarts and of reading. Each gives the first fault, or nothing.
import { MAX_PARALLELISM } from "../../plan/limits.js";
import type { ReadingInfo, RestartInfo, RunInfo } from "../../tables/run.js";

type Check = (value: unknown) => boolean;

const isObject: Check = (value) => typeof value === "object" && value !== null;
const isInstant: Check = Number.isFinite;
const isCount: Check = (value) => Number.isSafeInteger(value) && (value as number) >= 0;
const isAmount: Check = (value) => typeof value === "number" && value >= 0;
const isFlag: Check = (value) => typeof value === "boolean";

function oneOf(...choices: unknown[]): Check {
  return (value) => choices.includes(value);
}

function optional(check: Check): Check {
  return (value) => value === undefined || check(value);
}

const RESTART: Record<keyof RestartInfo, Check> = {
  from: oneOf("savepoint", "checkpoint"),
  at: isInstant,
  stateAt: isInstant,
  resumedAt: isInstant,
  parallelism: optional((value) => isCount(value) && value !== 0 && (value as number) <= MAX_PARALLELISM),
  drain: optional(isFlag),
  readAgain: isCount,
  watermark: (value) => value === null || typeof value === "number",
};

const READING: Record<keyof ReadingInfo, Check> = {
  kind: oneOf("live", "backlog", "backfill"),
  throughput: optional(isAmount),
  fetchSize: optional(isAmount),
  backPressuredMs: optional(isAmount),
  fetchEstimated: optional(isFlag),
  backPressure: optional((value) => value === true || Array.isArray(value)),
  discoveryInterval: optional(isAmount),
  bounded: optional(isFlag),
  discovered: optional(Array.isArray),
};

const DISCOVERY: Record<string, Check> = {
  partition: isCount,
  createdAt: (value) => typeof value === "number",
  at: (value) => value === null || isInstant(value),
};

const STALL: Record<string, Check> = { from: isInstant, to: (value) => typeof value === "number" };

function faultIn(value: unknown, checks: Record<string, Check>, path: string): string | undefined {
  if (!isObject(value)) return `${path} is not an object`;
  const field = Object.keys(checks).find((name) => !checks[name]((value as Record<string, unknown>)[name]));
  return field && `${path}.${field} is missing or not valid`;
}

function faultInRestarts(restarts: RunInfo["restarts"] = []): string | undefined {
  if (!Array.isArray(restarts)) return "info.restarts is not a list";
  let upSince = -Infinity;
  for (const [i, restart] of (restarts as RestartInfo[]).entries()) {
    const fault = faultIn(restart, RESTART, `info.restarts[${i}]`);
    if (fault) return fault;
    const { at, stateAt, resumedAt } = restart;
    if (at < upSince || stateAt > at || resumedAt < at) return `the times of info.restarts[${i}] are out of order`;
    upSince = resumedAt;
  }
  return undefined;
}

function faultInList(list: unknown, checks: Record<string, Check>, path: string): string | undefined {
  if (!Array.isArray(list)) return undefined;
  return list.map((entry, i) => faultIn(entry, checks, `${path}[${i}]`)).find(Boolean);
}

function faultInReading(reading: ReadingInfo, path: string): string | undefined {
  return (
    faultIn(reading, READING, path) ??
    faultInList(reading.discovered, DISCOVERY, `${path}.discovered`) ??
    faultInList(reading.backPressure, STALL, `${path}.backPressure`)
  );
}

export function faultInHistory({ restarts, sources }: RunInfo): string | undefined {
  const inReadings = sources.map(({ reading }, i) =>
    reading === undefined ? undefined : faultInReading(reading, `info.sources[${i}].reading`),
  );
  return faultInRestarts(restarts) ?? inReadings.find(Boolean);
}
