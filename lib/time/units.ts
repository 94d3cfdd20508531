export const MINUTE_MS = 60_000;
export const HOUR_MS = 3_600_000;
export const DAY_MS = 86_400_000;

export const YEAR_1990 = Date.UTC(1990, 0);
const YEAR_2100 = Date.UTC(2100, 0);

const UNITS = [
  { name: "seconds", ms: 1000 },
  { name: "microseconds", ms: 0.001 },
  { name: "nanoseconds", ms: 0.000001 },
] as const;

/** The unit in which this would be a time between 1990 and 2100, if that is not milliseconds. */
export function mistakenUnit(time: number): (typeof UNITS)[number] | undefined {
  return UNITS.find(({ ms }) => time * ms > YEAR_1990 && time * ms < YEAR_2100);
}
