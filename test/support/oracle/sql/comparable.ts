import type { SqlAnswer, SqlCase } from "./case.js";

/** An answer as lines of text, without what the comparison ignores. */
export function comparable(answer: SqlAnswer, { ordered, net }: SqlCase): string[] {
  if ("refused" in answer) return ["refused"];
  if ("failed" in answer) return ["failed"];
  const columns = answer.columns.map(([name, type]) => `${name} ${type.replace(/ NOT NULL| \*(ROW|PROC)TIME\*/g, "")}`);
  const steps = answer.steps.flatMap((rows, step) => {
    const lines = (net ? netChanges(rows) : rows.map(toText)).map((line) => `step ${step}: ${line}`);
    return ordered ? lines : lines.sort();
  });
  return [...columns, ...steps];
}

/** JSON, with the entries of a MAP and the fields of a ROW in the order of their names. */
export function toText(value: unknown): string {
  return JSON.stringify(value, (_, part) => {
    if (part === null || typeof part !== "object" || Array.isArray(part)) return part;
    return Object.fromEntries(Object.entries(part).sort(([a], [b]) => (a < b ? -1 : 1)));
  });
}

function netChanges(rows: unknown[][]): string[] {
  const counts = new Map<string, number>();
  for (const [kind, ...values] of rows) {
    const text = toText(values);
    counts.set(text, (counts.get(text) ?? 0) + (String(kind).startsWith("+") ? 1 : -1));
  }
  return [...counts].filter(([, count]) => count !== 0).map(([text, count]) => `${count} of ${text}`);
}
