import { createHash } from "node:crypto";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import type { SqlAnswer, SqlCase } from "./case.js";

const fileOf = (subject: string) => new URL(`../recorded/sql-2.3/${subject}.jsonl`, import.meta.url);

interface Recording {
  name: string;
  /** Of the case that Flink answered. */
  digest: string;
  answer: SqlAnswer;
}

export const digestOf = (sqlCase: SqlCase) =>
  createHash("sha256").update(JSON.stringify(sqlCase)).digest("hex").slice(0, 12);

export function readRecordings(subject: string): Map<string, Recording> {
  if (!existsSync(fileOf(subject))) return new Map();
  const lines = readFileSync(fileOf(subject), "utf8").split("\n").filter(Boolean);
  return new Map(lines.map((line) => JSON.parse(line)).map((recording) => [recording.name, recording]));
}

export function writeRecordings(subject: string, recordings: Iterable<Recording>): void {
  writeFileSync(fileOf(subject), [...recordings].map((recording) => `${JSON.stringify(recording)}\n`).join(""));
}
