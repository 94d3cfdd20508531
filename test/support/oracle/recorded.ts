import { readFileSync, writeFileSync } from "node:fs";
import { gunzipSync, gzipSync } from "node:zlib";
import type { Family } from "./families.js";
import type { FlinkLine } from "./java.js";
import type { Answer, Scenario } from "./scenario.js";

/** How many of each family's first seeds are recorded. */
export const RECORDED_SEEDS: Record<FlinkLine, Record<Family, number>> = {
  "2.3": { steady: 250, restarts: 60, "back pressure": 30, reader: 40 },
  "1.20": { steady: 120, restarts: 10, "back pressure": 10, reader: 10 },
};

const fileOf = (line: FlinkLine) => new URL(`recorded/flink-${line}.json.gz`, import.meta.url);

/** Scenarios with the answers that real Flink gave. */
export function readRecorded(line: FlinkLine): [Scenario, Answer][] {
  return JSON.parse(gunzipSync(readFileSync(fileOf(line))).toString());
}

export function writeRecorded(line: FlinkLine, cases: [Scenario, Answer][]): void {
  writeFileSync(fileOf(line), gzipSync(JSON.stringify(cases), { level: 9 }));
}
