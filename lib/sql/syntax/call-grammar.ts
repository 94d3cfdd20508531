import type { IToken, ParserMethod } from "chevrotain";
import { formatCount } from "../../text/words.js";
import { SqlError, unknownName } from "../error.js";
import type { Call, Expression, Name, Ordering, Over, Path } from "./ast.js";
import { childrenOf } from "./children.js";
import { textLiteral, timeUnit } from "./literals.js";
import { K, T, type Tokens } from "./tokens.js";
import { TypeGrammar } from "./type-grammar.js";

/** Operators applied to each other's results, as in a long sum. */
const MAX_EXPRESSION_DEPTH = 500;
/** BETWEEN and CASE put one operand in several places, so a short text can stand for a vast expression. */
const MAX_REPEATED_TERMS = 500_000;
const LEAF = { depth: 0, terms: 1 };

const TAKES_BARE_UNIT = ["TIMESTAMPDIFF", "TIMESTAMPADD"];
const TRIM_SIDES = ["BOTH", "LEADING", "TRAILING"];

/** An OVER clause as written: it may start from a window that the WINDOW clause names later. */
type OpenOver = { -readonly [Field in keyof Over]: Over[Field] };

/** Function calls, with their special forms and OVER clauses. */
export abstract class CallGrammar extends TypeGrammar {
  protected abstract readonly expression: ParserMethod<[], Expression>;
  protected abstract readonly sum: ParserMethod<[], Expression>;
  private readonly shapes = new WeakMap<Expression, typeof LEAF>();
  private repeatedTerms = 0;
  /** The OVER clauses of the SELECT being read that refer to a named window. */
  protected namedOvers: { readonly name: Name; readonly over: OpenOver }[] = [];

  protected readonly functionCall = this.RULE("functionCall", (): Expression => {
    const first = this.LA(1);
    const path = this.or<Path>(0, [
      { ALT: () => this.SUBRULE(this.path) },
      ...[K.LEFT, K.RIGHT].map((word) => ({
        ALT: () => (this.CONSUME(word), [this.node(first, () => ({ value: first.image }))]),
      })),
    ]);
    // A qualified name keeps its dots, so that it is never taken for a built-in function's.
    const name = this.ACTION(() => path.map(({ value }) => value.toUpperCase()).join("."));
    const is =
      (...names: string[]) =>
      () =>
        names.includes(name);
    this.CONSUME(T.Open);
    const distinct = this.maybe(0, K.DISTINCT);
    this.option(3, { GATE: () => !distinct && !this.at(2, T.Close, T.Comma, T.Dot), DEF: () => this.CONSUME(K.ALL) });
    const args = this.or<Expression[]>(1, [
      { ALT: () => (this.CONSUME(T.Star), []) },
      { GATE: () => this.at(2, T.Dot) && this.at(3, T.Star), ALT: () => [this.SUBRULE(this.rowsOfVariable)] },
      { GATE: is("EXTRACT"), ALT: () => [this.SUBRULE(this.unit), this.after(K.FROM, this.expression)] },
      { GATE: is("POSITION"), ALT: () => [this.SUBRULE(this.sum), this.after(K.IN, this.expression)] },
      { GATE: is("TRIM"), ALT: () => this.SUBRULE(this.trimArguments) },
      { ALT: () => this.SUBRULE(this.plainArguments, { ARGS: [name] }) },
      { ALT: () => [] },
    ]);
    this.refuse(
      () => name.startsWith("JSON_") && !this.at(1, T.Close),
      () => `This clause of ${name}`,
    );
    this.CONSUME(T.Close);
    const filter = this.option(1, {
      GATE: () => this.at(2, T.Open),
      DEF: () => (this.CONSUME(K.FILTER), this.bracketed(() => this.after(K.WHERE, this.expression))),
    });
    const over = this.option(2, () => this.after(K.OVER, this.over));
    return this.call(first, name, args, {
      path,
      ...(distinct && { distinct }),
      ...(filter && { filter }),
      ...(over && { over }),
    });
  });

  private readonly plainArguments = this.RULE("plainArguments", (name: string): Expression[] => {
    const isUnit = () => TAKES_BARE_UNIT.includes(name) && timeUnit(this.wordAt(1)) && this.at(2, T.Comma, T.Close);
    const argument = (index: number) =>
      this.or<Expression>(index, [
        { GATE: () => Boolean(isUnit()), ALT: () => this.SUBRULE(this.unit) },
        { ALT: () => this.argument() },
      ]);
    const args = [argument(0)];
    this.many(0, () =>
      this.or<unknown>(1, [
        { ALT: () => (this.CONSUME(T.Comma), args.push(argument(2))) },
        { ALT: () => args.push(this.after(K.TO, this.unit)) },
        { ALT: () => args.push(this.after(K.FROM, this.expression)) },
        { ALT: () => args.push(this.after(K.FOR, this.expression)) },
        { ALT: () => args.push(this.after(K.PLACING, this.expression)) },
      ]),
    );
    return args;
  });

  /** The `A.*` of MATCH_RECOGNIZE's `COUNT(A.*)`, as a column called `*`. */
  private readonly rowsOfVariable = this.RULE("rowsOfVariable", (): Expression => {
    const first = this.LA(1);
    const variable = this.SUBRULE(this.name);
    this.CONSUME(T.Dot);
    const star = this.node(this.CONSUME(T.Star), () => ({ value: "*" }));
    return this.node(first, () => ({ kind: "column", path: [variable, star] }));
  });

  private readonly trimArguments = this.RULE("trimArguments", (): Expression[] => {
    const first = this.LA(1);
    const isSide = () => TRIM_SIDES.includes(this.wordAt(1)) && !this.at(2, T.Close);
    const side = this.option(0, { GATE: isSide, DEF: () => this.CONSUME(T.Identifier).image.toUpperCase() });
    const before = this.option(1, () => this.SUBRULE(this.expression));
    const from = this.option(2, () => this.after(K.FROM, this.expression));
    if (!before && !from) this.ACTION(() => this.SUBRULE(this.expression));
    return [
      this.node(first, () => ({ kind: "symbol", symbol: side ?? "BOTH" })),
      from && before ? before : this.node(first, () => textLiteral(" ")),
      (from ?? before) as Expression,
    ];
  });

  private readonly unit = this.RULE("unit", (): Expression => {
    const first = this.LA(1);
    const { value } = this.SUBRULE(this.name);
    return this.node(first, (span) => {
      const symbol = timeUnit(value);
      if (symbol) return { kind: "symbol", symbol };
      throw unknownName("time unit", value, ["YEAR", "MONTH", "DAY", "HOUR", "MINUTE", "SECOND"], span);
    });
  });

  protected readonly ordering = this.RULE("ordering", (): Ordering => {
    const expression = this.SUBRULE(this.expression);
    const descending = this.maybe(0, K.DESC);
    this.option(1, { GATE: () => !descending, DEF: () => this.CONSUME(K.ASC) });
    this.refuse(() => this.at(1, K.NULLS), "NULLS FIRST or NULLS LAST");
    return { expression, descending };
  });

  protected readonly over = this.RULE("over", (): Over => {
    const first = this.LA(1);
    let name: Name | undefined;
    const parts = this.or<Omit<Over, "span">>(0, [
      { ALT: () => ((name = this.SUBRULE(this.name)), { partitionBy: [], orderBy: [] }) },
      {
        ALT: () =>
          this.bracketed(() => {
            name = this.option(0, {
              GATE: () => !this.at(1, K.PARTITION, K.ROWS, K.RANGE),
              DEF: () => this.SUBRULE(this.name),
            });
            return {
              partitionBy: this.option(1, () => (this.eat(K.PARTITION, K.BY), this.list(0, this.expression))) ?? [],
              orderBy: this.option(2, () => (this.eat(K.ORDER, K.BY), this.list(1, this.ordering))) ?? [],
              frame: this.option(3, () => this.SUBRULE(this.frame)),
            };
          }),
      },
    ]);
    const over = this.node(first, () => parts);
    this.ACTION(() => name && this.namedOvers.push({ name, over }));
    return over;
  });

  private readonly frame = this.RULE("frame", (): NonNullable<Over["frame"]> => {
    const unit = this.or<"rows" | "range">(0, [
      { ALT: () => (this.CONSUME(K.ROWS), "rows") },
      { ALT: () => (this.CONSUME(K.RANGE), "range") },
    ]);
    const between = this.maybe(0, K.BETWEEN);
    this.refuse(() => this.at(1, K.CURRENT), "A frame that starts at the current row");
    const preceding = this.or<Expression | null>(1, [
      { ALT: () => (this.CONSUME(K.UNBOUNDED), null) },
      { ALT: () => this.SUBRULE(this.sum) },
    ]);
    this.CONSUME(K.PRECEDING);
    this.refuse(
      () => between && this.at(1, K.AND) && !this.at(2, K.CURRENT),
      "A frame that does not end at CURRENT ROW",
    );
    this.maybe(1, K.AND, K.CURRENT, K.ROW);
    return { unit, preceding };
  });

  /** One argument of a function. */
  protected argument(): Expression {
    return this.SUBRULE(this.expression);
  }

  protected call(first: IToken, name: string, args: readonly Expression[], more: Partial<Call> = {}): Expression {
    return this.measured(this.node(first, () => ({ kind: "call", name, args, ...more })));
  }

  /** Every expression that has operands comes through here, so that none is too deep for the planner's recursion. */
  protected measured(expression: Expression): Expression {
    this.ACTION(() => {
      const shape = { depth: 1, terms: 1 };
      for (const child of childrenOf(expression)) {
        const { depth, terms } = this.shapes.get(child) ?? LEAF;
        shape.depth = Math.max(shape.depth, depth + 1);
        shape.terms += terms;
      }
      this.checkNesting(shape.depth, MAX_EXPRESSION_DEPTH);
      this.shapes.set(expression, shape);
    });
    return expression;
  }

  /** An operand that is in the expression already, for one more place. */
  protected repeated(operand: Expression): Expression {
    this.ACTION(() => {
      this.repeatedTerms += (this.shapes.get(operand) ?? LEAF).terms;
      if (this.repeatedTerms <= MAX_REPEATED_TERMS) return;
      const count = formatCount(MAX_REPEATED_TERMS);
      const reason = `BETWEEN and CASE repeat more than ${count} terms, which is the limit. Name this one in a subquery.`;
      throw new SqlError(reason, operand.span);
    });
    return operand;
  }

  override parse<Result>(text: string, tokens: Tokens, rule: () => Result): Result {
    this.repeatedTerms = 0;
    return super.parse(text, tokens, rule);
  }
}
