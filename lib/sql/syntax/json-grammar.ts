import { typeOf } from "../types.js";
import type { Expression } from "./ast.js";
import { OverGrammar } from "./over-grammar.js";
import { K, T } from "./tokens.js";

const ANSWERS = ["NULL", "ERROR", "TRUE", "FALSE", "UNKNOWN", "EMPTY ARRAY", "EMPTY OBJECT"] as const;

/**
 * The syntax of the JSON functions. A clause becomes a symbol after the plain arguments, such as `NULL ON ERROR`.
 * `DEFAULT ON EMPTY` and `DEFAULT ON ERROR` have their value after them, and `RETURNING` has a NULL of its type.
 */
export abstract class JsonGrammar extends OverGrammar {
  /** Keys and values in turn. */
  protected readonly jsonMembers = this.RULE("jsonMembers", (): Expression[] => {
    const members = this.option(0, { GATE: () => !this.at(2, K.ON), DEF: () => this.list(0, this.jsonMember) });
    return this.ACTION(() => members?.flat() ?? []);
  });

  private readonly jsonMember = this.RULE("jsonMember", (): Expression[] => {
    this.option(0, { GATE: () => this.wordAt(2) !== "VALUE" && !this.at(2, T.Colon), DEF: () => this.eat(K.KEY) });
    const key = this.SUBRULE(this.expression);
    if (!this.maybe(1, T.Colon)) this.eatWords("VALUE");
    return [key, this.argument()];
  });

  protected readonly jsonClauses = this.RULE("jsonClauses", (): Expression[] => {
    const clauses: Expression[][] = [];
    this.atLeastOne(0, () => clauses.push(this.SUBRULE(this.jsonClause)));
    return clauses.flat();
  });

  private readonly jsonClause = this.RULE("jsonClause", (): Expression[] => {
    const first = this.LA(1);
    const clause = (phrase: string, ...values: Expression[]) => [this.symbol(first, phrase), ...values];
    const wrapper = (kind: string, index: number) => () => {
      this.maybeWords(index, "ARRAY");
      this.eatWords("WRAPPER");
      return clause(`${kind} WRAPPER`);
    };
    const answers = ANSWERS.map((answer) => [answer, () => clause(`${answer} ${this.SUBRULE(this.occasion)}`)]);
    return this.byWords<Expression[]>(0, {
      RETURNING: () => {
        const type = this.SUBRULE(this.dataType);
        const operand = this.node(first, () => ({ kind: "literal", value: null, type: typeOf("NULL") }));
        return clause(
          "RETURNING",
          this.node(first, () => ({ kind: "cast", operand, type, safe: false })),
        );
      },
      DEFAULT: () => {
        const value = this.SUBRULE(this.expression);
        return clause(`DEFAULT ${this.SUBRULE(this.occasion)}`, value);
      },
      "NULL ON NULL": () => clause("NULL ON NULL"),
      "ABSENT ON NULL": () => clause("ABSENT ON NULL"),
      ...(Object.fromEntries(answers) as Record<string, () => Expression[]>),
      WITHOUT: wrapper("WITHOUT", 0),
      "WITH CONDITIONAL": wrapper("CONDITIONAL", 1),
      "WITH UNCONDITIONAL": wrapper("UNCONDITIONAL", 2),
      WITH: wrapper("UNCONDITIONAL", 3),
    });
  });

  private readonly occasion = this.RULE("occasion", (): string => this.oneOf(0, "ON EMPTY", "ON ERROR"));
}
