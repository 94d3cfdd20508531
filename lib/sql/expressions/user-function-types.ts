import { show } from "../../time/show.js";
import { SqlError } from "../error.js";
import type { Span } from "../syntax/ast.js";
import { formatType, isTimestamp, typeOf, type SqlType } from "../types.js";
import { apply } from "./apply.js";
import type { Compiled } from "./compiled.js";
import { fromJs } from "./from-js.js";
import { isNumeric } from "./numbers.js";
import { hasNoType, notKnown } from "./stand-in.js";

const INSTANT = typeOf("TIMESTAMP_LTZ", true, { precision: 3 });
const READING = typeOf("TIMESTAMP", true, { precision: 3 });
const DOUBLE = typeOf("DOUBLE");

/** Tried in turn, where no other operand says what is wanted. */
const LIKELY = [typeOf("STRING"), DOUBLE, typeOf("INT"), READING, typeOf("BOOLEAN")];

/**
 * Builds something from operands, of which some may come from a function that declared no type. Each of those is given
 * the first type with which `build` succeeds. `asTheyAre` lets it take them untyped, if nothing else suggests a type.
 */
export function withTypesNeeded<Operand extends Compiled, Built>(
  operands: readonly Operand[],
  { zone, span, asTheyAre }: { readonly zone: string; readonly span: Span; readonly asTheyAre?: boolean },
  build: (operands: readonly Operand[]) => Built,
): Built {
  if (!operands.some(({ type }) => type.untypedFrom)) return build(operands);
  const suggested = operands.flatMap(({ type }) => suggestedBy(type));
  if (asTheyAre && suggested.length === 0) return build(operands);
  let firstFault: unknown;
  for (const type of [...suggested, ...LIKELY]) {
    try {
      return build(operands.map((operand) => ({ ...operand, ...typed(operand, type, zone, span) })));
    } catch (error) {
      if (!(error instanceof SqlError)) throw error;
      firstFault ??= error;
    }
  }
  throw firstFault;
}

/** Whether a function has no use for its arguments' types, as COALESCE and MAX have none. */
export function takesAnything(overloads: readonly { readonly parameters: string }[] = []): boolean {
  return overloads.some(({ parameters }) => parameters.startsWith("any"));
}

function suggestedBy(type: SqlType): SqlType[] {
  if (type.name === "NULL") return [];
  if (type.name === "INTERVAL" || type.name === "INTERVAL_MONTHS") return [INSTANT];
  if (isNumeric(type)) return [DOUBLE];
  return [type.name === "STRING" ? typeOf("STRING") : { ...type, nullable: true }];
}

/** A value that a WATERMARK clause uses as a time. With no type of its own, it is an instant. */
export function asTime(value: Compiled, zone: string, span: Span): Compiled {
  return hasNoType(value) ? notKnown(value.type.standIns ?? [], INSTANT) : typed(value, INSTANT, zone, span);
}

/** The type was not the user's choice, so a value of another kind is refused and not converted. */
function typed(operand: Compiled, type: SqlType, zone: string, span: Span): Compiled {
  const name = operand.type.untypedFrom;
  if (name === undefined) return operand;
  const convert = (value: unknown) => {
    if (isOfKind(value, type)) return fromJs(value, type, zone);
    throw new RangeError(
      `\`${name}\` gave ${show(value)} where ${formatType(type)} was expected. Declare its type: { returns: "...", eval: ... }.`,
    );
  };
  return apply(type, [operand], convert, span);
}

function isOfKind(value: unknown, type: SqlType): boolean {
  if (type.name === "STRING") return typeof value === "string";
  if (type.name === "BOOLEAN") return typeof value === "boolean";
  return isNumeric(type) ? typeof value === "number" : isTimestamp(type) || typeof value !== "string";
}
