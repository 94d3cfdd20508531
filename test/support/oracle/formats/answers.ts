import { createHash } from "node:crypto";
import { readFileSync, writeFileSync } from "node:fs";
import { gunzipSync, gzipSync } from "node:zlib";
import { FORMAT_METADATA } from "../../../../lib/sql/connectors/metadata.js";
import { hex } from "../../../../lib/sql/expressions/values.js";
import { DecodeError, type Field } from "../../../../lib/sql/formats/format.js";
import { FORMATS } from "../../../../lib/sql/formats/index.js";
import { parseScript } from "../../../../lib/sql/syntax/parse.js";
import type { SqlType } from "../../../../lib/sql/types.js";
import { FORMAT_CASES, type FormatCase } from "./cases.js";

/** What one record gives: rows of [kind, columns..., metadata...], or a failure of the job. */
export type Answer = (unknown[] | null)[] | "fails";

const FILE = new URL("../recorded/formats-2.3.json.gz", import.meta.url);

export const DIGEST = createHash("sha256").update(JSON.stringify(FORMAT_CASES)).digest("hex");

export function readRecording(): { digest: string; answers: Answer[][] } {
  return JSON.parse(gunzipSync(readFileSync(FILE)).toString());
}

export function writeRecording(answers: Answer[][]): void {
  writeFileSync(FILE, gzipSync(JSON.stringify({ digest: DIGEST, answers })));
}

/** Tidemark's answers, written as Decoders.java writes Flink's. */
export function decode({ format, options, columns, metadata, records }: FormatCase): Answer[] {
  const [{ elements, span }]: any[] = parseScript(`CREATE TABLE t (${columns})`);
  const fields: Field[] = elements.map(({ name, type }) => ({ name: name.value, type }));
  const option = (key: string) => (key in options ? { key, value: options[key], span } : undefined);
  const decoder = FORMATS.get(format).open({ fields, metadata, option, prefix: "", zone: "UTC", lose() {} });
  return records.map((record) => {
    try {
      return decoder(record).map((change) => [
        change.kind ?? "+I",
        ...fields.map(({ name, type }) => plain(change.values[name], type)),
        ...metadata.map((key) => plain(change.metadata[key], FORMAT_METADATA.get(format)[key].type)),
      ]);
    } catch (error) {
      if (error instanceof DecodeError) return "fails";
      throw error;
    }
  });
}

function plain(value: any, type: SqlType): unknown {
  if (value === null) return null;
  if (type.fields) return type.fields.map((field) => plain(value[field.name], field.type));
  if (type.key) return Object.fromEntries([...value].map(([key, item]) => [key, plain(item, type.element)]));
  if (type.element) return value.map((item) => plain(item, type.element));
  if (type.name === "BYTES") return hex(value);
  return typeof value !== "number" ? value : Number.isFinite(value) ? value + 0 : String(value);
}
