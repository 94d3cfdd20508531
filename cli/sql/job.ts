// The flags that describe a SQL job and its data.
import { asFlags, HISTORY_FLAGS, historyOfFlags, parseDuration } from "../../lib/ground.js";
import type { CaptureOptions, SessionOptions } from "../../lib/index.js";
import {
  MAX_PARTITIONS,
  MAX_SQL_LENGTH,
  replayHistoryOf,
  sessionSettingsOf,
  type NamedData,
  type ReplayRequest,
} from "../../lib/internal.js";
import { readBytes } from "../../lib/node/files.js";
import { readDump } from "../../lib/node/index.js";
import { asUsage, UsageError, type parseArguments } from "../command.js";
import { decodeText } from "./decode.js";
import { loadFunctions } from "./functions.js";

export const JOB_OPTIONS = {
  data: { type: "string", multiple: true },
  var: { type: "string", multiple: true },
  functions: { type: "string", multiple: true },
  partitions: { type: "string", multiple: true },
  "arrival-time": { type: "string", multiple: true },
  "skip-bad-rows": { type: "boolean" },
  "date-order": { type: "string" },
  encoding: { type: "string" },
  advance: { type: "string" },
  platform: { type: "string" },
  "flink-version": { type: "string" },
  seed: { type: "string" },
  start: { type: "string" },
  ...HISTORY_FLAGS,
} as const;

const IRREGULAR_FLAGS = { backlog: "--backfill", restarts: "--restart" };

type Values = ReturnType<typeof parseArguments<typeof JOB_OPTIONS>>["values"];

/** A character takes at most three bytes for each of its UTF-16 units. */
const MAX_BYTES = 3 * MAX_SQL_LENGTH;

/** Checks the flags, and then reads the files. */
export async function readJob(paths: readonly string[], values: Values): Promise<ReplayRequest> {
  const { advance, platform, seed, start } = values;
  const flinkVersion = values["flink-version"];
  const variables = values.var && Object.fromEntries(values.var.map(variableOf));
  const { timers, ...wanted } = asUsage(() => historyOfFlags(values));
  const history = asUsage(() => replayHistoryOf(wanted, start, asFlags(IRREGULAR_FLAGS)));
  const options = {
    platform,
    flinkVersion,
    timers,
    seed: numeric(seed),
    start: numeric(start),
    variables,
  } as SessionOptions;
  asUsage(() => sessionSettingsOf(options, asFlags()));
  const advanceMs = advance === undefined ? undefined : asUsage(() => parseDuration(advance, "--advance", "text"));
  const dumps = dumpsOf(values);
  if ([...paths, ...dumps.map(({ path }) => path)].filter((path) => path === "-").length > 1)
    throw new UsageError("Only one file can be -, for standard input.");

  const files = [];
  for (const path of paths)
    files.push({ name: nameOf(path), text: decodeText(await readBytes(path, MAX_BYTES), nameOf(path)) });
  const functions = values.functions && (await loadFunctions(values.functions));
  const data: NamedData[] = [];
  for (const { name, path, options } of dumps)
    data.push({ name, file: nameOf(path), data: await readDump(path, options) });
  return { files, data, options: { ...options, functions }, history, advanceMs };
}

function nameOf(path: string): string {
  return path === "-" ? "standard input" : path;
}

function numeric(text?: string): string | number | undefined {
  return text !== undefined && /^-?\d+$/.test(text) ? Number(text) : text;
}

/** As with Docker's --env, a name alone takes the environment's value. */
function variableOf(text: string): [string, string] {
  const [, name, value = process.env[name]] = /^([^=]+)(?:=(.*))?$/s.exec(text) ?? [];
  if (name === undefined) throw new UsageError(`--var: ${JSON.stringify(text)} has no name. Write --var ENV=prod.`);
  if (value === undefined) throw new UsageError(`--var: the environment has no ${name}. Write --var ${name}=VALUE.`);
  return [name, value];
}

/** `NAME=VALUE`, or a value alone. A path such as out/day=1/part.json has no name. */
function named(flag: string, text: string): { name?: string; value: string } {
  const [, name, value = text] = /^([^=/\\]+)=(.*)$/s.exec(text) ?? [];
  if (value === "") throw new UsageError(`${flag}: ${JSON.stringify(text)} lacks its value.`);
  return { name, value };
}

function dumpsOf(values: Values): { name?: string; path: string; options: CaptureOptions }[] {
  const dumps = (values.data ?? []).map((text) => named("--data", text));
  const settingFor = (flag: "partitions" | "arrival-time") => {
    const given = (values[flag] ?? []).map((text) => named(`--${flag}`, text));
    for (const { name } of given) {
      if (!dumps.some((dump) => name === undefined || dump.name === name))
        throw new UsageError(`--${flag} needs --data ${name === undefined ? "" : `${name}=`}FILE.`);
    }
    return (name?: string) => (given.findLast((one) => one.name === name) ?? given.findLast((one) => !one.name))?.value;
  };
  const partitionsOf = settingFor("partitions");
  const arrivalOf = settingFor("arrival-time");
  return dumps.map(({ name, value: path }) => {
    const arrivalTime = arrivalOf(name);
    const options: CaptureOptions = {
      partitions: countOf(partitionsOf(name)),
      arrivalTime: arrivalTime === "none" ? null : arrivalTime,
      skipBadRows: values["skip-bad-rows"],
      dateOrder: values["date-order"] as CaptureOptions["dateOrder"],
      encoding: values.encoding,
    };
    return { name, path, options };
  });
}

function countOf(text?: string): number | undefined {
  if (text === undefined) return undefined;
  if (/^[1-9]\d*$/.test(text) && Number(text) <= MAX_PARTITIONS) return Number(text);
  throw new UsageError(
    `--partitions: ${JSON.stringify(text)} is not a count from 1 to ${MAX_PARTITIONS}. Write orders=6.`,
  );
}
