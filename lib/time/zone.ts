import { show } from "./show.js";
import { DAY_MS } from "./units.js";

const FIXED = /^(?:UTC|GMT|Z|(?:GMT|UTC)?([+-])(\d\d?)(?::?([0-5]\d))?)$/;
const MAX_CACHED = 10_000;
/** Intl reckons years before this one in eras. */
const FIRST_MS = Date.UTC(100, 0);
const LAST_MS = Date.UTC(9999, 0);

type Offsets = (epochMs: number) => number;

const zones = new Map<string, Offsets>();

/** Returns the name if `table.local-time-zone` may be set to it. */
export function checkZone(name: string): string {
  // As TimeZoneUtils.validateTimeZone: Intl would take "PST" and "+08:00", which Flink refuses.
  if (/^(UTC?)?[+-]/.test(name) || (/^[A-Z]{3}$/.test(name) && !/^(UTC|GMT|UCT|[CEMW]ET|PRC|ROK)$/.test(name))) {
    throw notAZone(name);
  }
  offsetsOf(name);
  return name;
}

/** What the clocks of a zone read at an instant, as if that reading were UTC. */
export function toWallClock(epochMs: number, zone: string): number {
  return zone === "UTC" ? epochMs : epochMs + offsetsOf(zone)(epochMs);
}

/**
 * As java.time: a reading that occurs twice is the earlier instant, and one that is skipped moves on by the gap.
 * Functions built on java.util.Calendar take the `later` one.
 */
export function fromWallClock(wallMs: number, zone: string, later = false): number {
  if (zone === "UTC") return wallMs;
  const offsetAt = offsetsOf(zone);
  const [before, after] = [offsetAt(wallMs - DAY_MS), offsetAt(wallMs + DAY_MS)];
  if (before === after || (!later && offsetAt(wallMs - before) === before)) return wallMs - before;
  return wallMs - (offsetAt(wallMs - after) === after ? after : before);
}

function notAZone(name: string): RangeError {
  return new RangeError(`${show(name)} is not a time zone. Write 'UTC', 'Europe/Berlin' or 'GMT+08:00'.`);
}

function offsetsOf(zone: string): Offsets {
  let offsets = zones.get(zone);
  if (!offsets) {
    if (zones.size >= MAX_CACHED) zones.clear();
    zones.set(zone, (offsets = fixedOffsets(zone) ?? namedOffsets(zone)));
  }
  return offsets;
}

function fixedOffsets(zone: string): Offsets | undefined {
  const match = FIXED.exec(zone);
  if (!match) return undefined;
  const [, sign, hours = "0", minutes = "0"] = match;
  if (Number(hours) > 18) throw notAZone(zone);
  const offsetMs = Number(`${sign ?? ""}60000`) * (Number(hours) * 60 + Number(minutes));
  return () => offsetMs;
}

function namedOffsets(timeZone: string): Offsets {
  let format: Intl.DateTimeFormat;
  try {
    const [year, month, day, hour, minute, second] = Array<"numeric">(6).fill("numeric");
    format = new Intl.DateTimeFormat("en-US", { timeZone, hourCycle: "h23", year, month, day, hour, minute, second });
  } catch {
    throw notAZone(timeZone);
  }
  const ask = (epochMs: number) => {
    const [month, day, year, hour, minute, second] = (format.format(epochMs).match(/\d+/g) ?? []).map(Number);
    return Date.UTC(year, month - 1, day, hour, minute, second) - epochMs;
  };
  // Intl takes microseconds a call, so each day's offsets, and the second at which they change, are found once.
  const days = new Map<number, { first: number; last: number; changeMs: number }>();
  return (epochMs) => {
    const startMs = Math.floor(Math.min(Math.max(epochMs, FIRST_MS + DAY_MS), LAST_MS) / DAY_MS) * DAY_MS;
    let day = days.get(startMs);
    if (!day) {
      let [low, high] = [startMs, startMs + DAY_MS];
      const [first, last] = [ask(low), ask(high)];
      while (first !== last && high - low > 1000) {
        const middle = low + Math.floor((high - low) / 2000) * 1000;
        if (ask(middle) === first) low = middle;
        else high = middle;
      }
      if (days.size >= MAX_CACHED) days.clear();
      days.set(startMs, (day = { first, last, changeMs: high }));
    }
    return epochMs < day.changeMs ? day.first : day.last;
  };
}
