import { expect, test } from "vitest";
import { decode, DIGEST, readRecording, type Answer } from "../../../support/oracle/formats/answers.js";
import { FORMAT_CASES, type FormatCase } from "../../../support/oracle/formats/cases.js";

const recording = readRecording();

/** Where Flink's token reader cannot read an object, it hands on a null row. Tidemark gives no row. */
const withoutNulls = (answer: Answer) => (answer === "fails" ? answer : answer.filter((row) => row !== null));

/** The differences that docs/replay.md lists. Each is a damaged record of which Flink keeps a part. */
function isKnown({ format, options, columns }: FormatCase, record: string | null): boolean {
  const ignores = "ignore-parse-errors" in options;
  if (format === "canal-json") return ignores && record?.includes('"old":[{"id":2}]');
  if (format !== "json" || "decode.json-parser.enabled" in options) return false;
  const isBadBase64 =
    columns.startsWith("v BYTES") && /^\{"v":"(0|7|32768|1733616000123|1e400|false|é😀)"/u.test(record);
  if (ignores && isBadBase64) return true;
  const isContainer = /^\{"v":[[{]/.test(record);
  return ignores
    ? isContainer || record === String.raw`{"name":"\u12"}`
    : isContainer && columns.startsWith("v BOOLEAN");
}

test("the recording is of today's cases (else run ORACLE_RECORD=1 npm run test:flink)", () => {
  expect(recording.digest).toBe(DIGEST);
});

test.each([...new Set(FORMAT_CASES.map(({ format }) => format))])("%s reads records as Flink 2.3 did", (format) => {
  const differences = FORMAT_CASES.flatMap((one, i) => {
    if (one.format !== format) return [];
    return decode(one).flatMap((ours, j) => {
      const flink = withoutNulls(recording.answers[i][j]);
      if (sorted(ours) === sorted(flink) || isKnown(one, one.records[j])) return [];
      return [{ options: one.options, columns: one.columns, record: one.records[j], flink, ours }];
    });
  });
  expect(differences).toEqual([]);
});

/** As text, whatever the order of a map's keys. */
function sorted(answer: Answer): string {
  const isMap = (value: unknown) => typeof value === "object" && value !== null && !Array.isArray(value);
  return JSON.stringify(answer, (_, value) => (isMap(value) ? Object.entries(value).sort() : value));
}
