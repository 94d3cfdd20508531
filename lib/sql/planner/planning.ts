import { deriveSeed, SeededRandom } from "../../engine/log/random.js";
import { unnamedColumn, type Clocks, type Place } from "../../plan/sql-nodes.js";
import { SqlError } from "../error.js";
import type { Runtime } from "../expressions/compiled.js";
import type { Expression, Hint, NamedQuery, Query, Select, Span } from "../syntax/ast.js";
import type { Catalog, Relation } from "./relation.js";
import type { Columns, Stage } from "./scope.js";

/** Queries in one statement, once every view and WITH table is written out. */
const MAX_QUERIES = 1000;
/** Queries inside each other, counted in the same way. */
const MAX_QUERY_DEPTH = 100;
const REMEDY = "once its views and WITH tables are written out. Store a part of it with CREATE TABLE ... AS SELECT.";

/** What an outer WHERE says of a column that may turn out to be a ROW_NUMBER. */
export interface RankLimit {
  readonly limit: number;
  /** Whether anything but that limit reads the number. */
  readonly read: boolean;
  /** A column of the same SELECT that holds a limit too. */
  readonly column?: string;
}

/** What the query around a subquery wants of it. */
export interface Demand {
  readonly rankLimit?: (name: string, position: number, table?: string) => RankLimit | undefined;
  /** It is the versioned side of a temporal join, which takes upserts as they are. */
  readonly versioned?: boolean;
  /** Comparisons of its columns, by their bare names, that the reader will filter by. */
  readonly conditions?: readonly Expression[];
  /** The query that will be joined with it, and so can apply its `Correlation`. */
  readonly correlation?: OuterQuery;
}

/** A query whose columns a subquery may use: its rows where the subquery is joined, and its FROM clause's names. */
export interface OuterQuery extends Stage {
  readonly columns: Columns;
  /** Set for a semi or an anti join, which Flink lets test any condition. Other joins take only equalities. */
  readonly takesAnyCondition?: boolean;
}

/** A view or a WITH table as it was planned for one reader. */
export interface SharedQuery {
  readonly relation: Relation;
  readonly versioned: boolean;
  /** What the planning asked of that reader, and was told. */
  readonly limits: readonly {
    readonly question: Parameters<NonNullable<Demand["rankLimit"]>>;
    readonly answer: string | undefined;
  }[];
  /** How many queries it holds, written out. */
  readonly size: number;
}

/** The place in a statement that is being planned. */
export interface Planning {
  readonly catalog: Catalog;
  readonly tables: ReadonlyMap<string, { readonly definition: NamedQuery; readonly planning: Planning }>;
  readonly depth: number;
  /** What names the operators that are made here. */
  readonly place: Place;
  /** Those of the SELECT that is being planned. */
  readonly hints?: readonly Hint[];
  /** The queries whose columns are in sight, the innermost first. */
  readonly enclosing?: readonly OuterQuery[];
  /** Shared by the whole statement. */
  readonly counts: { queries: number; ids: number };
  readonly shared: Map<Query, readonly SharedQuery[]>;
  readonly subquery: (query: Query, planning: Planning, demand: Demand) => Relation;
  /** Plans a SELECT whose FROM clause is planned already. */
  readonly selectFrom: (input: Relation, select: Query & Select, planning: Planning, demand: Demand) => Relation;
}

export function enclosedBy(planning: Planning, outer: OuterQuery): Planning {
  return { ...planning, enclosing: [outer, ...(planning.enclosing ?? [])] };
}

export function countQueries({ counts }: Planning, queries: number, span: Span): void {
  counts.queries += queries;
  if (counts.queries > MAX_QUERIES)
    throw new SqlError(`This statement is past the limit of ${MAX_QUERIES} queries ${REMEDY}`, span);
}

export function enter(planning: Planning, span: Span): Planning {
  countQueries(planning, 1, span);
  if (planning.depth >= MAX_QUERY_DEPTH)
    throw new SqlError(`This statement is nested past the limit of ${MAX_QUERY_DEPTH} queries ${REMEDY}`, span);
  return { ...planning, depth: planning.depth + 1 };
}

/** An id that no other column of the statement has, and that no table shows. */
export function internalId(planning: Planning): string {
  return unnamedColumn(planning.counts.ids++);
}

/** Gives one operator its own random numbers, the same in every run. A job that restarts does not repeat them. */
export function runtimeMaker(planning: Planning): (clocks: Clocks) => Runtime {
  const seed = deriveSeed(planning.catalog.seed, internalId(planning));
  return (clocks) => ({
    get nowMs() {
      return clocks.nowMs;
    },
    get watermark() {
      return clocks.watermark;
    },
    random: new SeededRandom(clocks.resumedAtMs === undefined ? seed : deriveSeed(seed, `${clocks.resumedAtMs}`)),
  });
}
