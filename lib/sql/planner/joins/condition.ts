import { SqlError } from "../../error.js";
import { cast, commonType } from "../../expressions/cast.js";
import type { Expression } from "../../syntax/ast.js";
import { callsIn, columnsIn, isNullIf, readingsOf } from "../expression-tree.js";
import type { Field } from "../relation.js";
import { Columns, termOf, type Term } from "../scope.js";

const VARYING = /^(RAND|UUID|NOW|CURRENT_|LOCALTIME|PROCTIME)/;
const UNITS_MS = new Map(
  Object.entries({ MILLISECOND: 1, SECOND: 1000, MINUTE: 60_000, HOUR: 3_600_000, DAY: 86_400_000, WEEK: 604_800_000 }),
);

export type Pair<T> = readonly [T, T];

export interface TimeBounds {
  readonly times: Pair<Expression>;
  /** Of the left time minus the right one. */
  readonly lowerMs: number;
  readonly upperMs: number;
  readonly processingTime: boolean;
  /** Those that the bounds were read from. */
  readonly conditions: readonly Expression[];
}

interface ShiftedTime {
  readonly time: Expression;
  readonly ms: number;
}

interface Comparison {
  readonly sides: Pair<Expression>;
  readonly operator: string;
}

/** Reads the conditions of a join for its keys and its time bounds. */
export class JoinCondition {
  readonly columns: Columns;
  private readonly leftIds: ReadonlySet<string>;

  constructor(fields: Pair<readonly Field[]>, zone: string) {
    this.leftIds = new Set(fields[0].map(({ id }) => id));
    this.columns = new Columns(fields.flat(), zone);
  }

  /** The side that all of an expression's columns are on. */
  sideOf(expression: Expression): number | undefined {
    const sides = columnsIn([expression]).map((column) => {
      const { fields } = this.columns.candidates(column);
      return fields.length === 1 ? Number(!this.leftIds.has(fields[0].id)) : undefined;
    });
    return sides.every((side) => side === sides[0]) ? sides[0] : undefined;
  }

  /** A condition as "left, operator, right", if it compares one side with the other. */
  comparisonOf(condition: Expression): Comparison | undefined {
    const reading = readingsOf(condition).find(([a, , b]) => this.sideOf(a) === 0 && this.sideOf(b) === 1);
    return reading && { sides: [reading[0], reading[2]], operator: reading[1] };
  }

  /** A name in WHERE that is here only the field of a ROW may be a column of a table that is joined later. */
  usableOf(where: readonly Expression[] = []): Expression[] {
    return where.filter((one) => columnsIn([one]).every((column) => this.columns.inFull(column) === column));
  }

  /** Whether a condition fails for every row whose columns on `side` are all NULL. */
  rejectsPadding(condition: Expression, side: number): boolean {
    if (condition.kind === "call") {
      const { name, args } = condition;
      if (name === "AND") return args.some((arg) => this.rejectsPadding(arg, side));
      if (name === "OR") return args.every((arg) => this.rejectsPadding(arg, side));
      const [tested] = args;
      if (name === "NOT" && tested.kind === "call" && tested.name === "IS NULL")
        return this.isNull(tested.args[0], side);
      if (name === "IS TRUE") return this.rejectsPadding(tested, side);
    }
    return this.isNull(condition, side);
  }

  /** Whether a condition of WHERE can be tested in the join too, with the same answer. */
  canTake(condition: Expression): boolean {
    return isRepeatable(condition) && this.comparisonOf(condition) !== undefined;
  }

  /** The pairs of expressions that must be equal. A pair of different types is cast to one. */
  keysOf(conditions: readonly Expression[]): Pair<Term>[] {
    return conditions.flatMap((condition) => {
      const comparison = this.comparisonOf(asEquality(condition));
      if (comparison?.operator !== "=") return [];
      const terms = comparison.sides.map((side) => termOf(side, this.columns));
      if (terms[0].type.name === terms[1].type.name) return [[terms[0], terms[1]] as const];
      const type = commonType([terms[0].type, terms[1].type], condition.span);
      const [left, right] = terms.map((term) => ({
        ...cast(term, type, this.columns.zone, condition.span),
        field: term.field,
      }));
      return [[left, right] as const];
    });
  }

  /** Flink's IntervalJoinUtil: one equality of two time attributes, or one bound on each side of their difference. */
  timeBoundsOf(conditions: readonly Expression[]): TimeBounds | undefined {
    const bounds = conditions.flatMap((condition) => {
      const comparison = this.comparisonOf(condition);
      const [left, right] = comparison?.sides.map((side) => this.shiftedTime(side)) ?? [];
      if (!comparison || !left || !right) return [];
      if (this.columns.fieldOf(left.time)?.time !== this.columns.fieldOf(right.time)?.time) return [];
      return {
        condition,
        times: [left.time, right.time] as const,
        operator: comparison.operator,
        ms: right.ms - left.ms,
      };
    });
    const lower = bounds.find(({ operator }) => !operator.startsWith("<"));
    const upper = bounds.find(({ operator }) => !operator.startsWith(">"));
    if (!lower || !upper || bounds.length !== (lower === upper ? 1 : 2)) return undefined;
    const [left, right] = lower.times.map((time) => this.columns.fieldOf(time) as Field);
    if (this.columns.fieldOf(upper.times[0]) !== left || this.columns.fieldOf(upper.times[1]) !== right)
      return undefined;
    requireSameTimeType("An interval join", left, right, lower.times[1]);
    return {
      times: lower.times,
      processingTime: left.time === "proctime",
      conditions: bounds.map(({ condition }) => condition),
      lowerMs: lower.ms + Number(lower.operator === ">"),
      upperMs: upper.ms - Number(upper.operator === "<"),
    };
  }

  private isNull(expression: Expression, side: number): boolean {
    return isNullIf(expression, (node) => node.kind === "column" && this.sideOf(node) === side);
  }

  /** A time attribute, plus or minus constant intervals. */
  private shiftedTime(expression: Expression): ShiftedTime | undefined {
    if (expression.kind === "column") return this.columns.fieldOf(expression)?.time && { time: expression, ms: 0 };
    if (expression.kind === "call" && expression.name === "TIMESTAMPADD") return this.addedTime(expression.args);
    if (expression.kind !== "call" || (expression.name !== "+" && expression.name !== "-")) return undefined;
    const [a, b] = expression.args;
    const [base, shift] = expression.name === "+" && columnsIn([a]).length === 0 ? [b, a] : [a, b];
    const inner = this.shiftedTime(base);
    const { type, constant } = termOf(shift, this.columns);
    if (!inner || type.name !== "INTERVAL" || typeof constant?.value !== "number") return undefined;
    return { time: inner.time, ms: inner.ms + (expression.name === "+" ? constant.value : -constant.value) };
  }

  private addedTime([unit, amount, base]: readonly Expression[]): ShiftedTime | undefined {
    const unitMs = unit.kind === "symbol" ? UNITS_MS.get(unit.symbol) : undefined;
    const inner = this.shiftedTime(base);
    const count = termOf(amount, this.columns).constant?.value;
    return inner && unitMs && typeof count === "number" ? { ...inner, ms: inner.ms + count * unitMs } : undefined;
  }
}

/** Whether a condition gives the same answer at an earlier operator. */
export function isRepeatable(condition: Expression): boolean {
  return callsIn([condition], ({ name, query }) => query !== undefined || VARYING.test(name)).length === 0;
}

/** IS NOT DISTINCT FROM makes a key too. */
function asEquality(condition: Expression): Expression {
  const negated = condition.kind === "call" && condition.name === "NOT" ? condition.args[0] : undefined;
  return negated?.kind === "call" && negated.name === "IS DISTINCT FROM" ? { ...negated, name: "=" } : condition;
}

export function requireSameTimeType(user: string, left: Field, right: Field, { span }: Pick<Expression, "span">): void {
  if (left.type.name === right.type.name) return;
  throw new SqlError(
    `${user} needs time attributes of one type, but \`${left.name}\` is ${left.type.name} and \`${right.name}\` is ` +
      `${right.type.name}. Declare both tables' watermarks on the same type.`,
    span,
  );
}
