import { printable } from "../../lib/ground.js";
import { charts, type Analysis, type Fix, type Run } from "../../lib/index.js";
import { escapeMarkup, toStandaloneSvg } from "../../lib/internal.js";
import { packageVersion } from "../../kernel/package-root.js";
import { backfillFacts } from "./backfill.js";
import { chartsFor } from "./chart-list.js";
import { spellingsOf } from "./fix-code.js";
import { factsOf, partitionTable } from "./facts.js";
import { assumptionsOf, verdictText } from "./summary.js";

const CHART_WIDTH = 860;
const MAX_PARTITION_ROWS = 200;

const STYLE = `
:root { color-scheme: light dark; --paper: #fff; --ink: #1b1f24; --faint: #57606a; --rule: #d8dee4; --warn: #fff6e0; }
@media (prefers-color-scheme: dark) {
  :root { --paper: #14181d; --ink: #e6eaee; --faint: #9da7b1; --rule: #333b44; --warn: #33290f; }
}
body { max-width: ${CHART_WIDTH}px; margin: 2rem auto; padding: 0 1rem; font: 15px/1.5 system-ui, sans-serif;
  background: var(--paper); color: var(--ink); overflow-wrap: break-word; }
h1 { font-size: 1.6rem; line-height: 1.25; }
h2 { font-size: 1.15rem; margin: 2rem 0 0.5rem; }
dl { display: grid; grid-template-columns: max-content minmax(0, 1fr); gap: 0.3rem 1.5rem; }
dd { margin: 0; }
dt, footer, thead { color: var(--faint); }
.finding { padding: 0.1rem 1rem; margin: 1rem 0; border-left: 4px solid #e69f00; background: var(--warn); }
.finding h2 { margin-top: 0.75rem; }
.finding dd { font: 0.85rem/1.7 ui-monospace, monospace; white-space: pre-wrap; }
@media (max-width: 520px) { .finding dl { display: block; } }
.scrolls { overflow-x: auto; }
table { width: 100%; border-collapse: collapse; font-variant-numeric: tabular-nums; }
th, td { padding: 0.25rem 0.5rem; border-bottom: 1px solid var(--rule); text-align: right; white-space: nowrap; }
tr > :first-child { padding-left: 0; text-align: left; white-space: normal; }
figure { margin: 0; break-inside: avoid; }
figure > svg { display: block; max-width: 100%; height: auto; border-radius: 4px; }
footer { margin-top: 2rem; font-size: 0.85rem; }`;

const tag = (name: string, text: string) => `<${name}>${escapeMarkup(printable(text))}</${name}>`;

/** One page with no script, which its policy also forbids to load anything. */
export function reportHtml(title: string, analysis: Analysis, run: Run): string {
  const facts = factsOf(analysis).map(([label, text]) => tag("dt", label) + tag("dd", text));
  const figures = chartsFor(analysis).map(([name, question]) => {
    const { svg } = toStandaloneSvg(charts[name](run, { width: CHART_WIDTH }));
    return `${tag("h2", question)}<figure>${svg}</figure>`;
  });
  return [
    '<!doctype html>\n<html lang="en">\n<head>\n<meta charset="utf-8">',
    `<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; img-src data:">`,
    '<meta name="viewport" content="width=device-width, initial-scale=1">\n<link rel="icon" href="data:,">',
    tag("title", `Watermarks of ${title}`),
    `<style>${STYLE}\n</style>\n</head>\n<body>\n<main>`,
    tag("h1", `Watermarks of ${title}`),
    ...unsafeSection(analysis),
    ...analysis.findings.map(findingSection),
    ...(analysis.fixesNotTried ? [tag("p", analysis.fixesNotTried)] : []),
    `<dl>${facts.join("\n")}</dl>`,
    ...targetSection(analysis),
    ...backfillSection(analysis),
    ...partitionSection(analysis),
    ...figures,
    ...listSection("How the file was read", analysis.choices),
    ...listSection("What was assumed", assumptionsOf(analysis)),
    "</main>",
    tag("footer", `Written by Tidemark ${packageVersion()}. Times are UTC.`),
    "</body>\n</html>\n",
  ].join("\n");
}

function codeList(fix: Pick<Fix, "code"> | null): string {
  const lines = (code: string) => escapeMarkup(code.split("\n").map(printable).join("\n"));
  const code = spellingsOf(fix).map(([platform, text]) => `${tag("dt", platform)}<dd>${lines(text)}</dd>`);
  return code.length > 0 ? `<dl>${code.join("\n")}</dl>` : "";
}

function warningBox(heading: string, message: string, fix: Pick<Fix, "code"> | null): string {
  return `<section class="finding">${tag("h2", heading)}${tag("p", message)}${codeList(fix)}</section>`;
}

function findingSection({ cause, message, fix }: Analysis["findings"][number]): string {
  return warningBox(cause, message, fix);
}

function unsafeSection({ backfill }: Analysis): string[] {
  if (!backfill || backfill.safe) return [];
  return [warningBox("Not safe on a backfill", backfill.message, backfill.remedies[0] ?? null)];
}

function backfillSection({ backfill, backfillNotTried }: Analysis): string[] {
  const heading = tag("h2", "What will a backfill do?");
  if (!backfill) return [heading, tag("p", backfillNotTried ?? "")];
  const facts = backfillFacts(backfill).map(([label, text]) => tag("dt", label) + tag("dd", text));
  return [heading, ...(backfill.safe ? [tag("p", backfill.message)] : []), `<dl>${facts.join("\n")}</dl>`];
}

function targetSection({ targets }: Analysis): string[] {
  return listSection(
    "Is the target met?",
    targets.flatMap((verdict) => [verdictText(verdict), ...verdict.warnings]),
  );
}

function partitionSection(analysis: Analysis): string[] {
  const { rows, note } = partitionTable(analysis, MAX_PARTITION_ROWS);
  if (rows.length === 0) return [];
  const [head, ...body] = rows.map((row, i) => `<tr>${row.map((cell) => tag(i ? "td" : "th", cell)).join("")}</tr>`);
  return [
    tag("h2", "How out of order is each partition?"),
    `<div class="scrolls"><table><thead>${head}</thead><tbody>${body.join("\n")}</tbody></table></div>`,
    ...(note ? [tag("p", note)] : []),
  ];
}

function listSection(heading: string, items: readonly string[]): string[] {
  return items.length > 0 ? [tag("h2", heading), `<ul>${items.map((item) => tag("li", item)).join("\n")}</ul>`] : [];
}
