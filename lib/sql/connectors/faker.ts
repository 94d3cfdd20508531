import { SeededRandom } from "../../engine/log/random.js";
import { numberOption, type Options } from "../catalog/options.js";
import { SqlError } from "../error.js";
import { formatTimestamp } from "../expressions/time-text.js";
import { fromJs } from "../expressions/values.js";
import type { Name, Option } from "../syntax/ast.js";
import { isTimestamp, type SqlType } from "../types.js";
import { PROVIDERS } from "./faker-providers.js";
import { MAX_ELEMENTS, withNulls, type MakeValue, type RowGenerator } from "./generated.js";

export const FAKER_FIELD_OPTIONS = ["expression", "null-rate", "length"];

/** flink-faker's own 10,000 would reach a table's limit in minutes, and adds nothing to what a watermark does. */
const ASSUMED_RATE = 100;
const PLACEHOLDERS = 12;

/** Providers that give words, whatever the column's type. */
const WORDS = /^(name|lorem)\./;

/** The faker connector. Times, numbers and patterns follow it; other providers give placeholders. */
export function faker(columns: readonly { name: Name; type: SqlType }[], options: Options, zone: string): RowGenerator {
  const notes = new Set<string>();
  const field = (path: string, type: SqlType, column: Name): MakeValue => {
    const length = Math.min(MAX_ELEMENTS, numberOption(options.get(`fields.${path}.length`), 1, 0));
    const times = <Value>(make: () => Value) => Array.from({ length }, make);
    const inner = (name: string, of: SqlType) =>
      withNulls(field(`${path}.${name}`, of, column), options.get(`fields.${path}.${name}.null-rate`));
    if (type.fields) {
      const fields = type.fields.map(({ name, type }) => [name, inner(name, type)] as const);
      return (...args) => Object.fromEntries(fields.map(([name, make]) => [name, make(...args)]));
    }
    if (type.key && type.declaredAs === "MULTISET") {
      const element = field(path, type.key, column);
      return (...args) => countsOf(times(() => element(...args)));
    }
    if (type.key && type.element) {
      const key = inner("key", type.key);
      const value = inner("value", type.element);
      return (...args) => new Map(times(() => [key(...args), value(...args)] as const));
    }
    if (type.element) {
      const element = field(path, type.element, column);
      return (...args) => times(() => element(...args));
    }
    const expression = options.get(`fields.${path}.expression`);
    if (!expression)
      throw new SqlError(`A faker table needs 'fields.${path}.expression' for this column.`, column.span);
    return compileExpression(expression, type, zone, notes);
  };
  const made = columns.map(
    ({ name, type }) =>
      [name.value, withNulls(field(name.value, type, name), options.get(`fields.${name.value}.null-rate`))] as const,
  );
  const rate = options.get("rows-per-second");
  if (!rate) notes.add(`The faker table has no 'rows-per-second', so ${ASSUMED_RATE} is assumed.`);
  const total = numberOption(options.get("number-of-rows"), -1, -1);
  return {
    rate: numberOption(rate, ASSUMED_RATE, 1),
    total: total < 0 ? Infinity : total,
    columns: new Map(made),
    notes: [...notes],
  };
}

function countsOf(values: readonly unknown[]): Map<unknown, number> {
  const counts = new Map<unknown, number>();
  for (const value of values) counts.set(value, (counts.get(value) ?? 0) + 1);
  return counts;
}

function compileExpression(option: Option, type: SqlType, zone: string, notes: Set<string>): MakeValue {
  try {
    const pieces = option.value.split(/#\{((?:'[^']*'|[^'}])*)\}/);
    const parts = pieces.flatMap((piece, i) => {
      if (i % 2 === 1) return [directive(piece, type, notes)];
      return piece ? [() => piece] : [];
    });
    const text: MakeValue = (...args) => parts.map((part) => textOf(part(...args))).join("");
    const raw = parts.length === 1 && type.name !== "STRING" ? parts[0] : text;
    const make: MakeValue = (...args) => typed(raw(...args), type, zone);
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

function textOf(value: unknown): string {
  return value instanceof Date ? formatTimestamp(value.getTime(), 3) : String(value);
}

/** FakerUtils.stringValueToType, which reads a TIME from nanoseconds and takes any word but "true" for false. */
function typed(value: unknown, type: SqlType, zone: string): unknown {
  if (type.name === "BOOLEAN") return String(value).toLowerCase() === "true";
  if (type.name === "TIME" && Number.isFinite(Number(value))) return fromJs(Number(value) / 1e6, type, zone);
  // DecimalData.fromBigDecimal gives NULL for a number that has too many digits.
  const digits = (type.precision ?? 10) - (type.scale ?? 0);
  if (type.name === "DECIMAL" && Math.abs(Number(Number(value).toFixed(type.scale ?? 0))) >= 10 ** digits) return null;
  return fromJs(value, type, zone);
}

function directive(text: string, type: SqlType, notes: Set<string>): MakeValue {
  const name = text.trim().split(/[\s']/, 1)[0];
  const key = name
    .toLowerCase()
    .replaceAll("_", "")
    .replace(/^(timeanddate|dateandtime)\./, "date.");
  const provider = PROVIDERS.get(key);
  if (provider) return provider([...text.matchAll(/'([^']*)'/g)].map(([, arg]) => arg));
  // A placeholder for a time could become the rowtime, and the job's timing would be made up.
  if (isTimestamp(type) || type.name === "DATE" || type.name === "TIME")
    throw new RangeError(`${name} is not supported by Tidemark. Use date.past, date.future or date.between`);
  notes.add(`#{${name}} gives ${PLACEHOLDERS} placeholder values here, not Faker's own.`);
  if (type.name === "BOOLEAN") return (random) => random.next() < 0.5;
  if (type.name !== "STRING" && !WORDS.test(key)) return (random) => random.int(1, PLACEHOLDERS);
  return (random) => `${name.split(".").at(-1)} ${random.int(1, PLACEHOLDERS)}`;
}
