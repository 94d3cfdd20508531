import { formatCount } from "../../lib/ground.js";
import type { Analysis } from "../../lib/index.js";
import { about, formatBytes, span } from "../../lib/internal.js";

type Backfill = NonNullable<Analysis["backfill"]>;

/** The ranges as labelled lines, which the terminal and the report share. */
export function backfillFacts({
  runs,
  records,
  late,
  dropped,
  peakLag,
  catchUp,
  peakStateBytes,
}: Backfill): [string, string][] {
  const hasState = peakStateBytes.max > 0;
  const facts: ([string, string] | false)[] = [
    ["Tried", `${formatCount(runs.length, "way")} of reading ${formatCount(records, "record")}`],
    ["Late", span(late.min, late.max)],
    hasState && ["Dropped", span(dropped.min, dropped.max)],
    peakLag.max > 0 && ["Peak lag", span(peakLag.min, peakLag.max, about)],
    ["Catching up", span(catchUp.min, catchUp.max, about)],
    hasState && ["Peak state", span(peakStateBytes.min, peakStateBytes.max, formatBytes)],
  ];
  return facts.filter((fact) => fact !== false);
}
