import type { IToken, ParserMethod, TokenType } from "chevrotain";
import { typeOf } from "../types.js";
import type { Expression, Name } from "./ast.js";
import { intervalLiteral, isTimeKeyword, numberLiteral, textLiteral, timeLiteral } from "./literals.js";
import { SubqueryGrammar } from "./subquery-grammar.js";
import { K, T } from "./tokens.js";

const NO_BRACKETS = ["CURRENT_TIMESTAMP", "CURRENT_DATE", "CURRENT_TIME", "LOCALTIMESTAMP", "LOCALTIME"];

type Rule = ParserMethod<[], Expression>;

/** Expressions, from the loosest operator to the tightest. */
export abstract class ExpressionGrammar extends SubqueryGrammar {
  readonly expression: Rule = this.RULE("expression", () => this.nested(() => this.flat(K.OR, this.conjunction)));

  private readonly conjunction: Rule = this.RULE("conjunction", () => this.flat(K.AND, this.negation));

  private readonly negation: Rule = this.RULE("negation", () => {
    const first = this.LA(1);
    return this.or<Expression>(0, [
      { ALT: () => this.call(first, "NOT", [this.nested(() => this.after(K.NOT, this.negation))]) },
      { ALT: () => this.SUBRULE(this.predicate) },
    ]);
  });

  private readonly predicate: Rule = this.RULE("predicate", () => {
    const first = this.LA(1);
    let left = this.SUBRULE(this.sum);
    this.many(0, {
      GATE: () => !this.atWords("NOT NULL") && !this.atWords("NOT SIMILAR"),
      DEF: () => {
        left = this.or<Expression>(0, [
          { GATE: () => this.isQuantified(), ALT: () => this.SUBRULE(this.quantified, { ARGS: [first, left] }) },
          {
            ALT: () =>
              this.call(first, this.CONSUME(T.Comparison).image.replace("!=", "<>"), [left, this.SUBRULE(this.sum)]),
          },
          { ALT: () => this.SUBRULE(this.isTest, { ARGS: [first, left] }) },
          { ALT: () => this.SUBRULE(this.membership, { ARGS: [first, left] }) },
        ]);
      },
    });
    return this.wordPredicate(first, left);
  });

  private readonly isTest = this.RULE("isTest", (first: IToken, left: Expression): Expression => {
    this.CONSUME(K.IS);
    const negated = this.maybe(0, K.NOT);
    const test = this.or<Expression>(0, [
      ...[K.NULL, K.TRUE, K.FALSE].map((word) => ({
        ALT: () => (this.CONSUME(word), this.call(first, `IS ${word.name}`, [left])),
      })),
      { ALT: () => this.call(first, "IS DISTINCT FROM", [left, this.after([K.DISTINCT, K.FROM], this.sum)]) },
      { ALT: () => this.SUBRULE(this.wordTest, { ARGS: [first, left] }) },
    ]);
    return negated ? this.call(first, "NOT", [test]) : test;
  });

  private readonly membership = this.RULE("membership", (first: IToken, left: Expression): Expression => {
    const negated = this.maybe(0, K.NOT);
    const test = this.or<Expression>(0, [
      { ALT: () => this.SUBRULE(this.between, { ARGS: [first, left] }) },
      { GATE: () => this.isSubqueryAt(2), ALT: () => this.inQuery(first, left, this.after(K.IN, this.bracketedQuery)) },
      { ALT: () => this.call(first, "IN", [left].concat(this.after(K.IN, this.tuple))) },
      {
        ALT: () => {
          const pattern = this.after(K.LIKE, this.sum);
          const escape = this.option(1, () => this.after(K.ESCAPE, this.sum));
          return this.call(first, "LIKE", escape ? [left, pattern, escape] : [left, pattern]);
        },
      },
    ]);
    return negated ? this.call(first, "NOT", [test]) : test;
  });

  private readonly between = this.RULE("between", (first: IToken, left: Expression): Expression => {
    this.CONSUME(K.BETWEEN);
    const symmetric = this.maybeWords(0, "SYMMETRIC");
    this.maybeWords(1, "ASYMMETRIC");
    const a = this.SUBRULE(this.sum);
    const b = this.after(K.AND, this.sum);
    const within = (value: Expression, low: Expression, high: Expression) =>
      this.call(first, "AND", [
        this.call(first, ">=", [value, low]),
        this.call(first, "<=", [this.repeated(value), high]),
      ]);
    const inOrder = within(left, a, b);
    if (!symmetric) return inOrder;
    return this.call(first, "OR", [inOrder, within(this.repeated(left), this.repeated(b), this.repeated(a))]);
  });

  protected readonly sum: Rule = this.RULE("sum", () => this.leftToRight(T.Additive, this.product));

  private readonly product: Rule = this.RULE("product", () => this.leftToRight(T.Multiplicative, this.signed));

  private readonly signed: Rule = this.RULE("signed", () => {
    const first = this.LA(1);
    return this.or<Expression>(0, [
      {
        GATE: () =>
          ["RUNNING", "FINAL"].includes(this.wordAt(1)) && this.at(2, T.Identifier) && this.at(3, T.Open, T.Dot),
        ALT: () => this.call(first, first.image.toUpperCase(), [this.after(T.Identifier, this.accessed)]),
      },
      {
        GATE: () => this.at(2, T.Number),
        ALT: () => (
          this.eat(T.Minus, T.Number),
          this.node(first, (span) => numberLiteral(`-${this.LA(0).image}`, span))
        ),
      },
      { ALT: () => this.call(first, "NEGATE", [this.nested(() => this.after(T.Minus, this.signed))]) },
      { ALT: () => this.nested(() => this.after(T.Plus, this.signed)) },
      { ALT: () => this.SUBRULE(this.accessed) },
    ]);
  });

  private readonly accessed: Rule = this.RULE("accessed", () => {
    const first = this.LA(1);
    let value = this.SUBRULE(this.primary);
    this.many(0, () =>
      this.or<unknown>(0, [
        {
          ALT: () => {
            const index = this.after(T.OpenBracket, this.expression);
            this.CONSUME(T.CloseBracket);
            value = this.call(first, "ITEM", [value, index]);
          },
        },
        {
          ALT: () => {
            const field = this.after(T.Dot, this.name);
            value = this.call(first, "FIELD", [value, { ...textLiteral(field.value), span: field.span }]);
          },
        },
      ]),
    );
    return value;
  });

  private readonly primary: Rule = this.RULE("primary", () => {
    const first = this.LA(1);
    const constant = (word: TokenType, value: boolean | null) => ({
      ALT: () => (
        this.CONSUME(word),
        this.node(first, () => ({
          kind: "literal",
          value,
          type: value === null ? typeOf("NULL") : typeOf("BOOLEAN", false),
        }))
      ),
    });
    return this.or<Expression>(0, [
      { ALT: () => (this.CONSUME(T.Number), this.node(first, (span) => numberLiteral(first.image, span))) },
      { ALT: () => this.SUBRULE(this.stringLiteral) },
      constant(K.NULL, null),
      constant(K.TRUE, true),
      constant(K.FALSE, false),
      { ALT: () => this.SUBRULE(this.interval) },
      { ALT: () => this.SUBRULE(this.cases) },
      { ALT: () => this.SUBRULE(this.cast) },
      { GATE: () => this.at(2, T.OpenBracket), ALT: () => this.SUBRULE(this.collection) },
      { GATE: () => this.isSubqueryAt(1), ALT: () => this.SUBRULE(this.scalarQuery) },
      { GATE: () => this.isSubqueryAt(2), ALT: () => this.SUBRULE(this.exists) },
      {
        ALT: () => {
          const items = this.SUBRULE(this.tuple);
          return items.length === 1 ? items[0] : this.call(first, "ROW", items);
        },
      },
      { GATE: () => this.isCallAt(1), ALT: () => this.SUBRULE(this.functionCall) },
      {
        GATE: () => NO_BRACKETS.includes(this.wordAt(1)),
        ALT: () => this.call(first, this.CONSUME(T.Word).image.toUpperCase(), []),
      },
      {
        GATE: () => this.at(2, T.Text) && isTimeKeyword(this.wordAt(1)),
        ALT: () => {
          const text = this.after(T.Identifier, this.string);
          return this.node(first, (span) => timeLiteral(first.image.toUpperCase() as "DATE", text, span));
        },
      },
      {
        ALT: () => {
          const path = this.SUBRULE(this.path);
          return this.node(first, () => ({ kind: "column", path }));
        },
      },
    ]);
  });

  protected readonly tuple = this.RULE("tuple", (): Expression[] =>
    this.bracketed(() => this.list(0, this.expression, Infinity)),
  );

  private readonly collection: Rule = this.RULE("collection", () => {
    const first = this.LA(1);
    this.or(
      0,
      [K.ARRAY, K.MAP].map((word) => ({ ALT: () => this.CONSUME(word) })),
    );
    this.CONSUME(T.OpenBracket);
    const items = this.list(0, this.expression, Infinity);
    this.CONSUME(T.CloseBracket);
    return this.call(first, first.image.toUpperCase(), items);
  });

  private readonly interval: Rule = this.RULE("interval", () => {
    const first = this.CONSUME(K.INTERVAL);
    const negative = this.maybe(0, T.Minus);
    const text = this.or<string>(0, [
      { ALT: () => this.SUBRULE(this.string) },
      { ALT: () => this.CONSUME(T.Number).image },
    ]);
    const from = this.SUBRULE(this.intervalUnit);
    const to = this.option(1, () => this.after(K.TO, this.intervalUnit));
    const literal: Expression = this.node(first, (span) => intervalLiteral(text, from, to, span));
    return negative ? this.call(first, "NEGATE", [literal]) : literal;
  });

  private readonly intervalUnit = this.RULE("intervalUnit", (): Name => {
    const unit = this.SUBRULE(this.name);
    this.option(0, () => this.bracketed(() => this.list(0, this.integer)));
    return unit;
  });

  private readonly cases: Rule = this.RULE("cases", () => {
    const first = this.CONSUME(K.CASE);
    const subject = this.option(0, () => this.SUBRULE(this.expression));
    const branches: { when: Expression; then: Expression }[] = [];
    this.atLeastOne(0, () => {
      const word = this.CONSUME(K.WHEN);
      const tests = this.list(0, this.expression, Infinity);
      const tested = subject && branches.length > 0 ? this.repeated(subject) : subject;
      const when = tested && this.call(word, tests.length === 1 ? "=" : "IN", [tested, ...tests]);
      branches.push({
        when: when ?? (tests.length === 1 ? tests[0] : this.call(word, "ROW", tests)),
        then: this.after(K.THEN, this.expression),
      });
    });
    const otherwise = this.option(1, () => this.after(K.ELSE, this.expression));
    this.CONSUME(K.END);
    return this.measured(this.node(first, () => ({ kind: "case", branches, otherwise })));
  });

  private readonly cast: Rule = this.RULE("cast", () => {
    const first = this.LA(1);
    this.or(
      0,
      [K.CAST, K.TRY_CAST].map((word) => ({ ALT: () => this.CONSUME(word) })),
    );
    const parts = this.bracketed(() => ({
      operand: this.SUBRULE(this.expression),
      type: this.after(K.AS, this.dataType),
    }));
    return this.measured(this.node(first, () => ({ kind: "cast", ...parts, safe: first.tokenType === K.TRY_CAST })));
  });

  /** Whether a name, or a path of them, stands there with a bracket after it. */
  protected isCallAt(ahead: number): boolean {
    while (this.at(ahead + 1, T.Dot) && this.at(ahead + 2, T.Identifier)) ahead += 2;
    return this.at(ahead + 1, T.Open);
  }

  private flat(operator: TokenType, operand: Rule): Expression {
    const first = this.LA(1);
    const operands = [this.SUBRULE(operand)];
    this.many(0, () => operands.push(this.after(operator, operand)));
    return operands.length === 1 ? operands[0] : this.call(first, operator.name, operands);
  }

  private leftToRight(operator: TokenType, operand: Rule): Expression {
    const first = this.LA(1);
    let left = this.SUBRULE(operand);
    this.many(0, () => (left = this.call(first, this.CONSUME(operator).image, [left, this.SUBRULE(operand)])));
    return left;
  }
}
