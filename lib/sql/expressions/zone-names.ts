import { HOUR_MS } from "../../time/units.js";
import { fromWallClock } from "../../time/zone.js";

/** Hours ahead of UTC. Some names stand for several zones: Java takes IST for Israel's, and CST for America's. */
const ABBREVIATIONS = new Map(
  `Z 0, UT 0, UTC 0, GMT 0, WET 0, WEST 1, BST 1, CET 1, CEST 2, EET 2, EEST 3, MSK 3, TRT 3, WAT 1, CAT 2, SAST 2, EAT 3,
  NST -3.5, NDT -2.5, AST -4, ADT -3, EST -5, EDT -4, CST -6, CDT -5, MST -7, MDT -6, PST -8, PDT -7, AKST -9, AKDT -8,
  HST -10, BRT -3, ART -3, UYT -3, CLT -4, CLST -3, VET -4, COT -5, PET -5, IST 2, IDT 3, IRST 3.5, GST 4, AFT 4.5, PKT 5,
  NPT 5.75, ICT 7, WIB 7, WITA 8, HKT 8, SGT 8, MYT 8, PHT 8, JST 9, KST 9, WIT 9, AWST 8, ACST 9.5, ACDT 10.5, AEST 10,
  AEDT 11, NZST 12, NZDT 13`
    .split(/,\s+/)
    .map((entry) => entry.split(" "))
    .map(([name, hours]) => [name, Number(hours)]),
);
const NOT_BY_INITIALS = new Map([
  ["Coordinated Universal Time", 0],
  ["China Standard Time", 8],
  ["India Standard Time", 5.5],
  ["Moscow Standard Time", 3],
]);
/** Each knows the short names of its own part of the world. */
const LOCALES = ["en-US", "en-GB", "en-IN", "en-AU", "en-SG", "en-HK", "ja-JP"];
const NOT_IN_INTL = new Map([
  ["Asia/Shanghai", "CST"],
  ["Asia/Taipei", "CST"],
  ["Asia/Seoul", "KST"],
  ["Europe/Moscow", "MSK"],
]);

/** A zone at the start of a text. */
export interface ZoneInText {
  readonly length: number;
  /** Its offset from UTC at a clock reading. */
  readonly offsetAt: (wallMs: number) => number;
}

/** Names zones as Java does: `EST`, or if `long`, `Eastern Standard Time`. Intl is slow, so each answer is kept. */
export function zoneNamer(long: boolean): (zone: string, epochMs: number, offsetMs: number) => string {
  const names = new Map<string, string>();
  return (zone, epochMs, offsetMs) => {
    const key = `${zone} ${offsetMs}`;
    if (!names.has(key)) names.set(key, nameOf(zone, epochMs, long) ?? `GMT${formatOffset(offsetMs, ":")}`);
    return names.get(key) as string;
  };
}

function nameOf(timeZone: string, epochMs: number, long: boolean): string | undefined {
  if (/[+-]\d/.test(timeZone)) return undefined;
  const inLocale = (locale: string) =>
    new Intl.DateTimeFormat(locale, { timeZone, timeZoneName: long ? "long" : "short" })
      .formatToParts(epochMs)
      .find(({ type }) => type === "timeZoneName")?.value ?? "";
  if (long) return inLocale("en-US");
  return NOT_IN_INTL.get(timeZone) ?? LOCALES.map(inLocale).find((name) => /^[A-Z]+$/.test(name));
}

/** `+05:30`, with `separator` between the hours and the minutes. */
export function formatOffset(offsetMs: number, separator: string): string {
  const [hours, minutes] = new Date(Math.abs(offsetMs)).toISOString().slice(11, 16).split(":");
  return `${offsetMs < 0 ? "-" : "+"}${hours}${separator}${minutes}`;
}

/** `Z`, `+08`, `+0800` or `+08:00`. */
export function readOffset(text: string): ZoneInText | undefined {
  const [image, sign = "", hours = 0, minutes = 0] = /^(?:Z|([+-])(\d\d?)(?::?(\d\d))?)/.exec(text) ?? [];
  const offsetMs = Number(`${sign}60000`) * (Number(hours) * 60 + Number(minutes));
  return image ? { length: image.length, offsetAt: () => offsetMs } : undefined;
}

/** An offset, `GMT+08:00`, `PST`, `Pacific Standard Time` or `Europe/Berlin`. */
export function readZone(text: string): ZoneInText | undefined {
  const [prefix = ""] = /^(?:GMT|UTC?)(?=[+-])/.exec(text) ?? [];
  if (prefix || /^[+-]/.test(text)) {
    const offset = readOffset(text.slice(prefix.length));
    return offset && { ...offset, length: prefix.length + offset.length };
  }
  const [region] = /^[A-Z][A-Za-z]+(?:\/[A-Z][\w+-]*)+/.exec(text) ?? [];
  if (region)
    return isZone(region) ? { length: region.length, offsetAt: (ms) => ms - fromWallClock(ms, region) } : undefined;
  const [long] = /^(?:[A-Z][a-z]+ ){1,4}Time/.exec(text) ?? [];
  const [image = ""] = long ? [long] : (/^[A-Z]{1,4}/.exec(text) ?? []);
  const hours = long ? hoursOf(long) : ABBREVIATIONS.get(image);
  return hours === undefined ? undefined : { length: image.length, offsetAt: () => hours * HOUR_MS };
}

/** Most long names shorten to their initials. */
function hoursOf(name: string): number | undefined {
  const initials = name.replace("European Standard", "European").replace(/[^A-Z]/g, "");
  return NOT_BY_INITIALS.get(name) ?? ABBREVIATIONS.get(initials);
}

function isZone(name: string): boolean {
  try {
    fromWallClock(0, name);
    return true;
  } catch {
    return false;
  }
}
