import type { IToken, ParserMethod } from "chevrotain";
import { formatCount } from "../../text/words.js";
import { SqlError } from "../error.js";
import type { Call, Expression } from "./ast.js";
import { childrenOf } from "./children.js";
import { unquote } from "./hints.js";
import { textLiteral } from "./literals.js";
import { charLiteral, hexDigits, prefixedText } from "./text-literals.js";
import { K, T } from "./tokens.js";
import { TypeGrammar } from "./type-grammar.js";

/** Operators applied to each other's results, as in a long sum. */
const MAX_EXPRESSION_DEPTH = 500;
/** BETWEEN and CASE put one operand in several places, so a short text can stand for a vast expression. */
const MAX_REPEATED_TERMS = 500_000;
const LEAF = { depth: 0, terms: 1 };

/** What expressions are made with, and the literals and predicates that have a syntax of their own. */
export abstract class TermGrammar extends TypeGrammar {
  protected abstract readonly expression: ParserMethod<[], Expression>;
  protected abstract readonly sum: ParserMethod<[], Expression>;
  private readonly shapes = new WeakMap<Expression, typeof LEAF>();
  private repeatedTerms = 0;

  /** Text or bytes. A literal may go on in a second one on the next line. */
  protected readonly stringLiteral = this.RULE("stringLiteral", (): Expression => {
    const first = this.LA(1);
    this.or(
      0,
      [T.Text, T.PrefixedText].map((type) => ({ ALT: () => this.CONSUME(type) })),
    );
    const parts = [unquote(first.image.slice(first.image.indexOf("'")))];
    this.many(0, { GATE: () => this.isOnNewLine(), DEF: () => parts.push(this.SUBRULE(this.string)) });
    const escape = this.option(0, {
      GATE: () => this.atWords("UESCAPE"),
      DEF: () => this.after(T.Word, this.string),
    });
    return this.node(first, (span) => {
      const prefix = first.image.slice(0, first.image.indexOf("'")).toUpperCase();
      const text = parts.join("");
      if (prefix !== "X") return charLiteral(prefixedText(prefix, text, escape, span));
      return { kind: "call", name: "BINARY LITERAL", args: [{ ...textLiteral(hexDigits(text, span)), span }] };
    });
  });

  /** What follows IS [NOT], if it is no keyword. */
  protected readonly wordTest = this.RULE("wordTest", (first: IToken, left: Expression): Expression =>
    this.byWords(0, {
      UNKNOWN: () => this.call(first, "IS NULL", [left]),
      "JSON OBJECT": () => this.call(first, "IS JSON OBJECT", [left]),
      "JSON ARRAY": () => this.call(first, "IS JSON ARRAY", [left]),
      "JSON SCALAR": () => this.call(first, "IS JSON SCALAR", [left]),
      "JSON VALUE": () => this.call(first, "IS JSON", [left]),
      JSON: () => this.call(first, "IS JSON", [left]),
    }),
  );

  /** `left`, or the SIMILAR TO or OVERLAPS that it begins. */
  protected wordPredicate(first: IToken, left: Expression): Expression {
    const isThere = () =>
      this.atWords("SIMILAR TO") || this.atWords("NOT SIMILAR TO") || (this.atWords("OVERLAPS") && this.at(2, T.Open));
    return this.option(9, { GATE: isThere, DEF: () => this.SUBRULE(this.infixWords, { ARGS: [first, left] }) }) ?? left;
  }

  private readonly infixWords = this.RULE("infixWords", (first: IToken, left: Expression): Expression => {
    const words = this.oneOf(0, "SIMILAR TO", "NOT SIMILAR TO", "OVERLAPS");
    const right = this.SUBRULE(this.sum);
    const escape = this.option(0, () => this.after(K.ESCAPE, this.sum));
    if (words === "OVERLAPS") return this.call(first, words, [left, right].flatMap(endsOfPeriod));
    const test = this.call(first, "SIMILAR TO", escape ? [left, right, escape] : [left, right]);
    return words === "SIMILAR TO" ? test : this.call(first, "NOT", [test]);
  });

  private isOnNewLine(): boolean {
    const last = this.LA(0);
    return /[\r\n]/.test(this.text.slice(last.startOffset + last.image.length, this.LA(1).startOffset));
  }

  /** A keyword or phrase as an argument. */
  protected symbol(first: IToken, symbol: string): Expression {
    return this.node(first, () => ({ kind: "symbol", symbol }));
  }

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

  /** The limit on repeated terms holds for a whole script. */
  startScript(): void {
    this.repeatedTerms = 0;
  }
}

function endsOfPeriod(period: Expression): readonly Expression[] {
  if (period.kind === "call" && period.name === "ROW" && period.args.length === 2) return period.args;
  throw new SqlError("Each side of OVERLAPS is a period: (start, end) or (start, interval).", period.span);
}
