import { escapeMarkup } from "../charts/standalone-markup.js";
import type { SqlResult } from "../../sql/session/result.js";
import type { SqlRows } from "../../sql/session/result-rows.js";
import { printable, printableLines } from "../../text/printable.js";
import { findingLines } from "./findings.js";
import { NO_MATH, tableToHtml, tableToText, type Layout } from "./table.js";

/** DESCRIBE and SHOW are read whole. */
const MAX_LISTED_ROWS = 500;

type Remark = readonly [label: string, text: string];

/** By tag, not by class: a notebook may hold a second copy of the library. */
export function isSqlResult(value: unknown): value is SqlResult {
  return Object.prototype.toString.call(value) === "[object SqlResult]" && Object.hasOwn(value as object, "kind");
}

/** What stands under the rows. */
export function remarksOf(result: SqlResult): Remark[] {
  const { waiting, notes } = result;
  const remarks: Remark[] = [];
  // Until the clock has moved, nothing can be said to be stuck, and nobody expects an INSERT to have written.
  const hasRun = waiting !== null && result.run.info.end > result.run.info.start;
  if (waiting !== null && (hasRun || result.kind === "query")) remarks.push(["No rows yet", waiting]);
  if (hasRun) remarks.push(...findingLines(result.run, "sql"));
  return remarks.concat(notes.map((note) => ["Note", note]));
}

function layoutOf(kind: SqlResult["kind"], { columns }: SqlRows, maxRows?: number): [number | undefined, Layout] {
  return kind === "info"
    ? [maxRows ?? MAX_LISTED_ROWS, { prose: true }]
    : [maxRows, { types: columns.map(({ type }) => type) }];
}

/** What stands above the remarks: a word, or rows, which for a replayed INSERT have their table's name. */
function partsOf(result: SqlResult): { heading?: string; rows?: SqlRows }[] {
  if (result.kind === "ok") return [{ heading: "OK" }];
  if (result.kind !== "insert") return [{ rows: result }];
  if (!result.replayed) return [{ heading: "INSERT submitted." }];
  return result.sinks.map((sink) => ({ heading: `Written to ${printable(sink.name)}:`, rows: sink }));
}

export function sqlResultToHtml(result: SqlResult, maxRows?: number): string {
  const parts = partsOf(result).map(
    ({ heading = "", rows }) =>
      escapeMarkup(heading) + (rows ? tableToHtml(rows.table, ...layoutOf(result.kind, rows, maxRows)) : ""),
  );
  const remarks = remarksOf(result).map(
    ([label, text]) =>
      `<p style="margin:0.4em 0;white-space:pre-wrap"><b>${label}:</b> ${escapeMarkup(printableLines(text))}</p>`,
  );
  return `<div ${NO_MATH}>${parts.join("")}${remarks.join("")}</div>`;
}

export function sqlResultToText(result: SqlResult, maxRows?: number, view: "table" | "changelog" = "table"): string {
  const lines = partsOf(result).flatMap(({ heading, rows }) => {
    if (!rows) return [heading];
    const [shown, layout] = layoutOf(result.kind, rows, maxRows);
    const text = tableToText(rows[view], shown, view === "table" || result.kind === "info" ? layout : {});
    return heading === undefined ? [text] : [heading, text];
  });
  return [...lines, ...remarksOf(result).map(([label, text]) => `${label}: ${printableLines(text)}`)].join("\n");
}
