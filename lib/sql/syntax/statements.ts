import type { SqlType } from "../types.js";
import type { Expression, Name, Option, Path, Query, Span } from "./ast.js";

export type Statement = { readonly span: Span } & (
  | { readonly kind: "query"; readonly query: Query }
  /** One INSERT, or the several of a statement set. */
  | { readonly kind: "insert"; readonly inserts: readonly Insert[] }
  | CreateTable
  | CreateView
  | { readonly kind: "create-database"; readonly path: Path; readonly ifNotExists: boolean }
  | CreateFunction
  | AlterFunction
  | DropFunction
  | AlterTable
  | Drop
  | { readonly kind: "use"; readonly catalog: boolean; readonly path: Path }
  /** With no option, SET lists the settings and RESET clears them all. */
  | { readonly kind: "set" | "reset"; readonly option?: Option }
  | { readonly kind: "describe"; readonly path: Path; readonly extended: boolean }
  | Show
  | { readonly kind: "stop-job"; readonly id: string }
);

export interface Insert {
  readonly span: Span;
  readonly path: Path;
  readonly columns?: readonly Name[];
  readonly query: Query;
}

export interface CreateTable {
  readonly kind: "create-table";
  readonly path: Path;
  readonly ifNotExists: boolean;
  readonly replace: boolean;
  readonly elements: readonly TableElement[];
  readonly distribution?: { readonly span: Span; readonly columns: readonly Name[]; readonly buckets?: number };
  readonly options: readonly Option[];
  readonly like?: { readonly path: Path; readonly rules: readonly LikeRule[] };
  readonly query?: Query;
}

export interface LikeRule {
  readonly action: "INCLUDING" | "EXCLUDING" | "OVERWRITING";
  readonly feature: string;
}

export interface CreateView {
  readonly kind: "create-view";
  readonly path: Path;
  readonly ifNotExists: boolean;
  readonly replace: boolean;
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
    | { readonly kind: "rename"; readonly to: Path };
}

export interface Drop {
  readonly kind: "drop";
  readonly what: "table" | "view" | "database";
  readonly path: Path;
  readonly ifExists: boolean;
}

export interface Show {
  readonly kind: "show";
  readonly what:
    | "tables"
    | "views"
    | "databases"
    | "catalogs"
    | "current catalog"
    | "current database"
    | "jobs"
    | "functions"
    | "columns"
    | "create table"
    | "create view";
  readonly path?: Path;
}
