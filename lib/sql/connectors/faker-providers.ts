// The providers of Datafaker whose values have a type or a shape that queries depend on.
import { uuid } from "../../stream/examples.js";
import { toEpochMs } from "../../time/instant.js";
import { DAY_MS } from "../../time/units.js";
import { TimePattern } from "../expressions/time-pattern.js";
import type { MakeValue } from "./generated.js";
import { regexify } from "./regexify.js";

/** Throws a RangeError for faulty arguments. A time is a Date. */
type Provider = (args: readonly string[]) => MakeValue;

const YEAR_MS = 365 * DAY_MS;
const MAX_INT = 2 ** 31 - 1;

const UNIT_MS = new Map([
  ["NANOSECONDS", 1e-6],
  ["MICROSECONDS", 1e-3],
  ["MILLISECONDS", 1],
  ["MILLIS", 1],
  ["SECONDS", 1000],
  ["MINUTES", 60_000],
  ["HOURS", 3_600_000],
  ["DAYS", DAY_MS],
]);
const ORDINALS = "First Second Third Fourth Fifth Sixth Seventh Eighth Ninth Tenth Eleventh Twelfth Thirteenth";

/** The arguments as numbers, or `defaults` if there are none. */
function numbers(args: readonly string[], count: number, defaults?: number[]): number[] {
  if (args.length === 0 && defaults) return defaults;
  const values = args.map(Number);
  if (values.length === count && values.every(Number.isFinite))
    return values.map((value) => Math.max(-Number.MAX_SAFE_INTEGER, Math.min(Number.MAX_SAFE_INTEGER, value)));
  throw new RangeError(`it needs ${count === 1 ? "a number" : `${count} numbers`}`);
}

/** `'15','SECONDS'`, or with a least distance, `'15','5','SECONDS'`. A pattern may follow. */
function fromNow(sign: number, args: readonly string[]): MakeValue {
  if (args.length === 0) return fromNow(sign, ["365", "DAYS"]);
  const at = args.findIndex((arg) => UNIT_MS.has(arg.toUpperCase()));
  const unitMs = UNIT_MS.get(args.at(at)?.toUpperCase() ?? "");
  if (at < 0 || !unitMs) throw new RangeError(`it needs a unit, one of ${[...UNIT_MS.keys()].join(", ")}`);
  const [most, least = 0] = numbers(args.slice(0, at), at === 2 ? 2 : 1).map((amount) => amount * unitMs);
  if (least > most) throw new RangeError("the greatest distance comes first");
  const make: MakeValue = (random, _, nowMs) =>
    new Date(nowMs + sign * Math.floor(least + random.next() * (most - least)));
  return formatted(make, args.at(at + 1));
}

function between([from = "", to = "", pattern]: readonly string[]): MakeValue {
  const fromMs = toEpochMs(from);
  const toMs = toEpochMs(to);
  if (!(fromMs <= toMs)) throw new RangeError("it needs two timestamps, the earlier first");
  return formatted((random) => new Date(fromMs + Math.floor(random.next() * (toMs - fromMs))), pattern);
}

function birthday(args: readonly string[]): MakeValue {
  const hasAges = args.length >= 2;
  const [youngest, oldest] = hasAges ? numbers(args.slice(0, 2), 2) : [18, 65];
  const make: MakeValue = (random, _, nowMs) => new Date(nowMs - random.int(youngest * YEAR_MS, oldest * YEAR_MS));
  return formatted(make, args.at(hasAges ? 2 : 0));
}

function formatted(make: MakeValue, pattern: string | undefined): MakeValue {
  if (pattern === undefined) return make;
  const format = new TimePattern(pattern);
  return (...args) => format.format((make(...args) as Date).getTime());
}

/** Datafaker's times of day are nanoseconds. Flink's are milliseconds. */
function timeOfDay(sign: number, args: readonly string[]): MakeValue {
  const make = fromNow(sign, args);
  return (...rest) => {
    const value = make(...rest);
    return value instanceof Date ? (value.getTime() % DAY_MS) * 1e6 : value;
  };
}

function wholeNumber(min: number, max: number): MakeValue {
  return (random) => random.int(min, Math.max(min, max));
}

function decimal(digits: number, min: number, max: number): MakeValue {
  return (random) => Number((min + random.next() * (max - min)).toFixed(Math.max(0, Math.min(digits, 15))));
}

/** One argument is an upper bound that is left out. Two are both bounds. */
function randomInteger(args: readonly string[]): MakeValue {
  if (args.length < 2) return wholeNumber(0, numbers(args, 1, [MAX_INT])[0] - 1);
  const [min, max] = numbers(args, 2);
  return wholeNumber(min, max);
}

/** A `#` becomes a digit and a `?` a letter, where `marks` has it. */
function template(marks: RegExp): Provider {
  return ([pattern = "", upper]) => {
    const first = (upper === "true" ? "A" : "a").charCodeAt(0);
    return (random) =>
      pattern.replace(marks, (mark) =>
        mark === "#" ? String(random.int(0, 9)) : String.fromCharCode(first + random.int(0, 25)),
      );
  };
}

const oneOf = (words: string) => (): MakeValue => (random) => random.pick(words.split(" "));
const like = (pattern: string) => (): MakeValue => regexify(pattern);
const flag = (): MakeValue => (random) => random.next() < 0.5;

/** By name, in lower case and without underscores. */
export const PROVIDERS = new Map<string, Provider>(
  Object.entries({
    "date.past": (args) => fromNow(-1, args),
    "date.future": (args) => fromNow(1, args),
    "date.between": between,
    "date.birthday": birthday,
    "time.past": (args) => timeOfDay(-1, args),
    "time.future": (args) => timeOfDay(1, args),
    "number.numberbetween": (args) => {
      const [min, end] = numbers(args, 2);
      return Number.isInteger(min) && Number.isInteger(end) ? wholeNumber(min, end - 1) : decimal(6, min, end);
    },
    "number.randomdouble": (args) => {
      const [digits, min, max] = numbers(args, 3);
      return decimal(digits, min, max);
    },
    "number.randomdigit": () => wholeNumber(0, 9),
    "number.randomdigitnotzero": () => wholeNumber(1, 9),
    "number.randomnumber": (args) => {
      const digits = Math.min(15, numbers(args.slice(0, 1), 1, [9])[0]);
      return wholeNumber(args.at(1) === "true" ? 10 ** (digits - 1) : 0, 10 ** digits - 1);
    },
    "number.digit": like("\\d"),
    "number.digits": (args) => regexify(`\\d{${numbers(args, 1)[0]}}`),
    "number.positive": () => wholeNumber(1, MAX_INT),
    "number.negative": () => wholeNumber(-MAX_INT, -1),
    "random.nextint": randomInteger,
    "random.nextlong": randomInteger,
    "random.nextdouble": (args) => {
      const [min, max] = numbers(args, 2, [0, 1]);
      return decimal(15, min, max);
    },
    "random.nextboolean": flag,
    "random.hex": (args) => regexify(`[0-9A-F]{${numbers(args.slice(0, 1), 1, [8])[0]}}`),
    "bool.bool": flag,
    "options.option": (args) => (random) => random.pick(args),
    "commerce.price": (args) => {
      if (args.length === 0) return (random) => random.int(0, 9999) / 100;
      const [min, max] = numbers(args, 2);
      return decimal(2, min, max);
    },
    "currency.code": oneOf("AUD BRL CAD CHF CNY EUR GBP INR JPY MXN SEK USD"),
    "address.latitude": () => decimal(8, -90, 90),
    "address.longitude": () => decimal(8, -180, 180),
    "address.zipcode": like("\\d{5}"),
    "address.countrycode": oneOf("AU BR CA CH CN DE FR GB IN JP MX US"),
    "phonenumber.cellphone": like("555-01\\d{2}"),
    "internet.uuid": () => uuid,
    "internet.ipv4address": () => (random) => `192.0.2.${random.int(1, 254)}`,
    "internet.publicipv4address": () => (random) => `198.51.100.${random.int(1, 254)}`,
    "internet.port": () => wholeNumber(0, 65_535),
    "internet.emailaddress": like("user[1-9]\\d{2}@mail\\.example"),
    "internet.url": like("https://www\\.site[1-9]\\.example/page[1-9]"),
    "drwho.thedoctors": () => (random) => `${random.pick(ORDINALS.split(" "))} Doctor`,
    regexify: ([pattern = ""]) => regexify(pattern),
    numerify: template(/#/g),
    letterify: template(/\?/g),
    bothify: template(/[#?]/g),
  } satisfies Record<string, Provider>),
);
