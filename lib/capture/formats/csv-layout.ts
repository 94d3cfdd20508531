import { hasField } from "../../sql/formats/by-name.js";
import { namesARole } from "../roles.js";
import { looksLike } from "../times.js";
import { splitter } from "./csv-cells.js";

const DELIMITERS = ["\t", ";", ",", "|"];

export interface Layout {
  readonly delimiter: string;
  /** How many lines that are not blank come before the header, or with no header, before the data. */
  readonly preamble: number;
  readonly hasHeader: boolean;
  readonly width: number;
  /** For a file with no header, the columns of its table, if they are as many. */
  readonly positional?: readonly string[];
  /** Some programs leave out a row's last cells when they are empty. */
  readonly ragged: boolean;
}

/** Finds the delimiter and the header among a file's first lines, past any title. `columns` are a table's own. */
export function findLayout(lines: readonly string[], given?: string, columns?: readonly string[]): Layout {
  const stated = given ?? /^"?sep=(.)"?\s*$/i.exec(lines[0] ?? "")?.[1];
  const scored = (stated ? [stated] : DELIMITERS).map((delimiter) => {
    const rows = lines.map(splitter(delimiter));
    const named = columns && headerWith(rows, columns);
    // Where all cells are words and none names a column, no line stands out as a header.
    const areAlike = columns && rows.every((cells) => cells?.length === columns.length && cells.every(isWord));
    const header = named ?? (areAlike ? { at: 0, found: false } : findHeader(rows));
    const width = rows[header.at]?.length ?? 1;
    const body = rows.slice(header.at + 1);
    const fitting = body.filter((cells) => cells?.length === width).length;
    const short = body.filter((cells) => cells && cells.length < width && cells.length > width / 2).length;
    const layout = {
      delimiter,
      preamble: header.at,
      hasHeader: header.found,
      width,
      positional: !header.found && columns?.length === width ? columns : undefined,
      ragged: short >= 2 && short >= body.length / 20,
    };
    const hasTimes = rows.some((cells) => cells?.some((cell) => ["time", "epoch"].includes(looksLike(cell))));
    const score =
      (width > 1 ? 1 + (fitting + short / 2) / (body.length + 1) : 0.5) +
      Number(header.found || layout.positional !== undefined) * 2 +
      Number(hasTimes) +
      (named?.matches ?? 0);
    return { layout, score };
  });
  return scored.reduce((best, other) => (other.score > best.score ? other : best)).layout;
}

const isWord = (cell: string): boolean => looksLike(cell) === "other";

/** The line that names most of the columns. In a file that is all words, nothing else tells the header. */
function headerWith(rows: readonly (string[] | null)[], columns: readonly string[]) {
  const counts = rows.slice(0, 30).map((cells) => columns.filter((name) => hasField(cells ?? [], name)).length);
  const matches = Math.max(...counts);
  return matches > 0 ? { at: counts.indexOf(matches), found: true, matches } : undefined;
}

function findHeader(rows: readonly (string[] | null)[]): { at: number; found: boolean } {
  const filled = rows.map((cells) => cells?.filter(Boolean).length ?? 0);
  const usual = [...filled].sort((a, b) => a - b)[filled.length >> 1] ?? 0;
  const isWide = (at: number): boolean => filled[at] >= Math.max(1, Math.min(usual, 2), usual * 0.6);
  const hasValues = (at: number): boolean =>
    rows[at]?.some((cell) => looksLike(cell) !== "other" || cell.startsWith("{")) ?? false;
  const isComment = (at: number): boolean => /^(#\s|sep=)/.test(rows[at]?.[0] ?? "") && filled[at] < usual;

  const texts: number[] = [];
  let firstData = -1;
  for (let at = 0; at < rows.length; at++) {
    if (!isWide(at) || isComment(at)) continue;
    if (!hasValues(at)) texts.push(at);
    else if (texts.length > 0) break;
    // A title may hold a date, but a run of such lines is the data.
    else if (firstData < 0) firstData = at;
    else if (at - firstData >= 5) break;
  }
  if (texts.length === 0) return { at: Math.max(0, firstData), found: false };
  // Of several lines of words, the others are a title above the header or a faulty row below it.
  const rank = (at: number): number => (rows[at]?.some(namesARole) ? 1000 : 0) + filled[at];
  return { at: texts.reduce((best, at) => (rank(at) >= rank(best) ? at : best)), found: true };
}
