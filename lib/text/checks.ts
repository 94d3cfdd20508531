import { formatCount } from "./words.js";
import { show } from "../time/show.js";

/** Refuses an option that does not exist, so that a typo is never silently ignored. */
export function checkOptions(where: string, options: unknown, known: readonly string[]): void {
  if (typeof options !== "object" || options === null || Array.isArray(options)) {
    throw new TypeError(`${where}: ${show(options)} is not an options object. Write { ${known[0]}: ... }.`);
  }
  for (const name of Object.keys(options)) checkName(where, "option", name, known);
}

/** Refuses a name that is not one of `known`, and suggests the nearest. */
export function checkName(where: string, what: string, name: unknown, known: readonly string[]): void {
  if (typeof name === "string" && known.includes(name)) return;
  const near = typeof name === "string" ? nearest(name, known) : undefined;
  const listed = known.slice(0, 30).map(show).join(", ") + (known.length > 30 ? ", ..." : "");
  const suggestion = near === undefined ? "" : ` Did you mean ${show(near)}?`;
  throw new RangeError(`${where}: there is no ${what} ${show(name)}.${suggestion} Choose from ${listed || "none"}.`);
}

export function checkInteger(where: string, value: unknown, min: number, max: number): number {
  if (typeof value === "number" && Number.isInteger(value) && value >= min && value <= max) return value;
  const range = `${formatCount(min)} to ${formatCount(max)}`;
  throw new RangeError(`${where}: ${show(value)} is out of range. Give a whole number from ${range}.`);
}

export function checkNumber(where: string, value: unknown, rule: string, holds: (value: number) => boolean): number {
  if (typeof value === "number" && holds(value)) return value;
  throw new RangeError(`${where}: ${show(value)} is out of range. Give ${rule}.`);
}

export function checkBoolean(where: string, value: unknown): boolean {
  if (typeof value === "boolean") return value;
  throw new TypeError(`${where}: ${show(value)} is not true or false.`);
}

export function checkFunction(where: string, value: unknown, example: string): void {
  if (typeof value !== "function") throw new TypeError(`${where}: ${show(value)} is not a function. Write ${example}.`);
}

/** The candidate a few keystrokes away from `name`, if there is one. */
export function nearest(name: string, candidates: readonly string[]): string | undefined {
  let best: string | undefined;
  let bestDistance = Math.max(2, Math.floor(name.length / 3)) + 1;
  for (const candidate of candidates) {
    if (Math.abs(candidate.length - name.length) >= bestDistance) continue;
    // Of two candidates equally far, the one of the same length is the likelier.
    const distance =
      editDistance(name.toLowerCase(), candidate.toLowerCase()) + (candidate.length === name.length ? 0 : 0.1);
    if (distance < bestDistance && distance < name.length) [best, bestDistance] = [candidate, distance];
  }
  return best;
}

/** Swapping two neighbouring letters counts as one edit. */
function editDistance(a: string, b: string): number {
  const rows = [Array.from({ length: b.length + 1 }, (_, j) => j)];
  for (let i = 0; i < a.length; i++) {
    const row = [i + 1];
    for (let j = 0; j < b.length; j++) {
      const swap = i > 0 && j > 0 && a[i] === b[j - 1] && a[i - 1] === b[j] ? rows[i - 1][j - 1] + 1 : Infinity;
      row.push(Math.min(row[j] + 1, rows[i][j + 1] + 1, rows[i][j] + (a[i] === b[j] ? 0 : 1), swap));
    }
    rows.push(row);
  }
  return rows[a.length][b.length];
}
