import { formatCount, formatDuration, percent, printable } from "../../lib/ground.js";
import type { Analysis, Fix } from "../../lib/index.js";
import { alignedLines } from "../terminal.js";
import { backfillFacts } from "./backfill.js";
import { spellingsOf } from "./fix-code.js";
import { factsOf, partitionTable, type Fact } from "./facts.js";

const MAX_PRINTED_PARTITIONS = 16;

function codeLines(fix: Pick<Fix, "code"> | null): string[] {
  const spellings = spellingsOf(fix);
  const width = Math.max(...spellings.map(([platform]) => platform.length));
  return spellings.flatMap(([platform, text]) =>
    text.split("\n").map((line, i) => `  ${(i ? "" : platform).padEnd(width)}  ${line}`),
  );
}

function findingLines({ cause, message, fix }: Analysis["findings"][number]): string[] {
  return [`${cause}: ${message}`, ...codeLines(fix)].map(printable);
}

function factLines(facts: readonly Fact[]): string[] {
  const labelWidth = Math.max(...facts.map(([label]) => label.length));
  return facts.map(([label, text]) => `${label.padEnd(labelWidth)}  ${text}`);
}

/** Of the remedies, the first is the one to prefer. */
function backfillLines({ backfill, backfillNotTried, kind }: Analysis): string[] {
  if (!backfill) return kind === "capture" && backfillNotTried ? [printable(backfillNotTried)] : [];
  const facts = factLines(backfillFacts(backfill)).map((line) => `  ${line}`);
  return [backfill.message, ...codeLines(backfill.remedies[0] ?? null), ...facts].map(printable);
}

/** What the replay assumed, and then what the backfill did. */
export function assumptionsOf({ assumptions, backfill }: Analysis): string[] {
  return [...new Set([...assumptions, ...(backfill?.assumptions ?? [])])];
}

export function summaryText(analysis: Analysis): string {
  const { rows, note } = partitionTable(analysis, MAX_PRINTED_PARTITIONS);
  const blocks = [
    factLines(factsOf(analysis)),
    [...alignedLines(rows, 1), ...(note ? [note] : [])],
    ...analysis.findings.map(findingLines),
    analysis.fixesNotTried ? [analysis.fixesNotTried] : [],
    backfillLines(analysis),
  ];
  return `${blocks.flatMap((lines) => (lines.length > 0 ? [lines.join("\n")] : [])).join("\n\n")}\n${verdictsText(analysis)}`;
}

export function verdictText({
  measure,
  max,
  count,
  fraction,
  met,
  smallestBound,
}: Analysis["targets"][number]): string {
  const found =
    fraction === null
      ? "No record was read under a watermark, so the setting was not put to the test."
      : `Found ${formatCount(count)} (${percent(fraction)})${!met && fraction <= max ? ", but a longer or slower backfill misses it" : ""}.`;
  const advice = smallestBound === null ? "" : ` The smallest bound that meets it is ${formatDuration(smallestBound)}.`;
  return `Target ${met ? "met" : "missed"}: at most ${percent(max)} ${measure}. ${found}${advice}`;
}

function verdictsText({ targets }: Analysis): string {
  const lines = targets.flatMap((verdict) => [
    verdictText(verdict),
    ...verdict.warnings.map((text) => `  ${printable(text)}`),
  ]);
  return lines.length > 0 ? `\n${lines.join("\n")}\n` : "";
}
