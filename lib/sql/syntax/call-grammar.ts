import { unknownName } from "../error.js";
import type { Expression, Path } from "./ast.js";
import { JsonGrammar } from "./json-grammar.js";
import { textLiteral, timeUnit } from "./literals.js";
import { K, T } from "./tokens.js";

const TAKES_BARE_UNIT = ["TIMESTAMPDIFF", "TIMESTAMPADD"];
const TRIM_SIDES = ["BOTH", "LEADING", "TRAILING"];

/** Function calls, with their special forms. */
export abstract class CallGrammar extends JsonGrammar {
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
      { GATE: is("POSITION"), ALT: () => this.SUBRULE(this.positionArguments) },
      { GATE: is("TRIM"), ALT: () => this.SUBRULE(this.trimArguments) },
      {
        GATE: is("JSON_OBJECT", "JSON_OBJECTAGG"),
        ALT: () => this.SUBRULE(this.jsonMembers),
      },
      { GATE: () => this.atWords("NULL ON") || this.atWords("ABSENT ON"), ALT: () => [] },
      { ALT: () => this.SUBRULE(this.plainArguments, { ARGS: [name] }) },
      { ALT: () => [] },
    ]);
    const sorted = this.option(6, () => this.SUBRULE(this.aggregateOrder));
    const clauses = this.option(4, {
      GATE: () => name.startsWith("JSON_"),
      DEF: () => this.SUBRULE(this.jsonClauses),
    });
    const inside = this.SUBRULE(this.nullTreatment);
    this.CONSUME(T.Close);
    const outside = this.SUBRULE(this.nullTreatment);
    const within = this.option(5, {
      GATE: () => this.atWords("WITHIN GROUP"),
      DEF: () => (this.eatWords("WITHIN GROUP"), this.bracketed(() => this.SUBRULE(this.aggregateOrder))),
    });
    const filter = this.option(1, {
      GATE: () => this.at(2, T.Open),
      DEF: () => (this.CONSUME(K.FILTER), this.bracketed(() => this.after(K.WHERE, this.expression))),
    });
    const over = this.option(2, () => this.after(K.OVER, this.over));
    const all = this.ACTION(() => [args, sorted, clauses, inside, outside, within].flatMap((part) => part ?? []));
    return this.call(first, name, all, {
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
    this.refuse(() => this.at(2, T.Arrow), "A named argument", "Give the arguments in their order.");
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

  private readonly nullTreatment = this.RULE("nullTreatment", (): Expression[] => {
    const first = this.LA(1);
    const words = this.option(0, {
      GATE: () => this.at(2, K.NULLS),
      DEF: () => this.oneOf(0, "IGNORE NULLS", "RESPECT NULLS"),
    });
    return words ? [this.symbol(first, words)] : [];
  });

  private readonly aggregateOrder = this.RULE("aggregateOrder", (): Expression => {
    const first = this.LA(1);
    this.eat(K.ORDER, K.BY);
    this.list(0, this.ordering);
    this.note("Flink ignores the ORDER BY of an aggregate: its values stand in the order in which they came.");
    return this.symbol(first, "ORDER BY");
  });

  /** The `A.*` of MATCH_RECOGNIZE's `COUNT(A.*)`, as a column called `*`. */
  private readonly rowsOfVariable = this.RULE("rowsOfVariable", (): Expression => {
    const first = this.LA(1);
    const variable = this.SUBRULE(this.name);
    this.CONSUME(T.Dot);
    const star = this.node(this.CONSUME(T.Star), () => ({ value: "*" }));
    return this.node(first, () => ({ kind: "column", path: [variable, star] }));
  });

  private readonly positionArguments = this.RULE("positionArguments", (): Expression[] => {
    const args = [this.SUBRULE(this.sum), this.after(K.IN, this.expression)];
    const from = this.option(0, () => this.after(K.FROM, this.expression));
    return from ? [...args, from] : args;
  });

  private readonly trimArguments = this.RULE("trimArguments", (): Expression[] => {
    const first = this.LA(1);
    const isSide = () => TRIM_SIDES.includes(this.wordAt(1)) && !this.at(2, T.Close);
    const side = this.option(0, { GATE: isSide, DEF: () => this.CONSUME(T.Identifier).image.toUpperCase() });
    const before = this.option(1, () => this.SUBRULE(this.expression));
    const from = this.option(2, () => this.after(K.FROM, this.expression));
    if (!before && !from) this.ACTION(() => this.SUBRULE(this.expression));
    return [
      this.symbol(first, side ?? "BOTH"),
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
}
