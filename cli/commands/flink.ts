import { printable } from "../../lib/ground.js";
import { toFlinkSql } from "../../lib/index.js";
import { comparisonOf, replayJob, type Replay } from "../../lib/internal.js";
import { readCapture, runOnFlink } from "../../lib/node/index.js";
import { captureOptionsOf, READ_FLAGS, REPLAY_FLAGS, replayOf } from "../analyze/settings.js";
import { parseArguments, printJson, progress, UsageError } from "../command.js";
import { cancellable } from "../flink/cancel.js";
import { comparisonText } from "../flink/comparison.js";
import * as histogram from "../flink/histogram.js";
import { durationOf } from "../values.js";

export const help = `Usage: tidemark flink FILE [--bound DURATION] [--window DURATION] [--gateway URL] [OPTIONS]

Prints a Flink SQL script that holds a file's records and a job over them. With --gateway, runs it on Flink
and prints the results beside Tidemark's prediction. The exit code is then 1 if they differ.
FILE is read as "tidemark analyze" reads it, with the same flags, such as --event-time and --partition.

The job
  --bound DURATION        How far out of order a record may be. Default 0, which is monotonous
  --window DURATION       Count records in tumbling windows of this size
  --key COLUMN            Count each key apart
  --idleness DURATION     Leave out a partition that has been silent this long. Default: the platform's
  --platform NAME         Whose defaults the prediction takes: flink (default), confluent,
                          confluent-2024 or confluent-2026
  --emit-on-event         Emit the watermark on every event. This is the default
  --emit-every DURATION   Emit it periodically

With several partitions or --emit-every, the script holds Tidemark's watermark, and Flink computes the rest.

Flink
  --gateway URL           The REST address of a SQL Gateway. There is no default
  --timeout DURATION      Cancel the job after this long, as Ctrl-C does. Default 10m
  --json                  Print { agrees, flink, predicted, windows, differences, assumptions } instead of the text

${histogram.help}`;

const OPTIONS = {
  ...READ_FLAGS,
  ...REPLAY_FLAGS,
  gateway: { type: "string" },
  timeout: { type: "string" },
  json: { type: "boolean" },
} as const;

export function main(args: string[]): Promise<number> {
  const own = args.includes("--") ? args.slice(0, args.indexOf("--")) : args;
  const command = own.some((arg) => /^--histogram(=|$)/.test(arg)) ? histogram.main : exportFile;
  return command(args);
}

async function exportFile(args: string[]): Promise<number> {
  const { values, positionals } = parseArguments(args, OPTIONS, ["FILE"]);
  const { gateway } = values;
  const needless = ["json", "timeout"].find((name) => name in values);
  if (gateway === undefined && needless) {
    throw new UsageError(`--${needless} is for a run on Flink. Add --gateway URL, or leave it out to get the script.`);
  }
  const replay = replayOf(values);
  checkExportable(replay);
  const { platform } = replay;
  const timeout = values.timeout === undefined ? undefined : durationOf("--timeout", values.timeout);
  const data = await readCapture(positionals[0], captureOptionsOf(values));
  for (const line of data.capture.choices) progress(printable(line));
  const key = values.key === undefined ? null : data.capture.key;
  const job = replayJob(data, { ...replay, key });
  if (gateway === undefined) {
    process.stdout.write(toFlinkSql(job, { platform }));
    return 0;
  }

  return cancellable(async (signal) => {
    progress("running on Flink");
    const result = await runOnFlink(job, { gateway, platform, timeout, signal });
    const windowed = replay.windowMs !== undefined;
    const comparison = comparisonOf(result, windowed);
    if (values.json) printJson(comparison);
    else process.stdout.write(comparisonText(comparison, windowed));
    return comparison.agrees ? 0 : 1;
  });
}

/** Refuses by the flag's name, and before any file is read. */
function checkExportable({ boundMs, allowedLatenessMs }: Replay): void {
  if (boundMs === null) {
    throw new UsageError("Apache Flink does not have Confluent's SOURCE_WATERMARK(). Give --bound.");
  }
  if (allowedLatenessMs) {
    throw new UsageError("--allowed-lateness does not exist in SQL's windows. Leave it out, or add it to --bound.");
  }
}
