import { DAY_MS, HOUR_MS, MINUTE_MS } from "../time/units.js";

/** Flink's planner refuses a leading field of more than three digits. */
const MAX_AMOUNT = 999;

/** The longest duration that is one literal, which is what the size of a window has to be. */
export const MAX_INTERVAL_LITERAL_MS = (MAX_AMOUNT + 1) * DAY_MS - 1;

/**
 * Whole milliseconds as a Flink SQL interval: `INTERVAL '5' MINUTE`, `INTERVAL '1.5' SECOND`, or where no single unit
 * will do, `INTERVAL '0 01:00:00.001' DAY(3) TO SECOND(3)`. Past the longest literal, it is a sum in brackets.
 */
export function sqlInterval(ms: number): string {
  const size = Math.abs(ms);
  const sign = ms < 0 ? "-" : "";
  const days = Math.floor(size / DAY_MS);
  if (size > MAX_INTERVAL_LITERAL_MS) return `(INTERVAL '${sign}1' DAY * ${days} + ${sqlInterval(ms % DAY_MS)})`;

  const [unit, unitMs] = unitOf(size);
  const whole = Math.floor(size / unitMs);
  // Two digits are allowed unless the precision says more.
  if (whole <= MAX_AMOUNT) return `INTERVAL '${sign}${size / unitMs}' ${unit}${whole >= 100 ? "(3)" : ""}`;
  const clock = new Date(size % DAY_MS).toISOString().slice(11, 23);
  return `INTERVAL '${sign}${days} ${clock}' DAY(3) TO SECOND(3)`;
}

/** Days are used only where the hours are too many. */
function unitOf(ms: number): [name: string, ms: number] {
  if (ms === 0 || ms % MINUTE_MS !== 0) return ["SECOND", 1000];
  if (ms % HOUR_MS !== 0) return ["MINUTE", MINUTE_MS];
  return ms % DAY_MS === 0 && ms / HOUR_MS > MAX_AMOUNT ? ["DAY", DAY_MS] : ["HOUR", HOUR_MS];
}
