import { DAY_MS } from "../../time/units.js";
import { toWallClock } from "../../time/zone.js";
import { durationOption, isOn, numberOption, type Options } from "../catalog/options.js";
import { SqlError } from "../error.js";
import { fromJs } from "../expressions/values.js";
import type { Name, Option } from "../syntax/ast.js";
import { formatType, type SqlType } from "../types.js";
import { MAX_ELEMENTS, withNulls, type MakeValue, type RowGenerator } from "./generated.js";

export const DATAGEN_FIELD_OPTIONS = [
  "kind",
  "min",
  "max",
  "max-past",
  "length",
  "var-len",
  "start",
  "end",
  "null-rate",
];

const MAX_LENGTH = 10_000;

/** Flink's BIGINT takes all 64 bits, and its sums wrap around. Here a sum past 2^53 is an error, so it stays small. */
const WHOLE_RANGES: Partial<Record<SqlType["name"], readonly [number, number]>> = {
  TINYINT: [-128, 127],
  SMALLINT: [-32_768, 32_767],
  INT: [-(2 ** 31), 2 ** 31 - 1],
  BIGINT: [-1_000_000, 1_000_000],
  INTERVAL: [-1_000_000, 1_000_000],
  INTERVAL_MONTHS: [0, 120_000],
};

/** A column, or a part of one, and what its options are called after. */
interface Part {
  readonly path: string;
  readonly type: SqlType;
  readonly column: Name;
  readonly options: Options;
  readonly zone: string;
}

/** Flink's datagen connector, with its defaults. The values are ours: Flink's are not seeded. */
export function datagen(
  columns: readonly { name: Name; type: SqlType }[],
  options: Options,
  zone: string,
): RowGenerator {
  let total = numberOption(options.get("number-of-rows"), Infinity, 0);
  const made = columns.map(({ name, type }): [string, MakeValue] => {
    const part = { path: name.value, type, column: name, options, zone };
    const kind = optionOf(part, "kind");
    if (!kind || kind.value === "random") return [name.value, randomValue(part)];
    if (kind.value !== "sequence") throw new SqlError(`'${kind.key}' is 'random' or 'sequence'.`, kind.span);
    const start = numberOption(optionOf(part, "start"), NaN);
    const end = numberOption(optionOf(part, "end"), NaN);
    if (!(start <= end)) {
      throw new SqlError(`A sequence needs 'fields.${name.value}.start' and an 'end' at or after it.`, kind.span);
    }
    // SequenceGeneratorVisitor makes these as it would without a sequence.
    if (["BOOLEAN", "DATE", "TIME"].includes(type.name)) return [name.value, randomValue(part)];
    total = Math.min(total, end - start + 1);
    return [name.value, sequenceValue(type, start)];
  });
  return { rate: numberOption(options.get("rows-per-second"), 10_000, 1), total, columns: new Map(made), notes: [] };
}

function optionOf({ options, path }: Part, key: string): Option | undefined {
  return options.get(`fields.${path}.${key}`);
}

function sequenceValue({ name }: SqlType, start: number): MakeValue {
  if (name === "STRING") return (_, index) => String(start + index);
  if (name !== "BYTES") return (_, index) => start + index;
  return (_, index) => {
    const bytes = new Uint8Array(8);
    new DataView(bytes.buffer).setBigInt64(0, BigInt(start + index));
    return bytes;
  };
}

/** RandomGeneratorVisitor. */
function randomValue(part: Part): MakeValue {
  return withNulls(
    part.type.element || part.type.fields ? nestedValue(part) : plainValue(part),
    optionOf(part, "null-rate"),
  );
}

function plainValue(part: Part): MakeValue {
  const { type, zone } = part;
  const whole = WHOLE_RANGES[type.name];
  if (whole) {
    const [min, max] = rangeOf(part, whole, true, Number.MAX_SAFE_INTEGER);
    return (random) => random.int(min, max);
  }
  switch (type.name) {
    case "BOOLEAN":
      return (random) => random.next() < 0.5;
    case "DECIMAL":
    case "FLOAT":
    case "DOUBLE": {
      const digits = (type.precision ?? 9) - (type.scale ?? 0);
      const largest = type.name === "DECIMAL" ? 10 ** digits - 10 ** Math.max(digits - 15, -(type.scale ?? 0)) : 3.4e38;
      const [min, max] = rangeOf(part, [0, 10 ** Math.min(9, digits) - 1 || largest], false, largest);
      return (random) => fromJs(min + random.next() * (max - min), type, zone);
    }
    case "STRING":
    case "BYTES": {
      const lengthOf = lengthMaker(part);
      if (type.name === "BYTES")
        return (random) => Uint8Array.from({ length: lengthOf(random) }, () => random.int(0, 255));
      return (random) => Array.from({ length: lengthOf(random) }, () => random.int(0, 15).toString(16)).join("");
    }
    case "TIMESTAMP":
    case "TIMESTAMP_LTZ": {
      // A TIMESTAMP too is made from the epoch's milliseconds, so it reads as UTC in any time zone.
      const maxPastMs = durationOption(optionOf(part, "max-past")) ?? 0;
      return (random, _, nowMs) => nowMs - Math.floor(random.next() * maxPastMs);
    }
    case "DATE":
      return (_, __, nowMs) => Math.floor(toWallClock(nowMs, zone) / DAY_MS) * DAY_MS;
    case "TIME":
      return (_, __, nowMs) => toWallClock(nowMs, zone) % DAY_MS;
    default:
      throw new SqlError(`datagen cannot make a value of type ${formatType(type)}.`, part.column.span);
  }
}

function nestedValue(part: Part): MakeValue {
  const { type } = part;
  const inner = (name: string, of: SqlType) => randomValue({ ...part, path: `${part.path}.${name}`, type: of });
  if (!type.element) {
    const fields = (type.fields ?? []).map(({ name, type }) => [name, inner(name, type)] as const);
    return (...args) => Object.fromEntries(fields.map(([name, field]) => [name, field(...args)]));
  }
  const length = Math.min(MAX_ELEMENTS, numberOption(optionOf(part, "length"), 3, 0));
  if (!type.key) {
    const element = inner("element", type.element);
    return (...args) => Array.from({ length }, () => element(...args));
  }
  const key = inner(type.declaredAs === "MULTISET" ? "element" : "key", type.key);
  const value: MakeValue =
    type.declaredAs === "MULTISET" ? (random) => random.int(0, 10) : inner("value", type.element);
  return (...args) => new Map(Array.from({ length }, () => [key(...args), value(...args)]));
}

function lengthMaker(part: Part): (random: Parameters<MakeValue>[0]) => number {
  const { precision = 100 } = part.type;
  const length = Math.min(
    MAX_LENGTH,
    numberOption(optionOf(part, "length"), precision === 2 ** 31 - 1 ? 100 : precision, 0),
  );
  return isOn(optionOf(part, "var-len")) ? (random) => random.int(1, length) : () => length;
}

/** Where only one bound is given and it lies past the other's default, that keeps its usual distance. */
function rangeOf(part: Part, [low, high]: readonly [number, number], whole: boolean, largest: number): number[] {
  const min = numberOption(optionOf(part, "min"), NaN, -Infinity, whole);
  const max = numberOption(optionOf(part, "max"), NaN, -Infinity, whole);
  if (min > max) throw new SqlError(`'fields.${part.path}.min' is above its 'max'. Swap them.`, part.column.span);
  const otherMin = max < low ? max - (high - low) : low;
  const otherMax = min > high ? min + (high - low) : high;
  const bounds = [Number.isNaN(min) ? otherMin : min, Number.isNaN(max) ? otherMax : max];
  return bounds.map((bound) => Math.max(-largest, Math.min(largest, bound)));
}
