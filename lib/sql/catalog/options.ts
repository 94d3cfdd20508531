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

export function choiceOption<const Choice extends string>(
  option: Option | undefined,
  choices: readonly Choice[],
): Choice | undefined {
  if (!option) return undefined;
  const choice = choices.find((one) => one === option.value.toLowerCase().replaceAll("_", "-"));
  if (choice === undefined) throw unknownName(`'${option.key}' called`, option.value, choices, option.span);
  return choice;
}

export function booleanOption(option: Option | undefined): boolean | undefined {
  return option && choiceOption(option, ["true", "false"]) === "true";
}

const ABOUT_TIME = /watermark|idle|align|time-?zone|^(sql\.tables\.)?scan\.(startup|bounded)|^sql\.tables\./i;

/** Refuses a key we do not know if it is about event time, or a slip of one that is. Others are none of our business. */
export function checkUnknownKey({ key, span }: Option, known: readonly string[], remedy = ""): void {
  const near = nearest(key, known);
  const isSlip =
    near !== undefined &&
    Math.abs(near.length - key.length) <= 2 &&
    nearest(key.slice(-6), [near.slice(-6)]) !== undefined;
  if (ABOUT_TIME.test(key) || isSlip) throw unknownName("option", key, known, span, remedy);
}
