import { jsonText } from "../../text/json.js";
import { MAX_INTERVAL_LITERAL_MS, sqlInterval } from "../../text/sql-interval.js";
import { formatDuration } from "../../time/format.js";
import { DAY_MS } from "../../time/units.js";
import { refusal } from "./shape.js";

/** Flink compiles a literal into a Java constant, which holds 64 kB, and SUBSTRING walks it from its start. */
const CELLS_PER_LITERAL = 250;
const MAX_QUOTED = 100;

/**
 * An expression that gives `cells[n]`, for the column `n`. A blank cell is NULL. The cells are padded to one width
 * and cut into literals of one length, since Calcite would otherwise cast each literal for every row.
 */
function cellAt(cells: readonly string[], type: string): string {
  const width = cells.reduce((widest, cell) => Math.max(widest, cell.length), 1) + 1;
  const size = Math.min(CELLS_PER_LITERAL, cells.length);
  const literals: string[] = [];
  for (let from = 0; from < cells.length; from += size) {
    const text = cells.slice(from, from + size).map((cell) => cell.padStart(width));
    literals.push(`    '${text.join("").padEnd(size * width)}'`);
  }
  const literal = `ARRAY[\n${literals.join(",\n")}\n  ][n / ${size} + 1]`;
  return `TRY_CAST(TRIM(SUBSTRING(${literal} FROM MOD(n, ${size}) * ${width} + 1 FOR ${width})) AS ${type})`;
}

export function numberAt(values: readonly (number | null)[], type: "INT" | "BIGINT" | "DOUBLE"): string {
  return cellAt(
    values.map((value) => (value === null ? "" : String(value))),
    type,
  );
}

/** Epoch milliseconds are written as their distance from the earliest, which is shorter. */
export function timeAt(times: readonly (number | null)[]): string {
  const earliest = times.reduce<number>((lowest, time) => Math.min(lowest, time ?? Infinity), Infinity);
  const base = earliest === Infinity ? 0 : earliest;
  const distances = times.map((time) => (time === null ? null : time - base));
  return `TO_TIMESTAMP_LTZ(${base} + ${numberAt(distances, "BIGINT")}, 3)`;
}

/** A window takes only a literal, so the export refuses what is too long for one. */
export function interval(ms: number): string {
  if (Math.abs(ms) <= MAX_INTERVAL_LITERAL_MS) return sqlInterval(ms);
  const days = Math.floor(MAX_INTERVAL_LITERAL_MS / DAY_MS);
  throw refusal(`${formatDuration(ms)} is past the ${days} days of an INTERVAL`, "Give a shorter time.");
}

/** A user's value, for a comment: JSON with nothing that ends a line, a quote or a statement. */
export function quoted(value: unknown): string {
  const text = jsonText(value ?? null);
  const spell = (character: string) => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;
  return (text.length > MAX_QUOTED ? `${text.slice(0, MAX_QUOTED)}...` : text).replace(/[^ -~]|[;'`]/g, spell);
}
