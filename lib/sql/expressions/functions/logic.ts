import { SqlError } from "../../error.js";
import type { Span } from "../../syntax/ast.js";
import { formatType, isTimestamp, type SqlType } from "../../types.js";
import { anyNullable, apply, fold, withNullable } from "../apply.js";
import { BOOLEAN, orNull, overload, scalar, type Family, type Site } from "../builtin.js";
import { cast } from "../cast.js";
import { commonType, merge } from "../coercion.js";
import type { Compiled } from "../compiled.js";
import { isNumeric } from "../numbers.js";
import { compareValues, keyOf } from "../values.js";

type Place = Pick<Site, "zone" | "span">;

/** Casts all the operands to their common type. */
export function unify(operands: readonly Compiled[], { zone, span }: Place): [SqlType, Compiled[]] {
  const type = commonType(
    operands.map((operand) => operand.type),
    span,
  );
  return [type, operands.map((operand) => cast(operand, type, zone, span))];
}

/** Makes operands fit to be compared. Text is read as a time or a boolean. */
function comparable({ args, zone, span }: Site): readonly Compiled[] {
  if (args.every(({ type }) => isNumeric(type) && type.name !== "FLOAT")) return args;
  const target = args.find(({ type }) => isTimestamp(type) || ["DATE", "TIME", "BOOLEAN"].includes(type.name))?.type;
  const read = args.map((arg) =>
    target && arg.type.name === "STRING"
      ? cast(arg, isTimestamp(target) ? { ...target, precision: 3 } : target, zone, span)
      : arg,
  );
  const odd = read.find(({ type }) => !merge(read[0].type, type));
  if (odd) throw incomparable(read[0].type, odd.type, span);
  return unify(read, { zone, span })[1];
}

function incomparable(a: SqlType, b: SqlType, span: Span): SqlError {
  const epoch = [a, b].some(isTimestamp) && [a, b].some(isNumeric);
  const remedy = epoch ? "Make the number a time with TO_TIMESTAMP_LTZ(n, 3)." : "CAST one of them.";
  return new SqlError(`${formatType(a)} cannot be compared with ${formatType(b)}. ${remedy}`, span);
}

/** Flink reads text as a number for IN, and for `<` and its kin, though not for `=`. */
function readNumbers(site: Site): Site {
  const target = site.args.find(({ type }) => isNumeric(type))?.type;
  if (!target || site.name === "=" || site.name === "<>") return site;
  return {
    ...site,
    args: site.args.map((arg) => (arg.type.name === "STRING" ? cast(arg, target, site.zone, site.span) : arg)),
  };
}

function comparison(holds: (a: number, b: number) => boolean) {
  return overload("any, any", (site) => {
    const args = comparable(readNumbers(site));
    const nested = args.some(({ type }) => type.element || type.fields || type.name === "BYTES");
    return apply(BOOLEAN, args, nested ? (a: unknown, b: unknown) => holds(compareValues(a, b), 0) : holds, site.span);
  });
}

/** AND is decided by a FALSE, and OR by a TRUE, whatever else is unknown. */
function connective(decisive: boolean) {
  return overload("boolean, boolean...", ({ args }) => {
    const evaluate: Compiled["evaluate"] = (element, runtime) => {
      let result: boolean | null = !decisive;
      for (const arg of args) {
        const value = arg.evaluate(element, runtime);
        if (value === decisive) return decisive;
        if (value === null) result = null;
      }
      return result;
    };
    return fold({ type: withNullable(BOOLEAN, anyNullable(args)), evaluate }, args);
  });
}

function membership(site: Site): Compiled {
  const args = comparable(readNumbers(site));
  const [needle, ...list] = args;
  const fixed = new Set(list.flatMap(({ constant }) => (constant ? [keyOf([constant.value])] : [])));
  const varying = list.filter(({ constant }) => !constant);
  const hasNull = fixed.has(keyOf([null]));
  const evaluate: Compiled["evaluate"] = (element, runtime) => {
    const value = needle.evaluate(element, runtime);
    if (value === null) return null;
    if (fixed.has(keyOf([value]))) return true;
    const others = varying.map((item) => item.evaluate(element, runtime));
    return (
      others.some((other) => compareValues(value, other) === 0) || (hasNull || others.includes(null) ? null : false)
    );
  };
  return fold({ type: withNullable(BOOLEAN, anyNullable(args)), evaluate }, args);
}

/** CASE. There is one more result than tests, and only the chosen result is evaluated. */
export function choose(tests: readonly Compiled[], results: readonly Compiled[], place: Place): Compiled {
  // Calcite types a CASE, and between TIMESTAMP and TIMESTAMP_LTZ it takes whichever comes first.
  const name = results.find(({ type }) => isTimestamp(type))?.type.name;
  const alike = results.map((result) =>
    name && isTimestamp(result.type) ? cast(result, { ...result.type, name }, place.zone, place.span) : result,
  );
  const [type, branches] = unify(alike, place);
  const evaluate: Compiled["evaluate"] = (element, runtime) => {
    let i = 0;
    while (i < tests.length && tests[i].evaluate(element, runtime) !== true) i++;
    return branches[i].evaluate(element, runtime);
  };
  return fold({ type, evaluate }, [...tests, ...branches]);
}

function coalesce(site: Site): Compiled {
  const [type, args] = unify(site.args, site);
  const evaluate: Compiled["evaluate"] = (element, runtime) => {
    for (const arg of args) {
      const value = arg.evaluate(element, runtime);
      if (value !== null) return value;
    }
    return null;
  };
  const nullable = args.every((arg) => arg.type.nullable);
  return fold({ type: withNullable(type, nullable), evaluate }, args);
}

function extreme(sign: number) {
  return overload("any...", (site) => {
    const pick = (...values: unknown[]) => values.reduce((a, b) => (compareValues(a, b) * sign >= 0 ? a : b));
    return apply(...unify(site.args, site), pick, site.span);
  });
}

const is = (parameter: string, expected: boolean | null) =>
  overload(parameter, ({ args, span }) => apply(BOOLEAN, args, (value: unknown) => value === expected, span, true));

export const LOGIC: Family = {
  AND: connective(false),
  OR: connective(true),
  NOT: scalar("boolean", BOOLEAN, (value: boolean) => !value),
  "=": comparison((a, b) => a === b),
  "<>": comparison((a, b) => a !== b),
  "<": comparison((a, b) => a < b),
  "<=": comparison((a, b) => a <= b),
  ">": comparison((a, b) => a > b),
  ">=": comparison((a, b) => a >= b),
  "IS NULL": is("any", null),
  "IS TRUE": is("boolean", true),
  "IS FALSE": is("boolean", false),
  "IS DISTINCT FROM": overload("any, any", (site) =>
    apply(BOOLEAN, comparable(site), (a: unknown, b: unknown) => compareValues(a, b) !== 0, site.span, true),
  ),
  IN: overload("any, any...", membership),
  IF: overload("boolean, any, any", (site) => choose(site.args.slice(0, 1), site.args.slice(1), site)),
  COALESCE: overload("any...", coalesce),
  IFNULL: overload("any, any", coalesce),
  NULLIF: overload("any, any", (site) => {
    const unlessEqual = (value: unknown, a: unknown, b: unknown) => (compareValues(a, b) === 0 ? null : value);
    return apply(orNull(site.args[0].type), [site.args[0], ...comparable(site)], unlessEqual, site.span, true);
  }),
  GREATEST: extreme(1),
  LEAST: extreme(-1),
};
