import type { SqlType } from "./types.js";

type Implementation = (...args: never[]) => unknown;

/**
 * A user's function, written in TypeScript. `returns` is a SQL type, such as "DECIMAL(18, 2)"; without it, the type is
 * the one that the query needs. A table function returns its rows. An aggregate gets an array for each argument.
 */
export type SqlFunction =
  | Implementation
  | { readonly returns?: string; readonly eval: Implementation }
  | { readonly returns?: string; readonly aggregate: Implementation };

/** A SqlFunction that has been checked. */
export interface SuppliedFunction {
  readonly run: (...args: unknown[]) => unknown;
  readonly returns?: SqlType;
  readonly aggregates: boolean;
}

/** What a call means when it names no built-in function. */
export interface UserFunction {
  readonly name: string;
  /** Without it, the call has a stand-in. */
  readonly supplied?: SuppliedFunction;
  /** Whether the SELECT that holds the call aggregates, so that a stand-in may be one for an aggregate. */
  readonly grouped: boolean;
  /** For a table function, the column names that its SELECT uses. Those that no table has must be its own. */
  readonly namesUsed: readonly string[];
}
