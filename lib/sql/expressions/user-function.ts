import type { Element } from "../../plan/element.js";
import { show } from "../../time/show.js";
import { SqlError } from "../error.js";
import type { Span } from "../syntax/ast.js";
import { typeOf, type SqlType } from "../types.js";
import type { SuppliedFunction, UserFunction } from "../user-function.js";
import type { Compiled, Runtime } from "./compiled.js";
import { fromJs } from "./from-js.js";
import { notKnown, standInsOf } from "./stand-in.js";

/** One use of a user's function, with its arguments checked. */
export interface UserCall {
  readonly user: UserFunction;
  readonly args: readonly Compiled[];
  readonly zone: string;
  readonly span: Span;
}

export function scalarOf(call: UserCall): Compiled {
  const { user, args, span } = call;
  const { supplied } = user;
  const standIns = standInsFor(user, args);
  if (!supplied || standIns.length > 0) return notKnown(standIns, supplied?.returns);
  if (supplied.aggregates)
    throw new SqlError(
      `The aggregate ${user.name} is not allowed here. Select it in a subquery, and use its column.`,
      span,
    );
  const type = returnedType(user, supplied.returns);
  const convert = converter(call, type);
  return { type, evaluate: (element, runtime) => convert(run(call, supplied, valuesOf(args, element, runtime))) };
}

/** The functions that are missing for a call's value to be known. */
export function standInsFor(user: UserFunction | undefined, args: readonly Compiled[]): string[] {
  const own = user && !user.supplied ? [user.name] : [];
  return [...new Set([...own, ...standInsOf(args)])];
}

export function returnedType({ name }: UserFunction, declared: SqlType | undefined): SqlType {
  return declared ?? typeOf("NULL", true, { untypedFrom: name });
}

export function valuesOf(args: readonly Compiled[], element: Element, runtime: Runtime): unknown[] {
  return args.map(({ evaluate }) => evaluate(element, runtime));
}

/** Calls the user's code. What it throws fails the job, as it would on Flink. */
export function run({ user, span }: UserCall, supplied: SuppliedFunction, values: readonly unknown[]): unknown {
  try {
    const result = supplied.run(...values);
    if (result instanceof Promise) throw new Error("It is async, and a replay cannot wait. Return the value itself.");
    return isGenerator(result) ? [...result] : result;
  } catch (error) {
    const given = values.map((value) => show(value)).join(", ");
    const reason = error instanceof Error ? error.message : show(error);
    throw Object.assign(new SqlError(`${user.name}(${given}) failed: ${reason}`, span), { cause: error });
  }
}

function isGenerator(value: unknown): value is Generator {
  return typeof value === "object" && value !== null && "next" in value && Symbol.iterator in value;
}

/** Makes a SQL value of what the function gave. */
export function converter({ user, zone, span }: UserCall, type: SqlType): (value: unknown) => unknown {
  if (type.untypedFrom)
    return (value) => (value instanceof Date || typeof value === "bigint" ? Number(value) : (value ?? null));
  return (value) => {
    try {
      return fromJs(value, type, zone);
    } catch (error) {
      throw error instanceof RangeError
        ? new SqlError(`What \`${user.name}\` gave is wrong: ${error.message}`, span)
        : error;
    }
  };
}

/** `row.field` or `array[index]` of a value that has no declared type. */
export function partOf(whole: Compiled, part: Compiled): Compiled {
  const evaluate: Compiled["evaluate"] = (element, runtime) => {
    const value = whole.evaluate(element, runtime);
    const key = part.evaluate(element, runtime) as string | number;
    if (typeof value !== "object" || value === null) return null;
    if (value instanceof Map) return (value.get(key) as unknown) ?? null;
    if (Array.isArray(value)) return (value[Number(key) - 1] as unknown) ?? null;
    return Object.hasOwn(value, key) ? ((value as Record<string, unknown>)[key] ?? null) : null;
  };
  return { type: whole.type, evaluate };
}
