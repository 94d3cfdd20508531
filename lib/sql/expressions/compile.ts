import { SqlError } from "../error.js";
import type { Call, Expression } from "../syntax/ast.js";
import { formatType, typeOf } from "../types.js";
import { constant } from "./apply.js";
import { STRING, type Argument } from "./builtin.js";
import { checkCall, resolveCall } from "./calls.js";
import { cast } from "./cast.js";
import type { Compiled, Scope } from "./compiled.js";
import { choose } from "./functions/logic.js";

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
    case "cast":
      return cast(compile(expression.operand, scope), expression.type, scope.zone, span, expression.safe);
    case "case": {
      const { branches, otherwise } = expression;
      const tests = branches.map(({ when }) => compileCondition(when, scope, "WHEN"));
      const results = branches.map(({ then }) => compile(then, scope));
      results.push(otherwise ? compile(otherwise, scope) : constant(null, typeOf("NULL")));
      return choose(tests, results, { zone: scope.zone, span });
    }
    case "call":
      return compileCall(expression, scope);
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

function compileCall(call: Expression & Call, scope: Scope): Compiled {
  const { name, span } = call;
  checkCall(call);
  const args = call.args.map((arg): Argument =>
    arg.kind === "symbol" ? { ...constant(arg.symbol, STRING), symbol: arg.symbol } : compile(arg, scope),
  );
  return resolveCall({ name, args, zone: scope.zone, span });
}
