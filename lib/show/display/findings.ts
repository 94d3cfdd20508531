import { EXPLAINED_FROM, findingsOf } from "../../advice/explain/findings.js";
import { isConfluent } from "../../plan/platform.js";
import { isKept } from "../../tables/kept.js";
import type { Run } from "../../tables/run.js";

/** Trying a fix runs the stream again, which showing a larger run should not wait for. */
const MAX_RECORDS_TRIED = 200_000;

/** A run's findings as labelled lines, each fix in the notation of `dialect`. */
export function findingLines(run: Run, dialect: "fluent" | "sql"): [label: string, text: string][] {
  if (!EXPLAINED_FROM.every((name) => isKept(run, name))) return [];
  const spelling = dialect === "fluent" ? "fluent" : isConfluent(run.info.platform) ? "confluentSql" : "flinkSql";
  return findingsOf(run, run.records.numRows() <= MAX_RECORDS_TRIED).flatMap(({ cause, message, fix }) => {
    const code = fix?.code[spelling];
    const finding: [string, string] = ["Finding", `${cause}: ${message}`];
    return code ? [finding, ["Fix", code]] : [finding];
  });
}
