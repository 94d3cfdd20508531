import { forwardsWhenIdle } from "../../plan/confluent.js";
import { checkInteger } from "../../text/checks.js";
import { numbers } from "../../tables/columns.js";
import type { Run } from "../../tables/run.js";
import { instant } from "../../text/words.js";
import { formatDuration } from "../../time/format.js";
import { show } from "../../time/show.js";
import type { Cause } from "./finding.js";
import { findingsOf } from "./findings.js";
import { describeLateFilter, hasFilteredLate } from "./late-filter.js";

/** A row of `run.records`, `run.late` or `run.dropped` will do. */
export interface RecordId {
  readonly partition: number;
  readonly offset: number;
  readonly source?: string;
}

type RecordRow = Required<RecordId> &
  Record<"eventTime" | "processingTime" | "outOfOrderness", number> & {
    watermark: number | null;
    late: boolean;
    dropped: boolean;
  };

export const MAKES_LATE: readonly Cause[] = [
  "timestamp-unit",
  "future-timestamp",
  "false-idleness",
  "watermark-after-source",
  "aggressive-strategy",
];

function rowOf({ records }: Run, which: RecordId | number): number {
  if (typeof which === "number") return checkInteger("explain.record", which, 0, records.numRows() - 1);
  const [partition, offset, source] = [
    numbers(records, "partition"),
    records.getter("offset"),
    records.getter("source"),
  ];
  for (let row = 0; row < partition.length; row++) {
    if (
      partition[row] === which?.partition &&
      offset(row) === which.offset &&
      (which.source ?? source(row)) === source(row)
    )
      return row;
  }
  throw new RangeError(
    `explain.record: no record was read at partition ${show(which?.partition)}, offset ${show(which?.offset)}. Pass a row of run.records, or its number.`,
  );
}

export function explainRecord(run: Run, which: RecordId | number): string {
  const { source, partition, offset, eventTime, processingTime, watermark, outOfOrderness, late, dropped } =
    run.records.object(rowOf(run, which)) as RecordRow;
  const head = `The record at partition ${partition}, offset ${offset} happened at ${instant(eventTime)} and was read at ${instant(processingTime)}.`;
  const isFiltered = dropped && hasFilteredLate(run, source);
  if (!late || watermark === null) {
    if (isFiltered) return `${head} It was late in the subtask that read it, and ${describeLateFilter(source)}.`;
    const margin =
      watermark === null
        ? "There was no watermark yet"
        : `It was ${formatDuration(eventTime - watermark)} ahead of the watermark`;
    return `${head} ${margin}, so it was not late${dropped ? ", but an operator further on discarded it" : ", and it was not dropped"}.`;
  }

  const closed = isFiltered
    ? `${describeLateFilter(source)}.`
    : "What it belonged to had already closed, so it was dropped.";
  const fate = dropped ? closed : "It was not dropped: no operator had closed what it belongs to.";
  const mover = forwardsWhenIdle(run.info)
    ? "other partitions, or the event time that an idle one forwarded,"
    : "other partitions";
  const { bound } = run.info.sources.find(({ name }) => name === source) ?? {};
  const own = outOfOrderness > (bound ?? 0);
  const why = own
    ? `Its own partition had already been ${formatDuration(outOfOrderness)} further in event time${bound == null ? "" : `, and the bound is ${formatDuration(bound)}`}.`
    : `It was within the bound in its own partition, so ${mover} moved the watermark past it.`;
  const finding = findingsOf(run, true).find(
    (one) =>
      MAKES_LATE.includes(one.cause) &&
      one.source === source &&
      one.from <= processingTime &&
      processingTime <= one.to &&
      (own || one.cause !== "aggressive-strategy") &&
      (!own || one.cause !== "false-idleness"),
  );
  return [
    head,
    `The watermark was at ${instant(watermark)}, so it was late by ${formatDuration(watermark - eventTime)}.`,
    fate,
    why,
    finding?.message ?? "",
  ]
    .join(" ")
    .trim();
}
