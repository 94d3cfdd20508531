import { formatCount, formatDuration, percent, printable } from "../../lib/ground.js";
import type { BoundAdvice } from "../../lib/node/internal.js";
import { alignedLines } from "../terminal.js";

const CAVEAT = `This is an upper bound for the operator. The histogram holds each record against its own partition, but
the operator's watermark is the lowest of all the partitions' and is emitted only now and then, so a smaller bound may
do. It needs watermarks made per partition, and does not cover a partition that returns from being idle.`;

export const ON_A_BACKFILL = `A backfill was not tried, as a histogram does not show how partitions interleave. The bound holds on one if
watermarks are made in the source and there is no idle timeout. Otherwise a backfill can lose most of the records:
record the topic with "tidemark capture", and try the job with "tidemark analyze".`;

export function adviceText(result: BoundAdvice): string {
  const { bound, sqlBound, records, withoutEventTime, partitions } = result;
  const rows = [
    ["partition", "records", "out of order", "furthest behind", "late at most"],
    ...partitions.map((own) => [
      printable(String(own.partition)),
      formatCount(own.records),
      formatCount(own.outOfOrder),
      formatDuration(own.max),
      formatCount(own.late),
    ]),
  ];
  return [
    ...alignedLines(rows),
    "",
    `With a bound of ${formatDuration(bound)}, at most ${percent(result.lateFraction)} of ` +
      `${formatCount(records, "record")} are late. The target is ${percent(result.maxLate)}.`,
    `  DataStream  WatermarkStrategy.forBoundedOutOfOrderness(Duration.ofMillis(${bound}))`,
    `  Flink SQL   an interval of ${sqlBound} ms, as the same interval puts its watermark 1 ms higher`,
    "",
    CAVEAT,
    "",
    ON_A_BACKFILL,
    ...(withoutEventTime > 0 ? [`Left out, with no event time: ${formatCount(withoutEventTime, "record")}.`] : []),
    ...result.warnings,
  ].join("\n");
}
