import { show } from "../../time/show.js";
import { lenientReading, NUMBERS, strictReading, wordsFor, type Fields } from "./time-letters.js";
import { fractionMs } from "./time-text.js";
import { formatOffset, readOffset, readZone, zoneNamer, type ZoneInText } from "./zone-names.js";

const LETTERS = { modern: "GyuYQqMLwWdDFEecaHkKhmsSnANVzOXxZ", legacy: "GyYMLwWdDFEuaHkKhmsSzXZ" };
const SAME_AS: Readonly<Record<string, string | undefined>> = { L: "M", q: "Q", c: "e" };
const ZONE_LETTERS = "VzOXxZ";
const MAX_SECTIONS = 20;

interface Field {
  readonly letter: string;
  readonly width: number;
}

/** Plain text, a field, or a `[section]` that the text may lack. */
type Part = string | Field | Part[];

/** How far a text has been read, and what it said. */
interface Progress {
  readonly at: number;
  readonly read: Fields;
  readonly zone?: ZoneInText;
}

const isField = (part: Part | undefined): part is Field => typeof part === "object" && !Array.isArray(part);

/** A Java date pattern, such as `yyyy-MM-dd HH:mm:ss`. */
export class TimePattern {
  private readonly parts: Part[] = [];
  private readonly shortName = zoneNamer(false);
  private readonly longName = zoneNamer(true);

  /**
   * Flink's functions of epoch seconds use SimpleDateFormat, where `S` counts milliseconds and text may follow the
   * time. The others use DateTimeFormatter, where `S` is a fraction.
   */
  constructor(
    pattern: string,
    private readonly legacy = false,
  ) {
    const open = [this.parts];
    for (const piece of pattern.match(/''|'(?:[^']|'')*'|([A-Za-z])\1*|[^]/g) ?? []) {
      const parts = open[open.length - 1];
      if (piece === "[" && !legacy && open.length <= MAX_SECTIONS) {
        const section: Part[] = [];
        parts.push(section);
        open.push(section);
      } else if (piece === "]" && open.length > 1) open.pop();
      else parts.push(this.partOf(piece, pattern));
    }
  }

  format(wallMs: number, offsetMs = 0, zone = "UTC"): string {
    const date = new Date(wallMs);
    const write = (part: Part): string => {
      if (typeof part === "string") return part;
      if (Array.isArray(part)) return part.map(write).join("");
      if (part.letter === "z")
        return (part.width > 3 ? this.longName : this.shortName)(zone, wallMs - offsetMs, offsetMs);
      if (part.letter === "V") return zone;
      return ZONE_LETTERS.includes(part.letter) ? this.writeOffset(part, offsetMs) : this.writeField(part, date);
    };
    return write(this.parts);
  }

  /** The reading, and its offset from UTC if the text gives one. Undefined if the text does not fit. */
  parse(text: string): { wallMs: number; offsetMs?: number } | undefined {
    const progress = this.readParts(this.parts, text, { at: 0, read: {} });
    if (!progress || (progress.at < text.length && !this.legacy)) return undefined;
    const wallMs = (this.legacy ? lenientReading : strictReading)(progress.read);
    return Number.isNaN(wallMs) ? undefined : { wallMs, offsetMs: progress.zone?.offsetAt(wallMs) };
  }

  private partOf(piece: string, pattern: string): Part {
    const [first] = piece;
    if (piece.length > 1 && first === "'") return piece === "''" ? "'" : piece.slice(1, -1).replaceAll("''", "'");
    if (LETTERS[this.legacy ? "legacy" : "modern"].includes(first))
      return { letter: first === "u" && !this.legacy ? "y" : (SAME_AS[first] ?? first), width: piece.length };
    if (!(this.legacy ? /[A-Za-z']/ : /[A-Za-z'[\]]/).test(piece)) return piece;
    const remedy = "Put plain text in quotes: ''T''.";
    throw new RangeError(`${show(piece)} in the pattern ${show(pattern)} is not supported by Tidemark. ${remedy}`);
  }

  private writeField({ letter, width }: Field, date: Date): string {
    const value = NUMBERS[letter](date);
    const words = wordsFor(letter, width, this.legacy);
    if (words) return words[value - 1];
    if (letter === "S" && !this.legacy) return String(value).padStart(3, "0").padEnd(width, "0").slice(0, width);
    return String("yY".includes(letter) && width === 2 ? value % 100 : value).padStart(width, "0");
  }

  private writeOffset({ letter, width }: Field, offsetMs: number): string {
    const isFifthZ = letter === "Z" && width === 5 && !this.legacy;
    if (offsetMs === 0 && (letter === "X" || isFifthZ)) return "Z";
    const full = formatOffset(offsetMs, ":");
    if (letter === "O" || (letter === "Z" && width === 4 && !this.legacy))
      return offsetMs === 0 ? "GMT" : `GMT${width === 4 ? full : full.replace(/(?<=[+-])0|:00$/g, "")}`;
    if (isFifthZ || (letter !== "Z" && width > 2 && width !== 4)) return full;
    return letter !== "Z" && width === 1 && (this.legacy || full.endsWith(":00"))
      ? full.slice(0, 3)
      : full.replace(":", "");
  }

  private readParts(parts: readonly Part[], text: string, from: Progress): Progress | undefined {
    let { at, read, zone } = from;
    read = { ...read };
    for (const [i, part] of parts.entries()) {
      if (typeof part === "string") {
        if (!text.startsWith(part, at)) return undefined;
        at += part.length;
      } else if (Array.isArray(part)) {
        const before = { at, read, zone };
        ({ at, read, zone } = this.readParts(part, text, before) ?? before);
      } else if (ZONE_LETTERS.includes(part.letter)) {
        const isOffset = "Xx".includes(part.letter) || (part.letter === "Z" && !this.legacy && part.width !== 4);
        zone = (isOffset ? readOffset : readZone)(text.slice(at, at + 60));
        if (!zone) return undefined;
        at += zone.length;
      } else {
        while (this.legacy && text[at] === " ") at++;
        const field = this.readField(text.slice(at, at + 20), part, isField(parts[i + 1]));
        if (!field) return undefined;
        at += field.length;
        read[part.letter] = field.value;
      }
    }
    return { at, read, zone };
  }

  private readField(
    text: string,
    { letter, width }: Field,
    abuts: boolean,
  ): { length: number; value: number } | undefined {
    if (wordsFor(letter, width, this.legacy)) return this.readWord(text, { letter, width });
    const exact =
      (abuts && (this.legacy || width > 1)) || (!this.legacy && letter !== "D" && (width > 1 || letter === "S"));
    const digits = /^\d*/.exec(text)?.[0].slice(0, exact ? width : 15) ?? "";
    if (digits.length < (exact ? width : 1)) return undefined;
    const { length } = digits;
    if (letter === "S" && !this.legacy) return { length, value: fractionMs(digits) };
    const isShortYear = "yY".includes(letter) && width === 2 && length === 2;
    // SimpleDateFormat takes a year within 80 before today's and 20 after. A fixed turn keeps runs the same.
    const century = this.legacy && Number(digits) >= 50 ? 1900 : 2000;
    return { length, value: Number(digits) + (isShortYear ? century : 0) };
  }

  /** SimpleDateFormat takes a name in full or in short, and in either case. */
  private readWord(text: string, { letter, width }: Field): { length: number; value: number } | undefined {
    const folded = (word: string) => (this.legacy ? word.toLowerCase() : word);
    for (const size of this.legacy ? [4, 3] : [width]) {
      const words = wordsFor(letter, size, this.legacy) ?? [];
      const index = words.findIndex((word) => folded(text).startsWith(folded(word)));
      if (index >= 0) return { length: words[index].length, value: index + 1 };
    }
    return undefined;
  }
}
