import { SeededRandom } from "../../engine/log/random.js";
import { uuid } from "../../stream/examples.js";
import { numberOption, type Options } from "../catalog/options.js";
import { SqlError } from "../error.js";
import { fromJs } from "../expressions/values.js";
import type { Name, Option } from "../syntax/ast.js";
import type { SqlType } from "../types.js";
import { withNulls, type MakeValue, type RowGenerator } from "./generated.js";
import { regexify } from "./regexify.js";

export const FAKER_FIELD_OPTIONS = ["expression", "null-rate", "length"];

/** flink-faker makes rows as fast as it can, which means nothing on a virtual clock. */
const ASSUMED_RATE = 100;
const PLACEHOLDERS = 12;

const UNIT_MS: Record<string, number | undefined> = {
  MILLISECONDS: 1,
  SECONDS: 1000,
  MINUTES: 60_000,
  HOURS: 3_600_000,
  DAYS: 86_400_000,
};
const ORDINALS = "First Second Third Fourth Fifth Sixth Seventh Eighth Ninth Tenth Eleventh Twelfth Thirteenth".split(
  " ",
);

function numbers(args: readonly string[], count: number): number[] {
  const values = args.map(Number);
  if (values.length === count && values.every(Number.isFinite)) return values;
  throw new RangeError(`it needs ${count} numbers`);
}

/** `'15','SECONDS'`, or with a least distance, `'15','5','SECONDS'`. */
function fromNow(sign: number, args: readonly string[]): MakeValue {
  const unitMs = UNIT_MS[args.at(-1)?.toUpperCase() ?? ""];
  if (!unitMs) throw new RangeError(`its last argument must be one of ${Object.keys(UNIT_MS).join(", ")}`);
  const [most, least = 0] = numbers(args.slice(0, -1), args.length === 3 ? 2 : 1).map((amount) => amount * unitMs);
  if (least > most) throw new RangeError("the greatest distance comes first");
  return (random, _, nowMs) => new Date(nowMs + sign * (least + Math.floor(random.next() * (most - least))));
}

/** By name, in lower case and without underscores. */
const PROVIDERS: Record<string, (args: string[]) => MakeValue> = {
  "date.past": (args) => fromNow(-1, args),
  "date.future": (args) => fromNow(1, args),
  "number.numberbetween": (args) => {
    const [min, end] = numbers(args, 2);
    return (random) => random.int(min, Math.max(min, end - 1));
  },
  "number.randomdouble": (args) => {
    const [digits, min, max] = numbers(args, 3);
    return (random) => Number((min + random.next() * (max - min)).toFixed(digits));
  },
  "number.randomdigit": () => (random) => random.int(0, 9),
  "number.randomnumber": (args) => (random) => random.int(0, 10 ** Number(args.at(0) ?? 9) - 1),
  "commerce.price": () => (random) => random.int(0, 9999) / 100,
  "bool.bool": () => (random) => random.next() < 0.5,
  "options.option": (args) => (random) => random.pick(args),
  "internet.uuid": () => uuid,
  "internet.ipv4address": () => (random) => `192.0.2.${random.int(1, 254)}`,
  "internet.publicipv4address": () => (random) => `198.51.100.${random.int(1, 254)}`,
  "drwho.thedoctors": () => (random) => `${random.pick(ORDINALS)} Doctor`,
  regexify: ([pattern = ""]) => regexify(pattern),
  numerify:
    ([pattern = ""]) =>
    (random) =>
      pattern.replaceAll("#", () => String(random.int(0, 9))),
};

/** The faker connector. Times, numbers and patterns follow it; other providers give placeholder text. */
export function faker(columns: readonly { name: Name; type: SqlType }[], options: Options, zone: string): RowGenerator {
  const notes = new Set<string>();
  const field = (path: string, type: SqlType, column: Name): MakeValue => {
    const option = (key: string) => options.get(`fields.${path}.${key}`);
    if (type.fields) {
      const fields = type.fields.map(({ name, type }) => [name, field(`${path}.${name}`, type, column)] as const);
      return (...args) => Object.fromEntries(fields.map(([name, make]) => [name, make(...args)]));
    }
    if (type.key && type.element) {
      const [key, value] = [field(`${path}.key`, type.key, column), field(`${path}.value`, type.element, column)];
      return (...args) => new Map([[key(...args), value(...args)]]);
    }
    if (type.element) {
      const [length, element] = [
        Math.min(1000, numberOption(option("length"), 1, 0)),
        field(path, type.element, column),
      ];
      return (...args) => Array.from({ length }, () => element(...args));
    }
    const expression = option("expression");
    if (!expression)
      throw new SqlError(`A faker table needs 'fields.${path}.expression' for this column.`, column.span);
    return withNulls(compileExpression(expression, type, zone, notes), option("null-rate"));
  };
  const made = new Map(columns.map(({ name, type }) => [name.value, field(name.value, type, name)]));
  const rate = options.get("rows-per-second");
  if (!rate) notes.add(`The faker table has no 'rows-per-second', so ${ASSUMED_RATE} is assumed.`);
  const total = numberOption(options.get("number-of-rows"), Infinity, 0);
  return { rate: numberOption(rate, ASSUMED_RATE, 1), total, columns: made, notes: [...notes] };
}

function compileExpression(option: Option, type: SqlType, zone: string, notes: Set<string>): MakeValue {
  try {
    const pieces = option.value.split(/#\{((?:'[^']*'|[^'}])*)\}/);
    const parts = pieces.flatMap((piece, i) => (i % 2 === 1 ? [directive(piece, notes)] : piece ? [() => piece] : []));
    const text: MakeValue = (...args) => parts.map((part) => String(part(...args))).join("");
    const raw = parts.length === 1 && type.name !== "STRING" ? parts[0] : text;
    const make: MakeValue = (...args) => fromJs(raw(...args), type, zone);
    make(new SeededRandom(0).at(0), 0, 0);
    return make;
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
    throw new SqlError(
      `This faker expression cannot fill its column: ${error.message.replace(/\.$/, "")}.`,
      option.span,
    );
  }
}

function directive(text: string, notes: Set<string>): MakeValue {
  const name = text.trim().split(/[\s']/, 1)[0];
  const key = name.toLowerCase().replaceAll("_", "");
  if (Object.hasOwn(PROVIDERS, key)) return PROVIDERS[key]([...text.matchAll(/'([^']*)'/g)].map(([, arg]) => arg));
  if (/^(date|time|number)\./.test(key)) throw new RangeError(`${name} is not supported by Tidemark`);
  notes.add(`#{${name}} gives ${PLACEHOLDERS} placeholder values here, not Faker's own.`);
  return (random) => `${name.split(".").at(-1)} ${random.int(1, PLACEHOLDERS)}`;
}
