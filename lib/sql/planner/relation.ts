import type { Row } from "../../plan/element.js";
import type { Plan, WindowSpec } from "../../plan/plan.js";
import type { ZoneShift } from "../../plan/sql-nodes.js";
import type { FlinkVersion } from "../../plan/versions.js";
import type { Expression, Name, Option, Path, Query } from "../syntax/ast.js";
import type { SqlType } from "../types.js";

export interface Field {
  readonly name: string;
  readonly type: SqlType;
  /** What to pass to `Element.get`. */
  readonly id: string;
  /** A time attribute. An element's timestamp is the value of its table's event-time attribute. */
  readonly time?: "rowtime" | "proctime";
  /** Left out of `SELECT *`. */
  readonly hidden?: boolean;
  /** Set on the columns that a window table function adds, for as long as they are passed on untouched. */
  readonly window?: { readonly part: "start" | "end" | "time"; readonly of: Windowing };
  /** What made a plain timestamp of a time attribute. */
  readonly lostBy?: string;
  /** Set if that was a regular join. Flink still lets a temporal join run on it. */
  readonly wasRowtime?: boolean;
  /** The table name or alias it goes by in a FROM clause. */
  readonly table?: string;
  /** Known only with its table's name, since USING has merged it with a column of the other side. */
  readonly qualified?: boolean;
  /** Set if a subquery gave this name to another column too. */
  readonly ambiguous?: boolean;
}

export interface Windowing {
  readonly spec: WindowSpec;
  readonly shift?: ZoneShift;
  /** Set if the clock cuts and closes these windows. */
  readonly processingTime?: boolean;
  /** Of the time attribute. */
  readonly type: SqlType;
}

/** A plan, and the columns of the rows it emits. */
export interface Relation {
  readonly plan: Plan;
  readonly fields: readonly Field[];
  /** Whether rows may be taken back. If so, each element has a kind. */
  readonly updating: boolean;
  /** An updating table that gives only "+U" and "-D" by primary key, and never takes the old row back itself. */
  readonly upsert?: boolean;
  /** The ids of the columns that identify a row, if any do. */
  readonly primaryKey?: readonly string[];
  /** Set on a subquery that uses columns of the query around it. */
  readonly correlation?: Correlation;
}

/** What is left for the join with the outer query to do, once a subquery has been planned for all outer rows at once. */
export interface Correlation {
  /** Conditions on the outer query's columns, and on hidden columns that the subquery has gained for them. */
  readonly on: readonly Expression[];
  /** For an aggregate with no GROUP BY: its first item where an outer row selects nothing, unless that is NULL. */
  readonly whenEmpty?: Expression;
}

/** A view, with the catalog as its author saw it. */
export interface View {
  readonly query: Query;
  readonly columns?: readonly Name[];
  readonly catalog: Catalog;
}

/** A table as a lookup join reads it. It is no source of the job. */
export interface LookupTable {
  readonly connector: string;
  readonly canLookUp: boolean;
  readonly fields: readonly Field[];
  readonly primaryKey?: readonly string[];
  /** Gives a function for the rows that, at a time, have these values in the columns `keys`. With no keys, all rows. */
  open(keys: readonly string[]): (values: readonly unknown[], timeMs: number) => readonly Row[];
}

/** What the planner needs of a session. */
export interface Catalog {
  /** `table.local-time-zone`. */
  readonly zone: string;
  /** Seeds RAND and its kin. */
  readonly seed: number;
  /** By default, the latest. */
  readonly flinkVersion?: FlinkVersion;
  /**
   * A table's scan, computed and metadata columns included, or a view. Throws a SqlError if there is neither. Within
   * one job, the same table with the same hints gives the same source node, as Flink reuses a source.
   */
  lookUp(path: Path, hints: readonly Option[]): Relation | View;
  /** A table for a lookup join, or undefined for a view. */
  lookUpRows(path: Path, hints: readonly Option[]): LookupTable | undefined;
  /** What SET has given this key. */
  setting(key: string): Option | undefined;
  /** Tells the user what was assumed. It reaches the result's notes and `run.assumptions`. */
  note(text: string): void;
  /** A bounded source that emits these rows when the job starts, and then the final watermark. */
  values(rows: readonly Record<string, unknown>[]): Plan;
}
