import { durationOption } from "../catalog/options.js";
import type { Option } from "../syntax/ast.js";
import type { Planning } from "./planning.js";
import type { Catalog, Relation } from "./relation.js";

/**
 * How long an operator keeps state that is not written again, or 0 for ever. Flink reads the STATE_TTL hint only for a
 * regular join and a GROUP BY, so only those give the `input` that it may name.
 */
export function stateTtlOf(planning: Planning, input?: Relation): number {
  const tables = new Set(input?.fields.flatMap(({ table }) => table ?? []));
  const hinted = tables.size === 1 ? hintedTtls(planning).find(({ key }) => tables.has(key)) : undefined;
  return durationOption(hinted ?? ttlSetting(planning.catalog)) ?? 0;
}

/** Flink refuses a hint that names nothing in its query's FROM clause. */
export function noteStrayTtlHints(planning: Planning, from: Relation): void {
  for (const { key } of hintedTtls(planning)) {
    if (from.fields.some(({ table }) => table === key)) continue;
    planning.catalog.note(
      `The STATE_TTL hint names \`${key}\`, which its query does not read under that name, so it is ignored. Flink ` +
        "refuses such a hint. A table that has an alias goes by the alias.",
    );
  }
}

function hintedTtls({ hints = [] }: Planning): Option[] {
  return hints.filter(({ name }) => name === "STATE_TTL").flatMap(({ options }) => options);
}

function ttlSetting(catalog: Catalog): Option | undefined {
  return catalog.setting("sql.state-ttl") ?? catalog.setting("table.exec.state.ttl");
}
