import type { SqlType } from "../types.js";
import type { UserFunction } from "../user-function.js";

/** Where a piece of SQL stands in the text it came from. `end` is exclusive. */
export interface Span {
  readonly text: string;
  readonly start: number;
  readonly end: number;
  /** The file that the text was read from, if it is known. */
  readonly file?: string;
}

interface Node {
  readonly span: Span;
}

/** An identifier, without its backticks. Flink compares identifiers by case. */
export interface Name extends Node {
  readonly value: string;
}

/** `catalog.database.table`, or its last parts. */
export type Path = readonly Name[];

export interface Option extends Node {
  readonly key: string;
  readonly value: string;
}

/** One of the hints that take keys and values, by its name in upper case. */
export interface Hint extends Node {
  readonly name: string;
  readonly options: readonly Option[];
}

export type Expression = Node &
  (
    | Literal
    /** `a`, `t.a`, or `a.b` into a ROW. */
    | { readonly kind: "column"; readonly path: Path }
    /** A keyword used as an argument: a time unit, or BOTH, LEADING or TRAILING. Upper case and singular. */
    | { readonly kind: "symbol"; readonly symbol: string }
    | Call
    | { readonly kind: "cast"; readonly operand: Expression; readonly type: SqlType; readonly safe: boolean }
    /** The simple form is rewritten to the searched one. */
    | {
        readonly kind: "case";
        readonly branches: readonly { readonly when: Expression; readonly then: Expression }[];
        readonly otherwise?: Expression;
      }
  );

/** A value as `types.ts` describes it. Intervals and typed literals such as TIMESTAMP '...' arrive parsed. */
export interface Literal {
  readonly kind: "literal";
  readonly value: string | number | boolean | null;
  readonly type: SqlType;
}

/**
 * A function or an operator, by its name in upper case.
 *
 * Operators: `OR`, `AND` (each with two or more arguments), `NOT`, `=`, `<>`, `<`, `<=`, `>`, `>=`, `+`, `-`, `*`, `/`,
 * `%`, `||`, `NEGATE`, `IS NULL`, `IS TRUE`, `IS FALSE`, `IS DISTINCT FROM`, `LIKE` (text, pattern, escape?),
 * `IN` (value, ...list), `ITEM` (`a[i]`), `FIELD` (row, name literal), `ARRAY`, `MAP`, `ROW`. A negated form is wrapped
 * in `NOT`, and BETWEEN becomes `>=` AND `<=`.
 *
 * Special syntax becomes plain arguments: EXTRACT(symbol, x), FLOOR(x, symbol), CEIL(x, symbol), SUBSTRING(x, from, for),
 * POSITION(needle, haystack), TRIM(symbol, characters, x). CURRENT_TIMESTAMP and its kin are calls with no arguments,
 * and so is COUNT(*). A bare unit in TIMESTAMPDIFF or TIMESTAMPADD is a symbol wherever it stands.
 * MATCH_RECOGNIZE's `RUNNING f(x)` and `FINAL f(x)` are calls of `RUNNING` and `FINAL` on `f(x)`.
 *
 * A subquery is a call with a `query`: `SCALAR_QUERY`, `EXISTS`, `IN_QUERY` (one argument for each of its columns), or a
 * comparison and `SOME`, as in `< SOME`. `x < ALL` becomes `NOT (x >= SOME)`.
 */
export interface Call {
  readonly kind: "call";
  readonly name: string;
  /** A function's name as it was written, with its catalog and database if it was given them. */
  readonly path?: Path;
  /** Set by the session, where the name is that of a user's function. */
  readonly user?: UserFunction;
  readonly args: readonly Expression[];
  readonly query?: Query;
  readonly distinct?: boolean;
  readonly filter?: Expression;
  /** A named window is already replaced by its definition. */
  readonly over?: Over;
}

export interface Over extends Node {
  readonly partitionBy: readonly Expression[];
  readonly orderBy: readonly Ordering[];
  /** Always up to the current row. `preceding` is null when unbounded. */
  readonly frame?: { readonly unit: "rows" | "range"; readonly preceding: Expression | null };
}

export interface Ordering {
  readonly expression: Expression;
  readonly descending: boolean;
  readonly nulls?: "first" | "last";
}

export type Query = Node &
  (
    | Select
    | { readonly kind: "values"; readonly rows: readonly (readonly Expression[])[] }
    | SetOperation
    | { readonly kind: "with"; readonly tables: readonly NamedQuery[]; readonly body: Query }
    /** ORDER BY, LIMIT, OFFSET or several. Over a plain SELECT, the ordering may use columns that are not selected. */
    | {
        readonly kind: "ordered";
        readonly input: Query;
        readonly orderBy: readonly Ordering[];
        readonly limit?: number;
        readonly offset?: number;
      }
  );

/** Only a UNION has more than two inputs. */
export interface SetOperation {
  readonly kind: "set";
  readonly operator: "UNION" | "INTERSECT" | "EXCEPT";
  readonly all: boolean;
  readonly inputs: readonly Query[];
}

export interface NamedQuery {
  readonly name: Name;
  readonly columns?: readonly Name[];
  readonly query: Query;
}

export interface Select {
  readonly kind: "select";
  readonly distinct: boolean;
  readonly hints?: readonly Hint[];
  readonly items: readonly SelectItem[];
  readonly from?: From;
  readonly where?: Expression;
  readonly groupBy?: readonly Expression[];
  /** GROUPING SETS, ROLLUP and CUBE, written out. Each set holds places in `groupBy`. */
  readonly groupingSets?: readonly (readonly number[])[];
  readonly having?: Expression;
  readonly qualify?: Expression;
}

export type SelectItem = Node &
  (
    | { readonly kind: "star"; readonly table?: Path }
    | { readonly kind: "expression"; readonly expression: Expression; readonly alias?: Name }
  );

export interface MatchRecognize extends Node {
  readonly partitionBy: readonly Expression[];
  readonly orderBy: readonly Ordering[];
  readonly measures: readonly { readonly expression: Expression; readonly name: Name }[];
  readonly skip:
    { readonly to: "next row" | "past last row" } | { readonly to: "first" | "last"; readonly variable: Name };
  readonly pattern: readonly PatternTerm[];
  /** Whether the pattern has `^` or `$`. */
  readonly anchored: boolean;
  /** The names that SUBSET declares. */
  readonly subsets: readonly { readonly name: Name; readonly variables: readonly Name[] }[];
  readonly within?: Expression;
  readonly definitions: readonly { readonly variable: Name; readonly condition: Expression }[];
}

/** A pattern variable with its quantifier. `max` is Infinity for `*`, `+` and `{n,}`. */
export interface PatternTerm extends Node {
  readonly variable: Name;
  readonly min: number;
  readonly max: number;
  readonly reluctant: boolean;
}

export interface Alias {
  readonly name: Name;
  readonly columns?: readonly Name[];
}

export type From = Node &
  (
    | {
        readonly kind: "table";
        readonly path: Path;
        readonly hints: readonly Option[];
        /** FOR SYSTEM_TIME AS OF. */
        readonly asOf?: Expression;
        readonly alias?: Alias;
      }
    /** A LATERAL one may use the columns of the tables to its left. So may the arguments of the next two kinds. */
    | { readonly kind: "subquery"; readonly query: Query; readonly lateral?: boolean; readonly alias?: Alias }
    | {
        readonly kind: "unnest";
        readonly args: readonly Expression[];
        readonly ordinality: boolean;
        readonly alias?: Alias;
      }
    /** A table function other than a window's. */
    | { readonly kind: "function"; readonly call: Expression & Call; readonly alias?: Alias }
    /** A window table function. Named arguments are already in their places. */
    | {
        readonly kind: "window";
        readonly name: "TUMBLE" | "HOP" | "CUMULATE" | "SESSION";
        readonly input: From;
        readonly partitionBy: readonly Name[];
        readonly time: Name;
        readonly args: readonly Expression[];
        readonly alias?: Alias;
      }
    | {
        readonly kind: "changelog";
        readonly name: "TO_CHANGELOG" | "FROM_CHANGELOG";
        readonly input: From;
        /** The column that holds the kind of change. */
        readonly op?: Name;
        readonly mapping?: Expression;
        readonly alias?: Alias;
      }
    | {
        readonly kind: "match";
        readonly input: From;
        readonly recognize: MatchRecognize;
        readonly alias?: Alias;
      }
    /** A comma or CROSS JOIN is an inner join with no condition. */
    | {
        readonly kind: "join";
        readonly type: "inner" | "left" | "right" | "full";
        readonly left: From;
        readonly right: From;
        readonly on?: Expression;
        /** A NATURAL join uses every name that both sides have. */
        readonly using?: readonly Name[] | "natural";
      }
  );
