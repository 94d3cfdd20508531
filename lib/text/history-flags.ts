// How the command and %%sql write the pace of a job's reading, and its restarts.
import { parseDuration, parsePositiveDuration } from "../time/duration.js";
import { show } from "../time/show.js";
import { checkName } from "./checks.js";

/** As Node's parseArgs takes them. */
export const HISTORY_FLAGS = {
  backfill: { type: "boolean" },
  throughput: { type: "string" },
  "fetch-size": { type: "string" },
  "back-pressure": { type: "boolean" },
  stall: { type: "string", multiple: true },
  restart: { type: "string", multiple: true },
  "checkpoint-interval": { type: "string" },
  timers: { type: "string" },
} as const;

type ValueOf<Flag> = Flag extends { type: "boolean" } ? boolean : Flag extends { multiple: true } ? string[] : string;

export type HistoryFlags = { readonly [Name in keyof typeof HISTORY_FLAGS]?: ValueOf<(typeof HISTORY_FLAGS)[Name]> };

/** The options that the flags stand for, with durations in milliseconds. What is not given is undefined. */
export function historyOfFlags(flags: HistoryFlags) {
  const { backfill, throughput, stall, restart, timers } = flags;
  const fetchSize = flags["fetch-size"];
  const interval = flags["checkpoint-interval"];
  if (stall && flags["back-pressure"])
    throw new RangeError("--stall: give it or --back-pressure, not both. A stall is back pressure for a while.");
  return {
    backlog: backfill ? ("all" as const) : undefined,
    throughput: throughput === undefined ? undefined : countOf("--throughput", throughput),
    fetchSize: fetchSize === undefined ? undefined : countOf("--fetch-size", fetchSize),
    backPressure: stall?.map(stallOf) ?? flags["back-pressure"],
    restarts: restart?.map(restartOf),
    checkpointInterval:
      interval === undefined ? undefined : parsePositiveDuration(interval, "--checkpoint-interval", "text"),
    timers: timers === undefined ? undefined : choiceOf("--timers", timers, ["real", "exact"]),
  };
}

function stallOf(text: string) {
  const example = "--stall 10s,duration=5s";
  const fields = fieldsOf("--stall", text, ["at", "duration"], example);
  const duration = fields.get("duration");
  if (duration === undefined) throw new RangeError(`--stall: ${show(text)} has no duration. Write ${example}.`);
  return {
    at: parseDuration(fields.get("at") ?? "", "--stall", "text"),
    duration: parsePositiveDuration(duration, "--stall duration", "text"),
  };
}

function restartOf(text: string) {
  const known = ["at", "down", "from", "parallelism", "drain"];
  const fields = fieldsOf("--restart", text, known, "--restart 32s,down=5s,from=checkpoint");
  const down = fields.get("down");
  const from = fields.get("from");
  const parallelism = fields.get("parallelism");
  const drain = fields.get("drain");
  return {
    at: parseDuration(fields.get("at") ?? "", "--restart", "text"),
    down: down === undefined ? undefined : parseDuration(down, "--restart down", "text"),
    from: choiceOf("--restart from", from ?? "savepoint", ["savepoint", "checkpoint"]),
    parallelism: parallelism === undefined ? undefined : countOf("--restart parallelism", parallelism),
    drain: drain === undefined ? undefined : choiceOf("--restart drain", drain || "true", ["true", "false"]) === "true",
  };
}

/** Reads `32s,down=5s,drain`. The first field needs no name, and a name alone has an empty value. */
function fieldsOf(flag: string, text: string, known: readonly string[], example: string): Map<string, string> {
  const fields = new Map<string, string>();
  for (const [at, part] of text.split(",").entries()) {
    const written = at === 0 && /^\s*[\d.]/.test(part) ? `${known[0]}=${part}` : part;
    const [name, ...value] = written.split("=").map((word) => word.trim());
    checkName(flag, "field", name, known);
    if (fields.has(name)) throw new RangeError(`${flag}: ${show(text)} gives ${name} twice.`);
    fields.set(name, value.join("="));
  }
  if (!fields.has(known[0])) throw new RangeError(`${flag}: ${show(text)} does not say when. Write ${example}.`);
  return fields;
}

function choiceOf<const Choice extends string>(where: string, text: string, choices: readonly Choice[]): Choice {
  checkName(where, "value", text, choices);
  return text as Choice;
}

/** A whole number of 1 or more. Commas or underscores may group its digits. */
export function countOf(flag: string, text: string): number {
  const count = Number(text.replace(/[,_]/g, ""));
  if (/^[1-9](\d*|\d{0,2}([,_]\d{3})+)$/.test(text) && Number.isSafeInteger(count)) return count;
  throw new RangeError(`${flag}: ${show(text)} is not a whole number of 1 or more.`);
}
