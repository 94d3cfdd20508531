import type { ParserMethod } from "chevrotain";
import { SqlError, unknownName } from "../error.js";
import type { Expression, NamedQuery, Over, Query, SelectItem } from "./ast.js";
import { FromGrammar } from "./from-grammar.js";
import { K, T } from "./tokens.js";

const MAX_WITH_TABLES = 1000;

type Rule = ParserMethod<[], Query>;

export abstract class QueryGrammar extends FromGrammar {
  readonly query: Rule = this.RULE("query", () =>
    this.nested((): Query => {
      const first = this.LA(1);
      const tables = this.option(0, () => (this.CONSUME(K.WITH), this.list(0, this.namedQuery, MAX_WITH_TABLES)));
      const body = this.SUBRULE(this.ordered);
      return tables ? this.node(first, () => ({ kind: "with", tables, body })) : body;
    }),
  );

  private readonly namedQuery = this.RULE("namedQuery", (): NamedQuery => {
    this.refuse(() => this.wordAt(1) === "RECURSIVE" && this.at(2, T.Identifier), "WITH RECURSIVE");
    const name = this.SUBRULE(this.name);
    const columns = this.option(0, () => this.SUBRULE(this.names));
    this.CONSUME(K.AS);
    return { name, columns, query: this.bracketed(() => this.SUBRULE(this.query)) };
  });

  private readonly ordered: Rule = this.RULE("ordered", () => {
    const first = this.LA(1);
    const inputs = [this.SUBRULE(this.term)];
    this.many(0, () => {
      this.refuse(() => !this.at(2, K.ALL), "UNION without ALL", "Use SELECT DISTINCT over a UNION ALL.");
      inputs.push(this.after([K.UNION, K.ALL], this.term));
    });
    this.refuse(
      () => this.at(1, K.INTERSECT, K.EXCEPT),
      () => this.wordAt(1),
    );
    const input: Query = inputs.length === 1 ? inputs[0] : this.node(first, () => ({ kind: "union-all", inputs }));
    const orderBy = this.option(0, () => (this.eat(K.ORDER, K.BY), this.list(1, this.ordering)));
    const limit = this.option(1, () =>
      this.or<number>(0, [
        { ALT: () => this.after(K.LIMIT, this.integer) },
        {
          ALT: () => {
            const rows = this.after([K.FETCH, T.Identifier], this.integer);
            this.eat(T.Identifier, K.ONLY);
            return rows;
          },
        },
      ]),
    );
    this.refuse(() => this.wordAt(1) === "OFFSET", "OFFSET");
    return orderBy || limit !== undefined
      ? this.node(first, () => ({ kind: "ordered", input, orderBy: orderBy ?? [], limit }))
      : input;
  });

  private readonly term: Rule = this.RULE("term", () => {
    const first = this.LA(1);
    return this.or<Query>(0, [
      { ALT: () => this.SUBRULE(this.select) },
      { ALT: () => this.bracketed(() => this.SUBRULE(this.query)) },
      {
        ALT: () => {
          this.CONSUME(K.VALUES);
          const rows = this.list(0, this.valuesRow, Infinity);
          return this.node(first, () => ({ kind: "values", rows }));
        },
      },
      {
        ALT: () => {
          const from = this.after(K.TABLE, this.table);
          return this.node(first, (span) => ({
            kind: "select",
            distinct: false,
            items: [{ kind: "star", span }],
            from,
          }));
        },
      },
    ]);
  });

  private readonly valuesRow = this.RULE("valuesRow", (): Expression[] => {
    const row = this.or<Expression[]>(0, [
      { ALT: () => this.SUBRULE(this.tuple) },
      { ALT: () => this.after(K.ROW, this.tuple) },
      { ALT: () => [this.SUBRULE(this.expression)] },
    ]);
    this.ACTION(() => this.checkLength(row.length));
    return row;
  });

  private readonly select: Rule = this.RULE("select", () => {
    const first = this.CONSUME(K.SELECT);
    const hints = this.hints("STATE_TTL", "LOOKUP");
    const outerOvers = this.namedOvers;
    this.namedOvers = [];
    const distinct = this.maybe(0, K.DISTINCT);
    this.option(1, { GATE: () => !this.at(2, K.FROM, T.Comma), DEF: () => this.CONSUME(K.ALL) });
    const clauses = {
      items: this.list(0, this.selectItem),
      from: this.option(2, () => this.after(K.FROM, this.from)),
      where: this.option(3, () => this.after(K.WHERE, this.expression)),
      groupBy: this.option(4, () => (this.eat(K.GROUP, K.BY), this.list(1, this.grouping))),
      having: this.option(5, () => this.after(K.HAVING, this.expression)),
    };
    const windows = this.option(6, () => (this.CONSUME(K.WINDOW), this.list(2, this.namedWindow))) ?? [];
    this.refuse(() => this.at(1, K.QUALIFY), "QUALIFY", "Filter on the row number in an outer query.");
    this.ACTION(() => this.applyWindows(new Map(windows)));
    this.namedOvers = outerOvers;
    return this.node(first, () => ({ kind: "select", distinct, hints, ...clauses }));
  });

  private readonly grouping = this.RULE("grouping", (): Expression => {
    const isSet = () => ["GROUPING", "ROLLUP", "CUBE"].includes(this.wordAt(1)) && this.at(2, T.Open, T.Word);
    this.refuse(isSet, "GROUPING SETS, ROLLUP or CUBE");
    return this.SUBRULE(this.expression);
  });

  private readonly selectItem = this.RULE("selectItem", (): SelectItem => {
    const first = this.LA(1);
    return this.or<SelectItem>(0, [
      { ALT: () => (this.CONSUME(T.Star), this.node(first, () => ({ kind: "star" }))) },
      {
        GATE: () => this.isQualifiedStar(),
        ALT: () => {
          const table = this.SUBRULE(this.path);
          this.eat(T.Dot, T.Star);
          return this.node(first, () => ({ kind: "star", table }));
        },
      },
      {
        ALT: () => {
          const expression = this.SUBRULE(this.expression);
          const alias = this.option(0, () => (this.maybe(1, K.AS), this.SUBRULE(this.name)));
          return this.node(first, () => ({ kind: "expression", expression, alias }));
        },
      },
    ]);
  });

  private readonly namedWindow = this.RULE("namedWindow", (): [string, Over] => [
    this.SUBRULE(this.name).value,
    this.after(K.AS, this.over),
  ]);

  private isQualifiedStar(): boolean {
    let ahead = 1;
    while (this.at(ahead, T.Identifier) && this.at(ahead + 1, T.Dot)) ahead += 2;
    return ahead > 1 && this.at(ahead, T.Star);
  }

  /** The WINDOW clause comes last, so its own references are resolved first. */
  private applyWindows(windows: ReadonlyMap<string, Over>): void {
    const defined = new Set(windows.values());
    const clauseStart = Math.min(...[...defined].map(({ span }) => span.start));
    const inOrder = [...this.namedOvers].sort((a, b) => Number(defined.has(b.over)) - Number(defined.has(a.over)));
    for (const { name, over } of inOrder) {
      // Such an OVER could be part of the very window that it names.
      if (over.span.start > clauseStart && !defined.has(over))
        throw new SqlError("A window's definition cannot hold an OVER. Compute it in a subquery.", over.span);
      const window = windows.get(name.value);
      if (!window) throw unknownName("window", name.value, [...windows.keys()], name.span);
      if (over.partitionBy.length === 0) over.partitionBy = window.partitionBy;
      if (over.orderBy.length === 0) over.orderBy = window.orderBy;
      over.frame ??= window.frame;
    }
  }
}
