import { SqlError } from "../error.js";
import type { Call, Expression } from "../syntax/ast.js";
import { formatType, typeOf } from "../types.js";
import type { UserFunction } from "../user-function.js";
import { constant } from "./apply.js";
import { STRING, type Argument } from "./builtin.js";
import { checkCall, FUNCTIONS, resolveCall } from "./calls.js";
import { cast } from "./cast.js";
import type { Compiled, Scope } from "./compiled.js";
import { choose } from "./functions/logic.js";
import { hasNoType, notKnown, standInsOf } from "./stand-in.js";
import { takesAnything, withTypesNeeded } from "./user-function-types.js";
import { partOf, scalarOf } from "./user-function.js";

const CONNECTIVES = ["AND", "OR", "NOT"];

/** Checks an expression's names and types, and makes it ready to run. */
export function compile(expression: Expression, scope: Scope): Compiled {
  const resolved = scope.resolve(expression);
  if (resolved) return resolved;
  const { span } = expression;
  switch (expression.kind) {
    case "literal":
      return constant(expression.value, expression.type);
    case "column":
      throw new SqlError("A column is not allowed here.", span);
    case "symbol":
      throw new SqlError(`${expression.symbol} is not allowed here.`, span);
    case "cast": {
      const operand = compile(expression.operand, scope);
      const result = cast(operand, expression.type, scope.zone, span, expression.safe);
      return operand.type.standIns ? notKnown(operand.type.standIns, result.type) : result;
    }
    case "case":
      return compileCase(expression, scope);
    case "call":
      return expression.user ? compileUserCall(expression, expression.user, scope) : compileCall(expression, scope);
  }
}

/** `clause` names the place in the error for anything but a BOOLEAN. */
export function compileCondition(expression: Expression, scope: Scope, clause: string): Compiled {
  const condition = compile(expression, scope);
  if (condition.type.name === "BOOLEAN" || condition.type.name === "NULL") return condition;
  throw new SqlError(
    `${clause} takes a condition, but this is of type ${formatType(condition.type)}.`,
    expression.span,
  );
}

function compileCase({ branches, otherwise, span }: Expression & { kind: "case" }, scope: Scope): Compiled {
  const { zone } = scope;
  const tests = branches.map(({ when }) => compileCondition(when, scope, "WHEN"));
  const results = branches.map(({ then }) => compile(then, scope));
  results.push(otherwise ? compile(otherwise, scope) : constant(null, typeOf("NULL")));
  const chosen = withTypesNeeded(results, { zone, span, asTheyAre: true }, (typed) =>
    choose(tests, typed, { zone, span }),
  );
  const standIns = standInsOf([...tests, ...results]);
  return standIns.length > 0 ? notKnown(standIns, results.some(hasNoType) ? undefined : chosen.type) : chosen;
}

function compileCall(call: Expression & Call, scope: Scope): Compiled {
  const { name, span } = call;
  const { zone } = scope;
  if (call.query) throw new SqlError("A subquery is not allowed here.", span);
  checkCall(call);
  const args = call.args.map((arg): Argument =>
    arg.kind === "symbol" ? { ...constant(arg.symbol, STRING), symbol: arg.symbol } : compile(arg, scope),
  );
  const standIns = standInsOf(args);
  if (CONNECTIVES.includes(name)) {
    const result = resolveCall({ name, args, zone, span });
    // To these, NULL means "not known" already, and a known operand may decide them.
    return standIns.length > 0 ? { ...result, type: notKnown(standIns, result.type).type } : result;
  }
  if (args.some(hasNoType)) return notKnown(standIns);
  if (args.at(0)?.type.untypedFrom && (name === "FIELD" || name === "ITEM")) return partOf(args[0], args[1]);
  const asTheyAre = takesAnything(FUNCTIONS.get(name));
  const result = withTypesNeeded(args, { zone, span, asTheyAre }, (typed) =>
    resolveCall({ name, args: typed, zone, span }),
  );
  return standIns.length > 0 ? notKnown(standIns, result.type) : result;
}

function compileUserCall(call: Expression & Call, user: UserFunction, scope: Scope): Compiled {
  // Only its class knows whether it is an aggregate, whose arguments need not be grouped.
  const mayAggregate = user.grouped || call.distinct || call.filter;
  if (!user.supplied && mayAggregate) return notKnown([user.name]);
  const args = call.args.map((arg) => compile(arg, scope));
  return scalarOf({ user, args, zone: scope.zone, span: call.span });
}
