import { formatCount, percent } from "../../lib/ground.js";
import type { Analysis } from "../../lib/index.js";
import { about, formatBytes, span } from "../../lib/internal.js";

type Backfill = NonNullable<Analysis["backfill"]>;

/** The ranges as labelled lines, which the terminal and the report share. */
export function backfillFacts(backfill: Backfill): [string, string][] {
  const { runs, records, late, dropped, peakLag, catchUp, peakStateBytes, safe, measure, worstFraction } = backfill;
  const isWorseBeyond = !safe && backfill[measure].max / records < worstFraction;
  const hasState = peakStateBytes.max > 0;
  const facts: ([string, string] | false)[] = [
    ["Tried", `${formatCount(runs.length, "way")} of reading ${formatCount(records, "record")}`],
    ["Late", span(late.min, late.max)],
    hasState && ["Dropped", span(dropped.min, dropped.max)],
    peakLag.max > 0 && ["Peak lag", span(peakLag.min, peakLag.max, about)],
    ["Catching up", span(catchUp.min, catchUp.max, about)],
    hasState && ["Peak state", span(peakStateBytes.min, peakStateBytes.max, formatBytes)],
    isWorseBeyond && ["At worst", `${percent(worstFraction, 2)} ${measure}, in a longer topic or a slower job`],
  ];
  return facts.filter((fact) => fact !== false);
}
