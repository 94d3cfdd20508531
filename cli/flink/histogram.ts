import { printable, show } from "../../lib/ground.js";
import { readBytes } from "../../lib/node/files.js";
import { adviseBound, loadHistogram, type Scan } from "../../lib/node/internal.js";
import { parseArguments, printJson, progress, UsageError } from "../command.js";
import { decodeText } from "../sql/decode.js";
import { durationOf, shareOf } from "../values.js";
import { adviceText, ON_A_BACKFILL } from "./advice.js";
import { cancellable } from "./cancel.js";

export const help = `Usage: tidemark flink --histogram --gateway URL (--ddl FILE | --table NAME) --event-time COLUMN

Has Flink measure how out of order each partition of a table is, in one batch job, and chooses a bound from that.
No record leaves the cluster. Ctrl-C cancels the job.

  --gateway URL         The SQL Gateway's REST endpoint, like http://HOST:8083
  --ddl FILE            SQL that declares the table; - for standard input
  --table NAME          The table or view (default: the only one that FILE creates)
  --event-time COLUMN   A TIMESTAMP, a TIMESTAMP_LTZ or a BIGINT of epoch milliseconds
  --partition COLUMN    (default: partition)
  --offset COLUMN       The order within a partition (default: offset)
  --option KEY=VALUE    A connector option for this scan, like scan.bounded.mode=latest-offset; repeatable
  --max-late SHARE      The share of the records that may be late (default: 0.1%)
  --digits N            Round out-of-orderness up to N significant digits, from 1 to 15 (default: 3)
  --timeout DURATION    Cancel the job after this long (default: 1h)
  --json                Print the result, with the histogram, as JSON`;

const TEXT = { type: "string" } as const;
const FLAGS = {
  histogram: { type: "boolean" },
  gateway: TEXT,
  ddl: TEXT,
  table: TEXT,
  "event-time": TEXT,
  partition: { ...TEXT, default: "partition" },
  offset: { ...TEXT, default: "offset" },
  option: { ...TEXT, multiple: true },
  "max-late": { ...TEXT, default: "0.1%" },
  digits: { ...TEXT, default: "3" },
  timeout: { ...TEXT, default: "1h" },
  json: { type: "boolean" },
} as const;
type Values = ReturnType<typeof parseArguments<typeof FLAGS>>["values"];

const MAX_DDL_BYTES = 1_000_000;

export async function main(args: string[]): Promise<number> {
  const { values } = parseArguments(args, FLAGS);
  const { gateway } = values;
  if (!gateway) throw new UsageError("--gateway is missing. Give the SQL Gateway's address.");
  const maxLate = shareOf("--max-late", values["max-late"]);
  const timeoutMs = durationOf("--timeout", values.timeout);
  const scan = await scanOf(values);
  const { histogramOnGateway } = await loadHistogram();

  return cancellable(async (signal) => {
    progress(`Flink is scanning ${printable(scan.table)}.`);
    const buckets = await histogramOnGateway(gateway, scan, { signal, timeoutMs });
    const result = adviseBound(buckets, maxLate);
    if (values.json) printJson({ ...result, backfillNotTried: ON_A_BACKFILL.replaceAll("\n", " ") });
    else console.log(adviceText(result));
    return 0;
  });
}

async function scanOf(values: Values): Promise<Scan> {
  const { ddl, partition, offset, "event-time": eventTime } = values;
  if (!ddl && !values.table) throw new UsageError("Give the table, with --ddl FILE or --table NAME.");
  if (!eventTime) throw new UsageError("--event-time is missing. Give the name of the event-time column.");
  if (!/^([1-9]|1[0-5])$/.test(values.digits)) {
    throw new UsageError(`--digits must be a whole number from 1 to 15, not ${show(values.digits)}.`);
  }
  const options = (values.option ?? []).map((option): [string, string] => {
    const at = option.indexOf("=");
    if (at < 1) throw new UsageError("--option must be like KEY=VALUE.");
    return [option.slice(0, at), option.slice(at + 1)];
  });
  const { readDdl } = await loadHistogram();
  const { statements, tables } = readDdl(ddl ? decodeText(await readBytes(ddl, MAX_DDL_BYTES), ddl) : "");
  if (!values.table && tables.length !== 1) {
    throw new UsageError(`${ddl} creates ${tables.length} tables. Name the one to scan with --table.`);
  }
  const table = values.table || tables[0];
  return { statements, table, eventTime, partition, offset, options, digits: Number(values.digits) };
}
