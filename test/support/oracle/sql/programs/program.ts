import type { Kind } from "../case.js";
import { twinOf } from "./functions.js";

/** A type as Flink resolved it. `root` is the name of a LogicalTypeRoot. */
export interface FlinkType {
  root: string;
  scale: number;
  names: string[];
  children: FlinkType[];
}

interface Table {
  name: string;
  /** The parts between the brackets of CREATE TABLE. */
  schema: string[];
  /** Of Flink's test connector, 'values'. */
  options: Record<string, string>;
  key: string[];
  partitionKeys: string[];
  distribution: string;
  /** The program goes on from a savepoint, so its input does not end. */
  restored: boolean;
}

export interface SourceRow {
  kind: Kind;
  value: Record<string, unknown>;
}

export interface Source extends Table {
  kind: "source";
  /** A column is an event-time or a processing-time attribute. */
  timed: boolean;
  rows: SourceRow[];
  /** What it gives after the restore. */
  rowsLater: SourceRow[];
}

export interface Sink extends Table {
  kind: "sink";
  type: FlinkType;
  /** The test looks at the rows that the sink holds, and not at the changes. */
  materialized: boolean;
  /** Each as Java prints a Row. */
  expected: string[];
  /** What follows the savepoint. */
  expectedLater: string[];
  /** Both together. Of a table's rows with one key, only the last is left. */
  expectedInAll: string[];
}

export type ProgramStep =
  | Source
  | Sink
  | { kind: "sql"; sql: string }
  | { kind: "failing"; sql: string; error: string }
  | { kind: "function"; name: string; className: string }
  /** The Table API, a model or a temporal table function. */
  | { kind: "java"; what: string };

/** A TableTestProgram, as Describer.java writes it. */
export interface Program {
  /** The test's name, a slash, and the program's. */
  id: string;
  /** RestoreTestBase.AfterRestoreSource: whether the input ends after the restore, if there is one. */
  afterRestore: "FINITE" | "INFINITE" | "NO_RESTORE";
  setup: ProgramStep[];
  run: ProgramStep[];
}

export type Group = "timed" | "untimed" | "functions";

/** A program that needs Java has no group, unless that is only for functions that we have in TypeScript. */
export function groupOf({ setup, run }: Program): Group | undefined {
  const steps = [...setup, ...run];
  if (steps.some(({ kind }) => kind === "java")) return undefined;
  const functions = steps.filter((step) => step.kind === "function");
  if (functions.length > 0) return functions.every(({ className }) => twinOf(className)) ? "functions" : undefined;
  return steps.some((step) => step.kind === "source" && step.timed) ? "timed" : "untimed";
}

export function isRestored({ afterRestore, setup }: Program): boolean {
  return afterRestore !== "NO_RESTORE" && setup.some((step) => step.kind === "source" && step.restored);
}
