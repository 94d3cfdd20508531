import type { Fix } from "../../lib/index.js";

const SPELLINGS = { fluent: "Tidemark", flinkSql: "Flink SQL", confluentSql: "Confluent SQL", java: "Java" } as const;

/** A fix as code, for each platform that has the setting. */
export function spellingsOf(fix: Pick<Fix, "code"> | null): [platform: string, code: string][] {
  return Object.entries(SPELLINGS).flatMap(([name, platform]): [string, string][] => {
    const code = fix?.code[name as keyof typeof SPELLINGS];
    return code ? [[platform, code]] : [];
  });
}
