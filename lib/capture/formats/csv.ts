import { show } from "../../time/show.js";
import type { CellSink, LineReader } from "../format.js";
import { checkColumnCount, MAX_ROW_LENGTH } from "../limits.js";
import { findCells, splitter } from "./csv-cells.js";
import type { Layout } from "./csv-layout.js";

/** A quoted cell may hold this many line breaks. Past that, its quote was a stray. */
const MAX_CELL_LINES = 1000;

export function openCsv(sink: CellSink, layout: Layout): LineReader {
  const { delimiter, preamble, hasHeader, width, ragged, positional } = layout;
  const split = splitter(delimiter);
  let toSkip = preamble;
  let header: string[] | undefined;
  let names = hasHeader ? undefined : namesFrom(positional ?? new Array<string>(width).fill(""));
  let bounds = new Int32Array(2 * width);
  /** The lines of a record whose quoted cell has not closed yet. */
  let open: { text: string; number: number }[] = [];
  let openLength = 0;

  sink.declare({ untyped: true });
  if (![",", "\t"].includes(delimiter)) sink.declare({ note: `Cells are separated by ${show(delimiter)}.` });
  if (positional) sink.declare({ note: "There is no header, so the cells go to the table's columns in order." });
  else if (!hasHeader)
    sink.declare({ note: "There is no header, so the columns are called column1, column2 and so on." });

  const record = (cells: string[], number: number): void => {
    if (!names) {
      while (cells.length > 1 && cells.at(-1) === "") cells.pop();
      names = namesFrom((header = cells));
      bounds = new Int32Array(2 * names.length);
      if (preamble > 0) sink.declare({ note: `The header is on line ${number}; what is above it is left out.` });
      return;
    }
    while (cells.length > names.length && cells.at(-1) === "") cells.pop();
    if (cells.every((cell) => cell === "") || header?.every((name, i) => cells[i] === name)) return;
    if (cells.length > names.length || (cells.length < names.length && !(ragged && cells.length > width / 2))) {
      if (!cells[0].startsWith("#"))
        sink.bad(`The header has ${names.length} cells, and this row has ${cells.length}.`, number);
      return;
    }
    for (let i = 0, at = 0; i < names.length; i++) {
      bounds[2 * i] = at;
      bounds[2 * i + 1] = at += cells.at(i)?.length ?? 0;
    }
    sink.cells(names, cells.join(""), bounds, number);
  };

  /** Whether the cells that were found are neither all empty nor the header again, as far as a glance shows. */
  const isData = (text: string): boolean => {
    for (let i = 0; 2 * i < bounds.length; i++) {
      const length = bounds[2 * i + 1] - bounds[2 * i];
      if (length > 0) return length !== header?.[i].length || !text.startsWith(header[i], bounds[2 * i]);
    }
    return false;
  };

  const giveUp = (): void => {
    const [first, ...rest] = open;
    [open, openLength] = [[], 0];
    sink.bad("A quote opens here and never closes.", first.number);
    for (const { text, number } of rest) line(text, number);
  };

  const line = (text: string, number: number): void => {
    if (open.length === 0) {
      if (names && toSkip === 0 && findCells(text, delimiter, bounds) && isData(text))
        return sink.cells(names, text, bounds, number);
      if (text.trim() === "" || (toSkip > 0 && toSkip--)) return;
      const cells = split(text);
      if (cells) return record(cells, number);
    }
    open.push({ text, number });
    openLength += text.length;
    const cells = open.length > 1 && text.includes('"') ? split(open.map((one) => one.text).join("\n")) : null;
    // A later quote that closes a stray one would swallow the rows between, and seldom leaves the right number of cells.
    if (cells && (!names || cells.length === names.length || cells.length === width || ragged)) {
      record(cells, open[0].number);
      [open, openLength] = [[], 0];
    } else if (cells || open.length > MAX_CELL_LINES || openLength > MAX_ROW_LENGTH) giveUp();
  };

  return {
    line,
    end() {
      while (open.length > 0) giveUp();
    },
  };
}

function namesFrom(cells: readonly string[]): string[] {
  checkColumnCount(cells.length);
  const taken = new Set<string>();
  return cells.map((cell, i) => {
    const base = cell.replace(/^#\s*(?=\S)/, "") || `column${i + 1}`;
    let name = base;
    for (let copy = 2; taken.has(name); copy++) name = `${base}_${copy}`;
    taken.add(name);
    return name;
  });
}
