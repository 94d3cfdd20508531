// The lines of a summary that say how a run was read, and what each restart did.
import { numbers } from "../../tables/columns.js";
import { isKept } from "../../tables/kept.js";
import type { ReadingInfo, Run } from "../../tables/run.js";
import { briefDuration, formatCount, listed } from "../../text/words.js";
import { operatorWatermark, uptimesOf, type Watermark } from "../charts/watermark-history.js";
import type { Range } from "../charts/view.js";
import { describeRestart, elapsedSince, type Clock } from "../history.js";

type Fact = readonly [label: string, text: string];

const MOST_RESTARTS = 10;
const MOST_DISCOVERIES = 3;
const KINDS: Record<ReadingInfo["kind"], string> = {
  live: "live",
  backlog: "from a backlog",
  backfill: "as a backfill, with every record in the topic before the job starts",
};

export function readingFacts(run: Run): Fact[] {
  const { sources } = run.info;
  return sources.flatMap(({ name, reading }): Fact[] => {
    if (!reading) return [];
    const text = describeReading(reading, elapsedSince(run.info.start));
    return [["Read", sources.length > 1 ? `${name}: ${text}` : text]];
  });
}

function describeReading(reading: ReadingInfo, clock: Clock): string {
  const { kind, throughput, fetchSize, fetchEstimated, backPressuredMs, bounded, discovered = [] } = reading;
  const parts = [KINDS[kind]];
  if (throughput) parts.push(`up to ${formatCount(throughput, "record")} a second for each subtask`);
  if (fetchSize) parts.push(`fetches of ${fetchEstimated ? "an estimated " : ""}${formatCount(fetchSize, "record")}`);
  if (backPressuredMs) parts.push(`back-pressured for ${briefDuration(backPressuredMs)}`);
  if (bounded) parts.push("each partition finishes after its last record");
  const found = discovered.map(
    ({ partition, at }) =>
      `partition ${partition} ${at === null ? "was never discovered" : `was discovered at ${clock(at)}`}`,
  );
  if (found.length > 0) parts.push(listed(found, MOST_DISCOVERIES));
  return parts.join("; ");
}

/** What follows a restart is put down to it, until the next one. */
export function restartFacts(run: Run): Fact[] {
  const { restarts = [] } = run.info;
  if (restarts.length === 0) return [];
  const watermark = operatorWatermark(run);
  const uptimes = uptimesOf(run);
  const facts = restarts.slice(0, MOST_RESTARTS).map((restart, i): Fact => {
    const uptime = uptimes[i + 1];
    const what = describeRestart(restart, run.info, elapsedSince(run.info.start));
    if (restart.resumedAt > run.info.end) return ["Restart", `${what}; still down when the run ends`];
    const again = countFiredAgain(run, [restart.resumedAt, restarts[i + 1]?.resumedAt ?? Infinity]);
    const effects = [describeWait(watermark, uptime), again > 0 && `${formatCount(again, "window")} fired again`];
    return ["Restart", [what, ...effects.filter(Boolean)].join("; ")];
  });
  const more = restarts.length - MOST_RESTARTS;
  if (more > 0) facts.push(["Restart", `${formatCount(more)} more, in run.info.restarts`]);
  return facts;
}

function describeWait({ gaps }: Watermark, [wokeAt, stoppedAt]: Range): string | undefined {
  if (wokeAt === stoppedAt) return "stopped again as it woke";
  const gap = gaps.find(([from]) => from === wokeAt);
  if (!gap) return undefined;
  if (gap[1] === Infinity) return "no watermark since";
  if (gap[1] === stoppedAt) return "no watermark before the next restart";
  return `the first watermark came ${briefDuration(gap[1] - wokeAt)} after it woke`;
}

function countFiredAgain(run: Run, [from, to]: Range): number {
  if (!isKept(run, "windows") || run.windows.numRows() === 0) return 0;
  const firedAt = numbers(run.windows, "firedAt");
  const firing = run.windows.getter("firing");
  let count = 0;
  for (let row = 0; row < firedAt.length; row++) {
    if (firedAt[row] >= from && firedAt[row] < to && firing(row) === "again") count++;
  }
  return count;
}
