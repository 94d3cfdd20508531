import { toWallClock } from "../../time/zone.js";
import { durationOption, numberOption, type Options } from "../catalog/options.js";
import { SqlError, unsupported } from "../error.js";
import { DAY_MS } from "../expressions/calendar.js";
import { fromJs } from "../expressions/values.js";
import type { Name } from "../syntax/ast.js";
import { formatType, type SqlType } from "../types.js";
import { withNulls, type MakeValue, type RowGenerator } from "./generated.js";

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

const INTEGER_BITS: Record<string, number | undefined> = { TINYINT: 8, SMALLINT: 16, INT: 32, BIGINT: 53 };

/** Flink's datagen connector, with its defaults. The values are ours: Flink's are not seeded. */
export function datagen(
  columns: readonly { name: Name; type: SqlType }[],
  options: Options,
  zone: string,
): RowGenerator {
  let total = numberOption(options.get("number-of-rows"), Infinity, 0);
  const made = columns.map(({ name, type }): [string, MakeValue] => {
    const option = (key: string) => options.get(`fields.${name.value}.${key}`);
    const kind = option("kind");
    if (!kind || kind.value === "random") return [name.value, randomValue(name.value, type, options, zone, name)];
    if (kind.value !== "sequence") throw new SqlError(`'${kind.key}' is 'random' or 'sequence'.`, kind.span);
    const [start, end] = [numberOption(option("start"), NaN), numberOption(option("end"), NaN)];
    if (!(start <= end)) {
      throw new SqlError(`A sequence needs 'fields.${name.value}.start' and an 'end' at or after it.`, kind.span);
    }
    total = Math.min(total, end - start + 1);
    return [name.value, (_, index) => (type.name === "STRING" ? String(start + index) : start + index)];
  });
  return { rate: numberOption(options.get("rows-per-second"), 10_000, 1), total, columns: new Map(made), notes: [] };
}

function randomValue(path: string, type: SqlType, options: Options, zone: string, column: Name): MakeValue {
  const option = (key: string) => options.get(`fields.${path}.${key}`);
  const inner = (name: string, of: SqlType) => randomValue(`${path}.${name}`, of, options, zone, column);
  const range = (low: number, high: number, whole: boolean): [number, number] => {
    const [min, max] = [
      numberOption(option("min"), low, -Infinity, whole),
      numberOption(option("max"), high, -Infinity, whole),
    ];
    if (min > max) throw new SqlError(`'fields.${path}.min' is above its 'max'. Swap them.`, column.span);
    return [min, max];
  };
  const make = (): MakeValue => {
    const bits = INTEGER_BITS[type.name];
    if (bits) {
      const [min, max] = range(-(2 ** (bits - 1)), 2 ** (bits - 1) - 1, true);
      return (random) => random.int(min, max);
    }
    switch (type.name) {
      case "BOOLEAN":
        return (random) => random.next() < 0.5;
      case "DECIMAL":
      case "FLOAT":
      case "DOUBLE": {
        const [min, max] = range(0, 10 ** Math.min(9, (type.precision ?? 9) - (type.scale ?? 0)) - 1, false);
        return (random) => fromJs(min + random.next() * (max - min), type, zone);
      }
      case "STRING": {
        const length = Math.min(10_000, numberOption(option("length"), type.precision ?? 100, 1));
        const varies = option("var-len")?.value === "true";
        return (random) =>
          Array.from({ length: varies ? random.int(1, length) : length }, () => random.int(0, 15).toString(16)).join(
            "",
          );
      }
      case "TIMESTAMP":
      case "TIMESTAMP_LTZ": {
        const maxPastMs = durationOption(option("max-past")) ?? 0;
        const inZone = type.name === "TIMESTAMP" ? zone : "UTC";
        return (random, _, nowMs) => toWallClock(nowMs - Math.floor(random.next() * maxPastMs), inZone);
      }
      case "DATE":
        return (_, __, nowMs) => Math.floor(toWallClock(nowMs, zone) / DAY_MS) * DAY_MS;
      case "TIME":
        return (_, __, nowMs) => toWallClock(nowMs, zone) % DAY_MS;
      case "ARRAY": {
        const [length, element] = [
          Math.min(1000, numberOption(option("length"), 3, 0)),
          inner("element", type.element as SqlType),
        ];
        return (...args) => Array.from({ length }, () => element(...args));
      }
      case "ROW": {
        const fields = (type.fields ?? []).map(({ name, type }) => [name, inner(name, type)] as const);
        return (...args) => Object.fromEntries(fields.map(([name, field]) => [name, field(...args)]));
      }
      default:
        throw unsupported(`A datagen column of type ${formatType(type)}`, column.span);
    }
  };
  return withNulls(make(), option("null-rate"));
}
