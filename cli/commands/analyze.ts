import { basename } from "node:path";
import { printable } from "../../lib/ground.js";
import { analysisOf, checkInput, subjectOf } from "../../lib/internal.js";
import { canBeReadAgain, writeAtomically } from "../../lib/node/files.js";
import { saveRun } from "../../lib/node/index.js";
import { checkDestinations, pathFromNotebook } from "../analyze/destinations.js";
import { checkUnedited } from "../analyze/notebook-edits.js";
import { notebookText } from "../analyze/notebook.js";
import { open } from "../analyze/open.js";
import {
  ANALYSIS_FLAGS,
  analysisSettingsOf,
  JOB_FLAGS,
  OBSERVED_FLAGS,
  READ_FLAGS,
  REPLAY_FLAGS,
} from "../analyze/settings.js";
import { assumptionsOf, summaryText } from "../analyze/summary.js";
import { asUsage, parseArguments, printJson, progress, UsageError } from "../command.js";

export const help = `Usage: tidemark analyze FILE [--bound DURATION] [--json] [OPTIONS]

Says how out of order a file's records are, and what a watermark would do with them.
FILE is CSV, TSV, JSON, JSON Lines, Parquet, Arrow, a Kafka dump or capture, watermarks observed in Flink,
or the folder of a saved run. A file may be gzipped, or - for standard input.

Reading. What is left out is detected, and the choice is printed.
  --event-time COLUMN     When a record happened. Dots reach into JSON: value.created_at
  --arrival-time COLUMN   When it was appended, or none
  --partition COLUMN      Its partition, or none to read the file as one
  --key COLUMN            Its Kafka key, or none
  --offset COLUMN         Its Kafka offset, or none
  --partitions N          How many partitions there are, empty ones included
  --time-unit UNIT        Of times that are numbers: s, ms, us or ns
  --date-order ORDER      day-first or month-first
  --time-zone ZONE        Of times that name none. Default UTC
  --format NAME           Such as csv, parquet or observed
  --encoding NAME         Such as utf-8 or windows-1252
  --delimiter CHARACTER   Between fields; tab for a tab
  --skip-bad-rows         Count rows that cannot be read, instead of stopping at the first
  --name NAME             What to call the source

The job
  --bound DURATION        How far out of order a record may be. Default 0, which is monotonous;
                          on Confluent, the default is SOURCE_WATERMARK()
  --idleness DURATION     Leave out a partition that has been silent this long. Default: the platform's
  --window DURATION       Count records in tumbling windows of this size
  --allowed-lateness D    Keep a window open this long after it fires. Default 0
  --platform NAME         flink (default), confluent-2024, confluent-2026, or confluent for the rules
                          in force when the capture starts
  --emit-on-event         Emit the watermark on every event. This is the default, but for a backfill
  --emit-every DURATION   Emit it periodically, as Flink does every 200ms
  --parallelism N         Source subtasks. Default 1
  --alignment DRIFT       Pause a partition that gets this far ahead of the slowest
  --after-source          Assign watermarks after the source, as assignTimestampsAndWatermarks does

A backfill. By default the file is replayed live, and then tried as a backfill at several paces.
  --backfill              Replay it as a backfill, and hold it to the targets at every pace
  --no-backfill           Try none
  --throughput N          Records a second that a subtask reads. A backfill tries 15,000 to 190,000
  --fetch-size N          Records in a fetch of one partition. A backfill takes 1 MiB of them
  --back-pressure         The pace is set downstream, so idle timeouts stand still. A backfill tries both

Watermarks observed in Flink. These also take --event-time, --partition, --time-zone and --name.
  --watermark COLUMN      The column of a query's result that holds CURRENT_WATERMARK()
  --processing-time COL   The one that holds the clock, or none
  --operator NAME         Which of several operators in a Prometheus result

Targets, for CI. If one is missed, the exit code is 1.
  --max-late SHARE        The most records that may be late, such as 0.1% or 0.001
  --max-dropped SHARE     The most that --window may drop

Results
  --json                  Print { records, partitions, late, findings, backfill, ... } instead of the text
  --try-fixes             Try each finding's fixes even above 500,000 records, at a replay for each
  --html FILE             Write a report with charts, as one file
  --notebook FILE         Write a notebook that repeats the analysis
  --save FOLDER           Save the run's tables, as Parquet files`;

const OPTIONS = {
  ...READ_FLAGS,
  ...REPLAY_FLAGS,
  ...JOB_FLAGS,
  ...OBSERVED_FLAGS,
  ...ANALYSIS_FLAGS,
  json: { type: "boolean" },
  html: { type: "string" },
  notebook: { type: "string" },
  save: { type: "string" },
} as const;

export async function main(args: string[]): Promise<number> {
  const { values, positionals } = parseArguments(args, OPTIONS, ["FILE"]);
  const [file] = positionals;
  const { html, notebook, save } = values;
  const settings = analysisSettingsOf(values);
  checkDestinations(file, { save, html, notebook });
  const again = canBeReadAgain(file);
  if (notebook) checkUnedited(notebook);
  if (notebook && !again && !save) {
    throw new UsageError("A notebook cannot read a pipe again. Add --save FOLDER, or put the data in a file first.");
  }

  const { input, origin } = await open(file, values);
  asUsage(() => checkInput(input, settings));
  const subject = subjectOf(input, settings, file);
  const analysis = analysisOf(subject, settings);
  const { version, ...results } = analysis;
  for (const line of [...analysis.choices, ...assumptionsOf(analysis)]) progress(printable(line));
  if (values.json) printJson({ version, file, ...results });
  else process.stdout.write(summaryText(analysis));

  const wrote = (path: string) => progress(`wrote ${printable(path)}`);
  if (save) {
    await saveRun(subject.run, save);
    wrote(save);
  }
  if (html) {
    // Plot is slow to load, and only the report draws.
    const { reportHtml } = await import("../analyze/report.js");
    writeAtomically(html, reportHtml(file === "-" ? "standard input" : basename(file), analysis, subject.run));
    wrote(html);
  }
  if (notebook) {
    const path = pathFromNotebook(notebook, again ? file : save!);
    checkUnedited(notebook);
    writeAtomically(notebook, notebookText(path, again ? origin : { reader: "loadRun" }, settings, analysis));
    wrote(notebook);
  }
  return analysis.targets.every(({ met }) => met) ? 0 : 1;
}
