import { nearest } from "../../text/checks.js";
import { parseDuration } from "../../time/duration.js";
import { SqlError, unknownName } from "../error.js";
import type { Option, Span } from "../syntax/ast.js";

/** Options by key. Each remembers where it was written, for errors. */
export type Options = ReadonlyMap<string, Option>;

export function toOptions(...layers: Iterable<Option>[]): Map<string, Option> {
  return new Map(layers.flatMap((layer) => [...layer].map((option) => [option.key, option] as const)));
}

/** Runs a check of the library's, and points its complaint at the SQL. */
export function at<Result>(span: Span, check: () => Result): Result {
  try {
    return check();
  } catch (error) {
    throw error instanceof RangeError ? new SqlError(error.message, span) : error;
  }
}

/** In Flink's configuration, a bare number is milliseconds. */
export function durationOption(option: Option | undefined): number | undefined {
  if (!option) return undefined;
  const { key, value, span } = option;
  return at(span, () => parseDuration(/^\s*\d+\s*$/.test(value) ? Number(value) : value, `'${key}'`));
}

/** A value that is one of a few words, in lower case and with hyphens. */
export function wordOf(option: Option | undefined): string | undefined {
  return option?.value.toLowerCase().replaceAll("_", "-");
}

export function choiceOption<const Choice extends string>(
  option: Option | undefined,
  choices: readonly Choice[],
): Choice | undefined {
  if (!option) return undefined;
  const choice = choices.find((one) => one === wordOf(option));
  if (choice === undefined) throw unknownName(`'${option.key}' called`, option.value, choices, option.span);
  return choice;
}

export function booleanOption(option: Option | undefined): boolean | undefined {
  return option && choiceOption(option, ["true", "false"]) === "true";
}

export function numberOption(option: Option | undefined, fallback: number, min = -Infinity, whole = true): number {
  if (!option) return fallback;
  const value = option.value.trim() === "" ? NaN : Number(option.value);
  if (value >= min && Number.isFinite(value) && (!whole || Number.isInteger(value))) return value;
  const rule = `${whole ? "a whole number" : "a number"}${min > -Infinity ? ` of at least ${min}` : ""}`;
  throw new SqlError(`'${option.key}' cannot be '${option.value}'. Give ${rule}.`, option.span);
}

/** For another system's option, whose value is not ours to check. */
export function isOn(option: Option | undefined): boolean {
  return option?.value.toLowerCase() === "true";
}

/** An option without which the choice made in `by` means nothing. */
export function neededOption(options: Options, key: string, by: Option): Option {
  const option = options.get(key);
  if (option) return option;
  throw new SqlError(`'${by.key}' = '${by.value}' needs '${key}' too.`, by.span);
}

const ABOUT_TIME = /watermark|idle-?timeout|time-?zone|^scan\.(startup|bounded|idle|align)|^sql\.tables\./i;

export function isAboutTime(key: string): boolean {
  return ABOUT_TIME.test(key);
}

/** Whether a key differs from one of these only in its punctuation, or by a few keystrokes in one word. */
export function isSlip(key: string, known: readonly string[]): boolean {
  const wordsOf = (text: string) => text.toLowerCase().split(/[._-]/);
  const words = wordsOf(key);
  return known.map(wordsOf).some((others) => {
    if (others.join("") === words.join("")) return true;
    const differing = words.flatMap((word, i) => (word === others[i] ? [] : [nearest(word, others.slice(i, i + 1))]));
    return others.length === words.length && differing.length === 1 && differing[0] !== undefined;
  });
}

/** Refuses a key we do not know if it is about event time, or a slip of one that is. Others are none of our business. */
export function checkUnknownKey({ key, span }: Option, known: readonly string[], remedy = ""): void {
  if (isAboutTime(key) || isSlip(key, known)) throw unknownName("option", key, known, span, remedy);
}
