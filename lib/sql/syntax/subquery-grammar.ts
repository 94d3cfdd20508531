import { EOF, type IToken, type ParserMethod } from "chevrotain";
import type { Expression, Query } from "./ast.js";
import { CallGrammar } from "./call-grammar.js";
import { K, T } from "./tokens.js";

const OPPOSITE: Readonly<Record<string, string>> = { "=": "<>", "<>": "=", "<": ">=", "<=": ">", ">": "<=", ">=": "<" };
const CONTINUES_QUERY = ["UNION", "INTERSECT", "EXCEPT", "ORDER", "LIMIT", "OFFSET", "FETCH"];
/** More brackets in a row than this are refused as nested too deep, whatever they hold. */
const MAX_OPENED = 100;

/** Queries inside expressions. */
export abstract class SubqueryGrammar extends CallGrammar {
  abstract readonly query: ParserMethod<[], Query>;

  protected readonly bracketedQuery: ParserMethod<[], Query> = this.RULE("bracketedQuery", () =>
    this.bracketed(() => this.SUBRULE(this.query)),
  );

  protected readonly scalarQuery = this.RULE("scalarQuery", (): Expression => {
    const first = this.LA(1);
    return this.call(first, "SCALAR_QUERY", [], { query: this.SUBRULE(this.bracketedQuery) });
  });

  protected readonly exists = this.RULE("exists", (): Expression => {
    const first = this.LA(1);
    return this.call(first, "EXISTS", [], { query: this.after(K.EXISTS, this.bracketedQuery) });
  });

  protected readonly quantified = this.RULE("quantified", (first: IToken, left: Expression): Expression => {
    const written = this.CONSUME(T.Comparison).image.replace("!=", "<>");
    const all = this.oneOf(0, "ALL", "ANY", "SOME") === "ALL";
    const query = this.SUBRULE(this.bracketedQuery);
    const operator = all ? OPPOSITE[written] : written;
    const some =
      operator === "=" ? this.inQuery(first, left, query) : this.call(first, `${operator} SOME`, [left], { query });
    return all ? this.call(first, "NOT", [some]) : some;
  });

  protected inQuery(first: IToken, left: Expression, query: Query): Expression {
    const args = this.ACTION(() => (left.kind === "call" && left.name === "ROW" ? left.args : [left]));
    return this.call(first, "IN_QUERY", args, { query });
  }

  protected isQuantified(): boolean {
    return ["ALL", "ANY", "SOME"].includes(this.wordAt(2)) && this.isSubqueryAt(3);
  }

  /** Whether a bracket opens there that holds a query, rather than a join or an expression that starts with one. */
  protected isSubqueryAt(ahead: number): boolean {
    let inside = ahead;
    while (this.at(inside, T.Open) && inside - ahead < MAX_OPENED) inside++;
    const isExplicitTable = this.at(inside, K.TABLE) && !this.at(inside + 1, T.Open);
    if (inside === ahead || !(this.at(inside, K.SELECT, K.WITH, K.VALUES) || isExplicitTable)) return false;
    let next = inside;
    for (let brackets = inside - ahead; brackets > 1; brackets--) {
      next = this.closeOf(next, 1) + 1;
      if (!this.at(next, T.Close, EOF) && !CONTINUES_QUERY.includes(this.wordAt(next))) return false;
    }
    return true;
  }

  /** Where the bracket closes that opens at `from`, or that is open there at `depth`. Or else, the statement's end. */
  protected closeOf(from: number, depth = 0): number {
    for (let ahead = from; ; ahead++) {
      if (this.at(ahead, T.Open)) depth++;
      if (this.at(ahead, T.Close)) depth--;
      if (depth <= 0 || this.at(ahead, EOF)) return ahead;
    }
  }
}
