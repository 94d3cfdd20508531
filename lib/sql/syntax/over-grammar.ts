import { SqlError } from "../error.js";
import type { Expression, Name, Ordering, Over } from "./ast.js";
import { numberLiteral } from "./literals.js";
import { TermGrammar } from "./term-grammar.js";
import { K } from "./tokens.js";

/** An OVER clause as written: it may start from a window that the WINDOW clause names later. */
type OpenOver = { -readonly [Field in keyof Over]: Over[Field] };

/** OVER clauses and orderings. */
export abstract class OverGrammar extends TermGrammar {
  /** The OVER clauses of the SELECT being read that refer to a named window. */
  protected namedOvers: { readonly name: Name; readonly over: OpenOver }[] = [];

  protected readonly ordering = this.RULE("ordering", (): Ordering => {
    const expression = this.SUBRULE(this.expression);
    const descending = this.maybe(0, K.DESC);
    this.option(1, { GATE: () => !descending, DEF: () => this.CONSUME(K.ASC) });
    const nulls = this.option(2, () => (this.CONSUME(K.NULLS), this.oneOf(0, "FIRST", "LAST")));
    return { expression, descending, ...(nulls && { nulls: nulls === "FIRST" ? "first" : "last" }) };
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
    this.maybe(0, K.BETWEEN);
    const start = this.LA(1);
    const preceding = this.SUBRULE(this.bound);
    const last = this.LA(2);
    const end = this.option(1, () => this.after(K.AND, this.bound));
    this.ACTION(() => {
      if (start.tokenType === K.CURRENT) {
        const reason = "In a stream, Flink takes no frame that starts at CURRENT ROW. Write 0 PRECEDING.";
        throw new SqlError(reason, this.spanFrom(start));
      }
      if (end === undefined || (end?.kind === "literal" && end.value === 0)) return;
      throw new SqlError("In a stream, a frame ends at CURRENT ROW.", this.spanFrom(last));
    });
    return { unit, preceding };
  });

  /** How far before the current row: null for UNBOUNDED. */
  private readonly bound = this.RULE("bound", (): Expression | null => {
    const first = this.LA(1);
    const preceding = (distance: Expression | null) => {
      if (this.oneOf(1, "PRECEDING", "FOLLOWING") === "PRECEDING") return distance;
      const reason = "In a stream, Flink takes no FOLLOWING rows. End the frame at CURRENT ROW.";
      throw new SqlError(reason, this.spanFrom(first));
    };
    return this.or<Expression | null>(0, [
      { ALT: () => (this.eat(K.CURRENT, K.ROW), this.node(first, (span) => numberLiteral("0", span))) },
      { ALT: () => (this.CONSUME(K.UNBOUNDED), preceding(null)) },
      { ALT: () => preceding(this.SUBRULE(this.sum)) },
    ]);
  });
}
