import type { ParserMethod } from "chevrotain";
import { SqlError } from "../error.js";
import type { MatchRecognize, PatternTerm } from "./ast.js";
import { ExpressionGrammar } from "./expression-grammar.js";
import { K, T } from "./tokens.js";

type Bounds = Pick<PatternTerm, "min" | "max">;

const CLAUSE_ORDER =
  "Their order is PARTITION BY, ORDER BY, MEASURES, ONE ROW PER MATCH, AFTER MATCH SKIP, PATTERN, WITHIN and DEFINE.";

/** The MATCH_RECOGNIZE clause. */
export abstract class MatchGrammar extends ExpressionGrammar {
  protected readonly matchRecognize: ParserMethod<[], MatchRecognize> = this.RULE("matchRecognize", () => {
    const first = this.CONSUME(K.MATCH_RECOGNIZE);
    const clauses = this.bracketed(() => {
      const partitionBy = this.option(0, () => (this.eat(K.PARTITION, K.BY), this.list(0, this.expression))) ?? [];
      const orderBy = this.option(1, () => (this.eat(K.ORDER, K.BY), this.list(1, this.ordering))) ?? [];
      const measures = this.clause(2, "MEASURES", () => this.list(2, this.matchMeasure)) ?? [];
      this.reject(() => this.atWords("ALL ROWS"), "Flink has no ALL ROWS PER MATCH. Write ONE ROW PER MATCH.");
      this.clause(3, "ONE", () => this.eatWords("ROW PER MATCH"));
      const skip = this.clause(4, "AFTER", () => this.SUBRULE(this.matchSkip)) ?? { to: "next row" as const };
      this.reject(() => !this.atWords("PATTERN"), `Expected PATTERN, or a clause before it. ${CLAUSE_ORDER}`);
      this.eatWords("PATTERN");
      const pattern = this.bracketed(() => this.SUBRULE(this.anchoredPattern));
      const within = this.clause(5, "WITHIN", () => this.SUBRULE(this.sum));
      const subsets = this.clause(6, "SUBSET", () => this.list(3, this.matchSubset)) ?? [];
      this.eatWords("DEFINE");
      const definitions = this.list(4, this.matchDefinition);
      return { partitionBy, orderBy, measures, skip, ...pattern, within, subsets, definitions };
    });
    return this.node(first, () => clauses);
  });

  private readonly matchMeasure = this.RULE("matchMeasure", () => ({
    expression: this.SUBRULE(this.expression),
    name: this.after(K.AS, this.name),
  }));

  private readonly matchDefinition = this.RULE("matchDefinition", () => ({
    variable: this.SUBRULE(this.name),
    condition: this.after(K.AS, this.expression),
  }));

  private readonly matchSubset = this.RULE("matchSubset", () => ({
    name: this.SUBRULE(this.name),
    variables: this.after(T.Equal, this.names),
  }));

  private readonly matchSkip = this.RULE("matchSkip", (): MatchRecognize["skip"] => {
    this.eatWords("MATCH SKIP");
    return this.byWords<MatchRecognize["skip"]>(0, {
      "PAST LAST ROW": () => ({ to: "past last row" }),
      "TO NEXT ROW": () => ({ to: "next row" }),
      "TO FIRST": () => ({ to: "first", variable: this.SUBRULE(this.name) }),
      "TO LAST": () => ({ to: "last", variable: this.SUBRULE(this.name) }),
      TO: () => ({ to: "last", variable: this.SUBRULE(this.name) }),
    });
  });

  private readonly anchoredPattern = this.RULE("anchoredPattern", () => {
    const hasStart = this.maybe(0, T.Caret);
    const pattern = this.SUBRULE(this.patternTerms);
    const hasEnd = this.option(1, { GATE: () => this.atEndAnchor(), DEF: () => this.CONSUME(T.Word) }) !== undefined;
    return { pattern, anchored: hasStart || hasEnd };
  });

  private readonly patternTerms: ParserMethod<[], PatternTerm[]> = this.RULE("patternTerms", () => {
    const terms: PatternTerm[] = [];
    const readFactor = () => {
      const factor = this.SUBRULE(this.patternFactor);
      this.ACTION(() => terms.push(...factor));
      this.checkLength(terms.length);
    };
    readFactor();
    this.many(0, { GATE: () => !this.atEndAnchor(), DEF: readFactor });
    this.rejectExclusion();
    this.reject(() => this.at(1, T.Bar), "Flink has no | in a pattern. Use one variable, with OR in its condition.");
    return terms;
  });

  private readonly patternFactor: ParserMethod<[], PatternTerm[]> = this.RULE("patternFactor", () => {
    const first = this.LA(1);
    this.rejectExclusion();
    this.reject(
      () => this.wordAt(1) === "PERMUTE" && this.at(2, T.Open),
      "Flink has no PERMUTE. Write a query for each order, and combine them with UNION ALL.",
    );
    const terms = this.or<PatternTerm[]>(0, [
      { ALT: () => this.nested(() => this.bracketed(() => this.SUBRULE(this.patternTerms))) },
      {
        ALT: () => {
          const variable = this.SUBRULE(this.name);
          return [this.node(first, () => ({ variable, min: 1, max: 1, reluctant: false }))];
        },
      },
    ]);
    this.rejectExclusion();
    const quantified = this.option(0, () => {
      this.reject(
        () => terms.length > 1 || terms[0].span.end > terms[0].variable.span.end,
        "In Flink a quantifier applies to one variable, not to a group.",
      );
      const bounds = this.SUBRULE(this.patternBounds);
      const reluctant = this.maybe(1, T.Question);
      return [this.node(first, () => ({ variable: terms[0].variable, ...bounds, reluctant }))];
    });
    return quantified ?? terms;
  });

  private readonly patternBounds = this.RULE("patternBounds", () =>
    this.or<Bounds>(0, [
      { ALT: () => (this.CONSUME(T.Star), { min: 0, max: Infinity }) },
      { ALT: () => (this.CONSUME(T.Plus), { min: 1, max: Infinity }) },
      { ALT: () => (this.CONSUME(T.Question), { min: 0, max: 1 }) },
      {
        ALT: () => {
          this.CONSUME(T.OpenBrace);
          this.reject(() => this.at(1, T.Comma), "Flink fails on a quantifier with no lower bound. Write 0 here.");
          const min = this.SUBRULE(this.integer);
          const max = this.option(0, () => {
            this.CONSUME(T.Comma);
            return this.option(1, () => this.SUBRULE(this.integer)) ?? Infinity;
          });
          this.CONSUME(T.CloseBrace);
          return { min, max: max ?? min };
        },
      },
    ]),
  );

  /** An optional clause that starts with a word that is no keyword. */
  private clause<Result>(index: number, word: string, rest: () => Result): Result | undefined {
    return this.option(index, { GATE: () => this.atWords(word), DEF: () => (this.eatWords(word), rest()) });
  }

  /** `$` is a letter to the lexer, as it is to Flink's. */
  private atEndAnchor(): boolean {
    return this.LA(1).image === "$";
  }

  private rejectExclusion(): void {
    this.reject(() => this.at(1, T.OpenBrace) && this.at(2, T.Minus), "Flink has no {- -} in a pattern. Leave it out.");
  }

  /** Throws if `holds`: Flink does not take the next tokens either. */
  private reject(holds: () => boolean, reason: string): void {
    this.ACTION(() => {
      if (holds()) throw new SqlError(reason, this.spanFrom(this.LA(1)));
    });
  }
}
