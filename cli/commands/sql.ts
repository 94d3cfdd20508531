import { formatDuration, printable } from "../../lib/ground.js";
import { SqlError, type SqlResult } from "../../lib/index.js";
import {
  csvLines,
  foldNotes,
  jsonRows,
  remarksOf,
  replayScript,
  sqlResultToText,
  type Replayed,
} from "../../lib/internal.js";
import { parseArguments, printJson, progress, UsageError } from "../command.js";
import { JOB_OPTIONS, readJob } from "../sql/job.js";

export const help = `Usage: tidemark sql FILE... [--data [TABLE=]DUMP]... [--var NAME=VALUE]... [--json | --csv] [OPTIONS]

Runs Flink SQL scripts in turn on a virtual clock, and prints the rows of each SELECT, DESCRIBE and SHOW, and those
that the job's INSERT wrote. FILE may be - for standard input. A comment line such as "-- @advance 16s" moves the clock.

  --data [TABLE=]DUMP  Feed a table from a Kafka tool's output, JSON, CSV, Parquet or Arrow, decoded by its format.
                       With no TABLE, each topic of the dump goes to the tables that read it
  --var NAME=VALUE     Fill in \${NAME}. NAME alone takes the environment's value
  --functions MODULE   TypeScript or JavaScript that exports the functions of CREATE FUNCTION
  --partitions [TABLE=]N         How many partitions the dump's topic has, empty ones included
  --arrival-time [TABLE=]COLUMN  The dump's column that says when a record arrived, or none
  --skip-bad-rows      Count the lines of a dump that are no record, instead of stopping at the first
  --date-order ORDER   day-first or month-first, for dates such as 01/02/2024 in a dump
  --encoding NAME      The dumps' code page, if it is not UTF-8, UTF-16 or Windows-1252
  --backfill           Start when every record is in its topic, and read them as Kafka delivers. Default: read live
  --throughput N       Records a second that a subtask reads. Default no limit, or 50,000 in a backfill
  --fetch-size N       Records taken from one partition at a time. Default 1 MiB of them in a backfill
  --back-pressure      The throughput is set downstream, so idle timeouts wait with the records
  --stall AT,duration=DURATION   Read nothing for a while, as under back pressure. May be repeated
  --restart AT[,down=DURATION][,from=checkpoint][,parallelism=N][,drain]
                       Stop each job with a savepoint, or fail it over, that long after its start. May be repeated
  --checkpoint-interval DURATION Default the script's 'execution.checkpointing.interval'
  --timers KIND        real (default), or exact for ticks that never slip
  --advance DURATION   Move the clock at the end. Default about 1m, or 0 with --data or if the script has @advance
  --platform NAME      flink (default), confluent-2024, confluent-2026, or confluent for the rules when the job starts
  --flink-version V    The Flink release to behave as
  --seed N             Seeds the generated rows and RAND
  --start TIME         Where the clock starts. Default just before the first record, or 2024-12-08T00:00:00Z
  --changelog          Print each change (+I, -U, +U, -D) and when it was emitted, instead of the final rows
  --json               Print { file, ok, now, error, results } instead of the text
  --csv                Print the last SELECT as CSV, or with none, what the last INSERT wrote`;

const OPTIONS = {
  ...JOB_OPTIONS,
  changelog: { type: "boolean" },
  json: { type: "boolean" },
  csv: { type: "boolean" },
} as const;

type View = "table" | "changelog";

export async function main(args: string[]): Promise<number> {
  const { values, positionals } = parseArguments(args, OPTIONS, "any");
  const file = positionals.at(-1);
  if (file === undefined) throw new UsageError("FILE is missing.");
  if (values.json && values.csv) throw new UsageError("Give --json or --csv, not both.");
  const request = await readJob(positionals, values);
  const name = request.files.map((one) => one.name).join(" with ");

  let clock: { readonly nowMs: number } | undefined;
  let replayed: Replayed;
  try {
    replayed = replayScript({ ...request, onClock: (opened) => void (clock = opened) });
  } catch (cause) {
    if (!(cause instanceof SqlError)) throw cause;
    const error = { ...describeError(cause), errors: cause.errors.map(describeError) };
    if (values.json) printJson({ file, ok: false, now: clock?.nowMs, error, results: [] });
    throw new Error(cause.message, { cause });
  }
  const { results, startMs, endMs } = replayed;
  if (results.length === 0) throw new Error(`${name} holds no statement.`);
  if (results.some(({ kind }) => kind === "query" || kind === "insert")) {
    const remedy = request.data.length > 0 ? "--advance runs it on past the last record" : "--advance sets how long";
    progress(`the clock ran for ${formatDuration(endMs - startMs)}; ${remedy}`);
  }

  const view = values.changelog ? "changelog" : "table";
  if (values.json) {
    const described = results.map((result) => describeResult(result, view));
    printJson({ file, ok: true, now: endMs, error: null, results: described });
  } else if (values.csv) printCsv(results, view, name);
  else printText(results, view, request.data.length > 0 || request.files.length > 1);
  return 0;
}

function describeError({ file, line, column, message }: SqlError) {
  const place = `${file}: `;
  return { file, line, column, message: message.startsWith(place) ? message.slice(place.length) : message };
}

function describeResult(result: SqlResult, view: View) {
  const { kind, statement, columns, waiting, notes } = result;
  const described = { kind, statement, columns, rows: jsonRows(result[view]), waiting, notes };
  if (result.sinks.length < 2) return described;
  const sinks = result.sinks.map((sink) => ({ name: sink.name, columns: sink.columns, rows: jsonRows(sink[view]) }));
  return { ...described, sinks };
}

/** With `briefly`, the statements that only set the job up are left out, and their notes come first. */
function printText(results: readonly SqlResult[], view: View, briefly: boolean): void {
  const hasRows = ({ kind, replayed }: SqlResult) => kind === "query" || kind === "info" || replayed;
  const shown = briefly && results.some(hasRows) ? results.filter(hasRows) : results;
  const blocks = shown.map((result) => `> ${headline(result)}\n${sqlResultToText(result, Infinity, view)}`);
  const notes = foldNotes(results.flatMap((result) => (shown.includes(result) ? [] : result.notes)));
  if (notes.length > 0) blocks.unshift(notes.map((note) => `Note: ${printable(note)}`).join("\n"));
  process.stdout.write(`${blocks.join("\n\n")}\n`);
}

function printCsv(results: readonly SqlResult[], view: View, name: string): void {
  const lastOf = (wanted: SqlResult["kind"]) => results.findLast(({ kind }) => kind === wanted);
  const last = lastOf("query") ?? results.findLast(({ replayed }) => replayed) ?? lastOf("info");
  if (!last) throw new Error(`${name} has no SELECT, so there is nothing to write as CSV.`);
  const queries = results.filter(({ kind }) => kind === "query").length;
  if (queries > 1) progress(`writing the last of ${queries} queries; --json gives them all`);
  if (last.sinks.length > 1) progress(`writing the last of ${last.sinks.length} INSERTs; --json gives them all`);
  for (const [label, remark] of results.flatMap(remarksOf)) progress(`${label}: ${remark}`);
  for (const line of csvLines(last[view])) process.stdout.write(`${line}\n`);
}

function headline({ statement }: SqlResult): string {
  const line = printable(statement.slice(0, 1000).replace(/\s+/g, " "));
  return line.length > 100 ? `${line.slice(0, 99)}…` : line;
}
