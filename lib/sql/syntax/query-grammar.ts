import type { IToken, ParserMethod } from "chevrotain";
import { SqlError, unknownName } from "../error.js";
import type { Expression, NamedQuery, Over, Query, SelectItem, SetOperation } from "./ast.js";
import { GroupingGrammar } from "./grouping-grammar.js";
import { K, T } from "./tokens.js";

const MAX_WITH_TABLES = 1000;

type Rule = ParserMethod<[], Query>;
type Run = Pick<SetOperation, "operator" | "all"> & { readonly inputs: Query[] };

export abstract class QueryGrammar extends GroupingGrammar {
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
    return { name, columns, query: this.SUBRULE(this.bracketedQuery) };
  });

  private readonly ordered: Rule = this.RULE("ordered", () => {
    const first = this.LA(1);
    const input = this.setOperations(["UNION", "EXCEPT"], this.intersection);
    const orderBy = this.option(1, () => (this.eat(K.ORDER, K.BY), this.list(1, this.ordering)));
    const limit = this.option(2, () => this.SUBRULE(this.limit));
    const offset = this.option(3, { GATE: () => this.isOffset(), DEF: () => this.SUBRULE(this.offset) });
    const fetch = this.option(4, { GATE: () => limit === undefined, DEF: () => this.SUBRULE(this.fetch) });
    if (!orderBy && (limit ?? offset ?? fetch) === undefined) return input;
    return this.node(first, () => ({ kind: "ordered", input, orderBy: orderBy ?? [], limit: limit ?? fetch, offset }));
  });

  private readonly limit = this.RULE("limit", (): number | undefined => {
    this.CONSUME(K.LIMIT);
    return this.or<number | undefined>(0, [
      { ALT: () => this.SUBRULE(this.integer) },
      { ALT: () => void this.CONSUME(K.ALL) },
    ]);
  });

  private readonly offset = this.RULE("offset", (): number => {
    const rows = this.after(T.Identifier, this.integer);
    this.option(0, { GATE: () => this.at(1, K.ROW, K.ROWS), DEF: () => this.CONSUME(T.Identifier) });
    return rows;
  });

  private readonly fetch = this.RULE("fetch", (): number => {
    this.CONSUME(K.FETCH);
    this.oneOf(0, "FIRST", "NEXT");
    const rows = this.option(0, () => this.SUBRULE(this.integer));
    this.oneOf(1, "ROWS ONLY", "ROW ONLY");
    return rows ?? 1;
  });

  private readonly intersection: Rule = this.RULE("intersection", () => this.setOperations(["INTERSECT"], this.term));

  private readonly term: Rule = this.RULE("term", () => {
    const first = this.LA(1);
    return this.or<Query>(0, [
      { ALT: () => this.SUBRULE(this.select) },
      { ALT: () => this.SUBRULE(this.bracketedQuery) },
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
      ...this.option(4, () => this.SUBRULE(this.groupBy)),
      having: this.option(5, () => this.after(K.HAVING, this.expression)),
    };
    const windows = this.option(6, () => (this.CONSUME(K.WINDOW), this.list(2, this.namedWindow))) ?? [];
    const qualify = this.option(7, () => this.after(K.QUALIFY, this.expression));
    this.ACTION(() => this.applyWindows(new Map(windows)));
    this.namedOvers = outerOvers;
    return this.node(first, () => ({ kind: "select", distinct, hints, ...clauses, qualify }));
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
          const alias = this.option(0, {
            GATE: () => !this.isOffset(),
            DEF: () => (this.maybe(1, K.AS), this.SUBRULE(this.name)),
          });
          return this.node(first, () => ({ kind: "expression", expression, alias }));
        },
      },
    ]);
  });

  private readonly namedWindow = this.RULE("namedWindow", (): [string, Over] => [
    this.SUBRULE(this.name).value,
    this.after(K.AS, this.over),
  ]);

  /** Operators of one precedence, from left to right. A run of the same UNION is one operation. */
  private setOperations(operators: readonly SetOperation["operator"][], operand: Rule): Query {
    const first = this.LA(1);
    const start = this.SUBRULE(operand);
    const runs: Run[] = [];
    this.many(0, () => {
      const operator = this.or<SetOperation["operator"]>(
        0,
        operators.map((word) => ({ ALT: () => (this.CONSUME(K[word]), word) })),
      );
      const all = this.maybe(5, K.ALL);
      this.option(6, { GATE: () => !all, DEF: () => this.CONSUME(K.DISTINCT) });
      const input = this.SUBRULE(operand);
      this.ACTION(() => {
        const last = runs.at(-1);
        if (last?.operator === "UNION" && operator === "UNION" && last.all === all) last.inputs.push(input);
        else this.checkNesting(runs.push({ operator, all, inputs: [input] }));
      });
    });
    return runs.reduce((left, run) => this.setOperation(first, left, run), start);
  }

  private setOperation(first: IToken, left: Query, { operator, all, inputs }: Run): Query {
    return this.node(first, () => ({ kind: "set", operator, all, inputs: [left, ...inputs] }));
  }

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
