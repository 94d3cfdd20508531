import { SqlError } from "../error.js";
import type { Name } from "./ast.js";
import { QueryGrammar } from "./query-grammar.js";
import type { ColumnDefinition, CreateTable, Distribution, LikeRule, TableElement } from "./statements.js";
import { K, T } from "./tokens.js";

type Clauses = Partial<Pick<CreateTable, "distribution" | "options" | "like">> & {
  /** What only Hive's dialect says, where the columns that name directories are listed apart. */
  hiveColumns?: readonly TableElement[];
  isHive?: boolean;
};
type Body = Pick<CreateTable, "elements" | "order" | "options" | "query" | "distribution" | "like">;

const CLAUSES = ["COMMENT", "PARTITIONED", "DISTRIBUTED", "WITH", "LIKE", "FRESHNESS", "REFRESH_MODE", "START_MODE"];
const HIVE_CLAUSES = ["STORED", "LOCATION", "ROW", "TBLPROPERTIES"];
const LIKE_ACTIONS = ["INCLUDING", "EXCLUDING", "OVERWRITING"];
const LIKE_FEATURES = [
  "ALL",
  "CONSTRAINTS",
  "DISTRIBUTION",
  "PARTITIONS",
  "GENERATED",
  "METADATA",
  "OPTIONS",
  "WATERMARKS",
];

/** What follows the table's name in CREATE TABLE. */
export abstract class TableGrammar extends QueryGrammar {
  protected readonly tableBody = this.RULE("tableBody", (): Body => {
    const isNamesAlone = () => this.at(3, T.Comma, T.Close) && this.at(2, T.Identifier);
    const order = this.option(2, { GATE: isNamesAlone, DEF: () => this.SUBRULE(this.names) });
    const elements = this.option(0, () => this.SUBRULE(this.elements)) ?? [];
    const clauses: Clauses = {};
    const isClause = () => [...CLAUSES, ...HIVE_CLAUSES].includes(this.wordAt(1));
    this.many(0, { GATE: isClause, DEF: () => Object.assign(clauses, this.SUBRULE(this.tableClause)) });
    const query = this.option(1, () => this.after(K.AS, this.query));
    this.ACTION(() => {
      if (order && !query) throw new SqlError("This column has no type. Give it one, such as STRING.", order[0].span);
    });
    return this.ACTION(() => {
      const { hiveColumns = [], isHive, options = [], ...rest } = clauses;
      const connector = isHive ? [{ key: "connector", value: "hive", span: this.spanFrom(this.LA(0)) }] : [];
      return { elements: [...elements, ...hiveColumns], order, options: [...connector, ...options], ...rest, query };
    });
  });

  private readonly tableClause = this.RULE("tableClause", (): Clauses =>
    this.or<Clauses>(0, [
      { ALT: () => (this.after(K.COMMENT, this.string), {}) },
      {
        GATE: () => this.at(5, T.Identifier),
        ALT: () => ({ hiveColumns: this.after([K.PARTITIONED, K.BY], this.elements), isHive: true }),
      },
      // Directories of a file system table, which mean nothing to event time.
      { ALT: () => (this.after([K.PARTITIONED, K.BY], this.names), {}) },
      { ALT: () => ({ distribution: this.after(K.DISTRIBUTED, this.distribution) }) },
      { ALT: () => ({ options: this.after(K.WITH, this.settings) }) },
      {
        ALT: () => {
          const path = this.after(K.LIKE, this.path);
          const rules: LikeRule[] = [];
          this.option(0, () => this.bracketed(() => this.many(0, () => rules.push(this.SUBRULE(this.likeRule)))));
          return { like: { path, rules } };
        },
      },
      {
        GATE: () => HIVE_CLAUSES.includes(this.wordAt(1)),
        ALT: () => ({ ...this.SUBRULE(this.hiveClause), isHive: true }),
      },
      { ALT: () => (this.SUBRULE(this.refreshClause), {}) },
    ]),
  );

  private readonly hiveClause = this.RULE("hiveClause", (): Clauses =>
    this.byWords<Clauses>(0, {
      "STORED AS": () => (this.SUBRULE(this.name), {}),
      LOCATION: () => (this.SUBRULE(this.string), {}),
      "ROW FORMAT DELIMITED": () => {
        const isTerminator = () => this.wordAt(2) === "TERMINATED";
        this.many(0, { GATE: isTerminator, DEF: () => this.eat(T.Word, T.Word, K.BY, T.Text) });
        return {};
      },
      TBLPROPERTIES: () => ({ options: this.SUBRULE(this.settings) }),
    }),
  );

  /** Of a materialized table. */
  private readonly refreshClause = this.RULE("refreshClause", (): void => {
    const clause = this.oneOf(0, "FRESHNESS", "REFRESH_MODE", "START_MODE");
    this.after(T.Equal, this.expression);
    if (clause === "START_MODE")
      this.note("START_MODE is left out: each table is read from where its own options say.");
  });

  protected readonly distribution = this.RULE("distribution", (): Distribution => {
    const first = this.LA(0);
    const columns = this.option(0, () => {
      this.CONSUME(K.BY);
      this.maybe(1, K.HASH);
      if (this.maybe(3, K.RANGE)) this.note("Rows are placed in buckets by their hash, and not by RANGE.");
      return this.SUBRULE(this.names);
    });
    const buckets = this.option(2, () => {
      const count = this.after(K.INTO, this.integer);
      this.CONSUME(K.BUCKETS);
      return count;
    });
    return this.node(first, () => ({ columns: columns ?? [], buckets }));
  });

  private readonly likeRule = this.RULE("likeRule", (): LikeRule => {
    const first = this.LA(1);
    const [action, feature] = [this.CONSUME(T.Identifier), this.CONSUME(T.Identifier)].map(({ image }) =>
      image.toUpperCase(),
    );
    this.maybe(0, T.Comma);
    return this.node(first, (span) => {
      if (LIKE_ACTIONS.includes(action) && LIKE_FEATURES.includes(feature))
        return { action: action as LikeRule["action"], feature };
      throw new SqlError(`Write one of ${LIKE_ACTIONS.join(", ")}, then one of ${LIKE_FEATURES.join(", ")}.`, span);
    });
  });

  protected readonly elements = this.RULE("elements", (): TableElement[] =>
    this.bracketed(() => this.list(0, this.element)).flat(),
  );

  /** A column that is declared a primary key in place gives two elements. */
  protected readonly element = this.RULE("element", (): TableElement[] => {
    const first = this.LA(1);
    this.checkNotUnique();
    return this.or<TableElement[]>(0, [
      {
        GATE: () => this.at(2, K.FOR),
        ALT: () => {
          const [column, expression] = [this.after([K.WATERMARK, K.FOR], this.name), this.after(K.AS, this.expression)];
          return [this.node(first, () => ({ kind: "watermark", column, expression }))];
        },
      },
      {
        GATE: () => this.at(2, K.KEY) || (this.at(3, K.PRIMARY) && this.at(1, K.CONSTRAINT)),
        ALT: () => [this.SUBRULE(this.primaryKey)],
      },
      {
        ALT: () => {
          const column = this.SUBRULE(this.column);
          this.checkNotUnique(true);
          const key = this.option(0, () => this.SUBRULE(this.primaryKey, { ARGS: [column.name] }));
          const comment = this.option(1, () => this.after(K.COMMENT, this.string));
          const position = this.option(2, () =>
            this.or<"first" | Name>(1, [
              { ALT: () => (this.CONSUME(K.FIRST), "first") },
              { ALT: () => this.after(K.AFTER, this.name) },
            ]),
          );
          return [{ ...column, comment, position }, ...(key ? [key] : [])];
        },
      },
    ]);
  });

  private readonly column = this.RULE("column", (): ColumnDefinition => {
    const first = this.LA(1);
    const name = this.SUBRULE(this.name);
    this.ACTION(() => {
      if (this.at(1, T.Comma, T.Close))
        throw new SqlError("This column has no type. Give it one, such as STRING.", name.span);
    });
    return this.or<ColumnDefinition>(0, [
      {
        ALT: () => {
          const expression = this.after(K.AS, this.expression);
          return this.node(first, () => ({ kind: "computed", name, expression }));
        },
      },
      {
        ALT: () => {
          const type = this.SUBRULE(this.dataType);
          const metadata = this.option(0, () => {
            this.CONSUME(K.METADATA);
            return {
              key: this.option(1, () => this.after(K.FROM, this.string)) ?? name.value,
              virtual: this.maybe(2, K.VIRTUAL),
            };
          });
          return this.node(first, () =>
            metadata ? { kind: "metadata", name, type, ...metadata } : { kind: "physical", name, type },
          );
        },
      },
    ]);
  });

  private readonly primaryKey = this.RULE("primaryKey", (column?: Name): TableElement => {
    const first = this.LA(1);
    this.maybe(0, K.CONSTRAINT, T.Identifier);
    this.eat(K.PRIMARY, K.KEY);
    const columns = column ? [column] : this.SUBRULE(this.names);
    const unenforced = this.maybe(1, K.NOT, K.ENFORCED);
    return this.node(first, (span) => {
      if (unenforced) return { kind: "primary-key", columns };
      throw new SqlError("Flink does not enforce a primary key. Add NOT ENFORCED.", span);
    });
  });

  private checkNotUnique(afterColumn = false): void {
    this.ACTION(() => {
      const ahead = this.at(1, K.CONSTRAINT) ? 3 : 1;
      if (this.wordAt(ahead) !== "UNIQUE" || !(afterColumn || this.at(ahead + 1, T.Open))) return;
      const reason = "Flink has no UNIQUE constraint. Write PRIMARY KEY (...) NOT ENFORCED, or leave it out.";
      throw new SqlError(reason, this.spanFrom(this.LA(ahead)));
    });
  }
}
