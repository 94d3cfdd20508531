// The values of flags that several commands take.
import { parsePositiveDuration } from "../lib/ground.js";
import { asUsage, UsageError } from "./command.js";

/** Node's timers fire at once when set for longer. */
const LONGEST_TIMER_MS = 2 ** 31 - 1;

export function durationOf(flag: string, text: string): number {
  return asUsage(() => parsePositiveDuration(text, flag, "text"));
}

/** A duration that a timer will be set to. */
export function waitOf(flag: string, text: string): number {
  return Math.min(durationOf(flag, text), LONGEST_TIMER_MS);
}

export function shareOf(flag: string, text: string): number {
  const [, digits, sign] = /^(\d+\.?\d*|\.\d+)(%?)$/.exec(text) ?? [];
  // Dividing by 100 would round twice. A bare 1 is more likely meant as 1% than as a target nothing can miss.
  const share = Number(`${digits}e${sign ? -2 : 0}`);
  if (sign ? share <= 1 : share < 1) return share;
  throw new UsageError(`${flag}: ${JSON.stringify(text)} is not a share of the records. Write 0.1% or 0.001.`);
}
