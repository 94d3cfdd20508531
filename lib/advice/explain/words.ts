import { jsonText } from "../../text/json.js";
import { formatCount, instant } from "../../text/words.js";
import { show } from "../../time/show.js";

export function keyText(key: unknown): string {
  if (typeof key === "string") return key;
  return typeof key === "object" ? jsonText(key) : show(key);
}

/** What follows "the window". */
export function boundsText({ start, key }: { start: number; key?: unknown }): string {
  return `from ${instant(start)}${key == null ? "" : ` of key ${keyText(key)}`}`;
}

/** "1 record is", "2 records are". */
export function countIs(amount: number, noun: string): string {
  return `${formatCount(amount, noun)} ${amount === 1 ? "is" : "are"}`;
}

const ROUND_MS = [0, 50, 100, 200, 500, 1e3, 2e3, 5e3, 1e4, 15e3, 18e4, 3e5, 6e5, 9e5, 18e5];

/** The next duration that someone would type. */
export function roundUp(ms: number): number {
  if (ms > 15_000 && ms <= 120_000) return Math.ceil(ms / 5000) * 5000;
  return ROUND_MS.find((round) => round >= ms) ?? Math.ceil(ms / 3_600_000) * 3_600_000;
}
