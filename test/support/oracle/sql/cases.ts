import type { SqlCase } from "./case.js";

export interface Subject {
  readonly CASES: Record<string, SqlCase>;
  /** Queries that Flink runs and Tidemark refuses, with the error. docs/oracle.md lists them. */
  readonly LACKING?: Record<string, string>;
  /** Queries whose rows differ from Flink's, with the reason. docs/oracle.md lists them. */
  readonly DIFFERENT?: Record<string, string>;
}

/** Each file of `cases/`, by its name. Each has a recording of its own. */
export const SUBJECTS = Object.entries(import.meta.glob<Subject>("./cases/*.ts", { eager: true })).map(
  ([path, subject]) => ({
    subject: path.slice("./cases/".length, -".ts".length),
    LACKING: {},
    DIFFERENT: {},
    ...subject,
  }),
);
