import type { SqlError } from "../error.js";
import type { SqlType } from "../types.js";
import type { Expression, Name, Option, Path, Query, Span } from "./ast.js";

export type Statement = StatementBody & {
  readonly span: Span;
  /** What the user should know of how it was read. */
  readonly notes?: readonly string[];
};

export type StatementBody =
  | { readonly kind: "query"; readonly query: Query }
  /** One INSERT, or the several of a statement set. */
  | { readonly kind: "insert"; readonly inserts: readonly Insert[] }
  | { readonly kind: "explain"; readonly statement: Statement }
  | { readonly kind: "compile-plan"; readonly file: string; readonly statement: Statement }
  | { readonly kind: "execute-plan"; readonly file: string }
  | CreateTable
  | AlterTable
  | { readonly kind: "truncate"; readonly path: Path }
  | CreateView
  | { readonly kind: "rename-view"; readonly path: Path; readonly to: Path }
  | CreateFunction
  | AlterFunction
  | DropFunction
  | CreateContainer
  | AlterContainer
  | Drop
  | { readonly kind: "use"; readonly catalog: boolean; readonly path: Path }
  | { readonly kind: "modules"; readonly action: "load" | "unload" | "use"; readonly names: readonly Name[] }
  | { readonly kind: "jar"; readonly action: "add" | "remove"; readonly file: string }
  /** With no option, SET lists the settings and RESET clears them all. */
  | { readonly kind: "set" | "reset"; readonly option?: Option }
  | Describe
  | Show
  | { readonly kind: "describe-job"; readonly id: string }
  | { readonly kind: "stop-job"; readonly id: string; readonly savepoint: boolean; readonly drain: boolean }
  /** It changes nothing that Tidemark models, and its note says so. */
  | { readonly kind: "skipped" }
  | Unreadable;

/** A statement that does not parse. */
export interface Unreadable {
  readonly kind: "unreadable";
  readonly errors: readonly SqlError[];
  /** The words at its start, among which is the name of whatever it was to define. */
  readonly heading: readonly string[];
}

export interface Insert {
  readonly span: Span;
  readonly path: Path;
  readonly columns?: readonly Name[];
  readonly query: Query;
  /** The OPTIONS hint after the table's name. */
  readonly hints?: readonly Option[];
  readonly overwrite?: boolean;
  /** The columns that a PARTITION clause gives a value. */
  readonly partition?: readonly { readonly column: Name; readonly value: Expression }[];
  readonly onConflict?: "error" | "nothing" | "deduplicate";
}

export interface Distribution {
  readonly span: Span;
  readonly columns: readonly Name[];
  readonly buckets?: number;
}

export interface CreateTable {
  readonly kind: "create-table";
  readonly path: Path;
  readonly temporary: boolean;
  readonly ifNotExists: boolean;
  /** A table of this name may be there, or with REPLACE TABLE must be. */
  readonly replace: boolean | "only";
  readonly elements: readonly TableElement[];
  /** The columns of the query in another order, if the statement lists names alone. */
  readonly order?: readonly Name[];
  readonly distribution?: Distribution;
  readonly options: readonly Option[];
  readonly like?: { readonly path: Path; readonly rules: readonly LikeRule[] };
  readonly query?: Query;
}

export interface CreateContainer {
  readonly kind: "create-catalog" | "create-database";
  readonly path: Path;
  readonly ifNotExists: boolean;
  readonly comment?: string;
  readonly options: readonly Option[];
}

export interface AlterContainer {
  readonly kind: "alter-catalog" | "alter-database";
  readonly path: Path;
  readonly comment?: string;
  readonly set?: readonly Option[];
  readonly reset?: readonly Option[];
}

export interface LikeRule {
  readonly action: "INCLUDING" | "EXCLUDING" | "OVERWRITING";
  readonly feature: string;
}

export interface CreateView {
  readonly kind: "create-view";
  readonly path: Path;
  readonly temporary: boolean;
  readonly ifNotExists: boolean;
  /** A view of this name may be there, or with ALTER VIEW must be. */
  readonly replace: boolean | "only";
  readonly columns?: readonly Name[];
  readonly query: Query;
}

interface FunctionName {
  readonly path: Path;
  readonly temporary: boolean;
  readonly system: boolean;
}

export interface FunctionBody {
  readonly className: string;
  readonly language: "JAVA" | "SCALA" | "PYTHON" | "SQL";
}

export interface CreateFunction extends FunctionName, FunctionBody {
  readonly kind: "create-function";
  readonly ifNotExists: boolean;
}

export interface AlterFunction extends FunctionName, FunctionBody {
  readonly kind: "alter-function";
  readonly ifExists: boolean;
}

export interface DropFunction extends FunctionName {
  readonly kind: "drop-function";
  readonly ifExists: boolean;
}

export type TableElement = ColumnDefinition | WatermarkDefinition | PrimaryKeyDefinition;

export type ColumnDefinition = {
  readonly span: Span;
  readonly name: Name;
  readonly comment?: string;
  /** In ALTER TABLE: FIRST, or AFTER a column. */
  readonly position?: "first" | Name;
} & (
  | { readonly kind: "physical"; readonly type: SqlType }
  | { readonly kind: "metadata"; readonly type: SqlType; readonly key: string; readonly virtual: boolean }
  | { readonly kind: "computed"; readonly expression: Expression }
);

export interface WatermarkDefinition {
  readonly kind: "watermark";
  readonly span: Span;
  readonly column: Name;
  readonly expression: Expression;
}

export interface PrimaryKeyDefinition {
  readonly kind: "primary-key";
  readonly span: Span;
  readonly columns: readonly Name[];
}

export interface AlterTable {
  readonly kind: "alter-table";
  readonly path: Path;
  readonly ifExists: boolean;
  readonly change:
    | { readonly kind: "add" | "modify"; readonly elements: readonly TableElement[] }
    | { readonly kind: "drop-columns"; readonly columns: readonly Name[] }
    | { readonly kind: "drop-watermark" | "drop-primary-key" }
    | { readonly kind: "set" | "reset"; readonly options: readonly Option[] }
    | { readonly kind: "distribute"; readonly distribution?: Distribution }
    | { readonly kind: "rename-column"; readonly from: Name; readonly to: Name }
    /** Directories of a file system, which mean nothing to event time. */
    | { readonly kind: "partitions" }
    | { readonly kind: "rename"; readonly to: Path };
}

export interface Drop {
  readonly kind: "drop";
  readonly what: "table" | "view" | "database" | "catalog";
  readonly path: Path;
  readonly temporary: boolean;
  readonly ifExists: boolean;
  readonly cascade: boolean;
}

export interface Describe {
  readonly kind: "describe";
  readonly what: "table" | "catalog" | "database" | "function";
  readonly path: Path;
  readonly extended: boolean;
}

export interface Show {
  readonly kind: "show";
  readonly what:
    | "tables"
    | "materialized tables"
    | "views"
    | "databases"
    | "catalogs"
    | "current catalog"
    | "current database"
    | "jobs"
    | "functions"
    | "user functions"
    | "modules"
    | "full modules"
    | "jars"
    | "procedures"
    | "models"
    | "connections"
    | "partitions"
    | "columns"
    | "create table"
    | "create view"
    | "create catalog";
  readonly path?: Path;
  readonly like?: { readonly pattern: string; readonly negated: boolean; readonly anyCase: boolean };
}
