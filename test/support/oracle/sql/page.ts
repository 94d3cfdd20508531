import { readFileSync } from "node:fs";

export const PAGE = readFileSync(new URL("../../../../docs/oracle.md", import.meta.url), "utf8");

/** The cells of the table in docs/oracle.md whose heading starts with this text. */
export function tableIn(heading: string): string[][] {
  const table = PAGE.split("\n\n").find((paragraph) => paragraph.startsWith(heading));
  if (!table) throw new Error(`docs/oracle.md has no table that starts with "${heading}".`);
  const rows = table.trim().split("\n").slice(2);
  return rows.map((row) => row.slice("| ".length, -" |".length).split(" | "));
}
