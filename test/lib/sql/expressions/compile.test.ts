import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { AGGREGATES } from "../../../../lib/sql/expressions/aggregate-functions.js";
import { FUNCTIONS } from "../../../../lib/sql/expressions/calls.js";
import { evaluate, NOW, typeOfText } from "./evaluate.js";

test.each([
  ["n > 1 AND FALSE", "FALSE"],
  ["n > 1 OR TRUE", "TRUE"],
  ["n > 1 OR FALSE", "NULL"],
  ["NOT (n > 1)", "NULL"],
  ["n > 1 IS NOT TRUE", "TRUE"],
  ["2 NOT IN (1, n)", "NULL"],
  ["1 IN (n, 1.0)", "TRUE"],
  ["n IS DISTINCT FROM NULL", "FALSE"],
  ["CASE WHEN 1 = 0 THEN 1 / 0 ELSE 2.50 END", "2.50"],
  ["COALESCE(n, 3, 1 / 0)", "3"],
  ["-7 / 2", "-3"],
  ["2147483647 + 1", "-2147483648"],
  ["0.1 + 0.2 = 0.3", "TRUE"],
  ["0.3 % 0.1", "0.0"],
  ["ROUND(1.005, 2)", "1.01"],
  ["CAST(123.4 AS DECIMAL(3, 1))", "NULL"],
  ["1e7", "1.0E7"],
  ["CAST(0.1 AS FLOAT)", "0.1"],
  ["CHAR_LENGTH('a🌊')", "2"],
  ["'a🌊b' LIKE 'a_b'", "TRUE"],
  ["'50%' LIKE '%!%' ESCAPE '!'", "TRUE"],
  ["'abc' LIKE 'a.c'", "FALSE"],
  ["ARRAY[1, 2.5][1]", "1.0"],
  ["MAP['a', 1]['b']", "NULL"],
  [`JSON_VALUE('{"a": 1}', '$.constructor')`, "NULL"],
  [`JSON_QUERY('{"__proto__": {"n": 12345678901234567890}}', '$.__proto__')`, '{"n":12345678901234567890}'],
  [`'{1: 2}' IS JSON`, "FALSE"],
  [String.raw`REGEXP_REPLACE('a.b]c', '\Q.\E|]', '-')`, "a-b-c"],
  ["INTERVAL '90' MINUTE * 17", "+1 01:30:00.000"],
])("%s is %s", (text, value) => expect(evaluate(text)).toBe(value));

test.each([
  ["n + 1", "INT"],
  ["1 + 3000000000", "BIGINT NOT NULL"],
  ["COALESCE(n, 0)", "INT NOT NULL"],
  ["CASE WHEN n > 0 THEN 1 END", "INT"],
  ["EXTRACT(EPOCH FROM TIMESTAMPADD(SECOND, -RAND_INTEGER(30), $rowtime))", "BIGINT NOT NULL"],
  ["TO_TIMESTAMP_LTZ(1, 0)", "TIMESTAMP_LTZ(3)"],
  ["CURRENT_WATERMARK($rowtime)", "TIMESTAMP_LTZ(3)"],
])("%s has the type %s", (text, type) => expect(typeOfText(text)).toBe(type));

test("CURRENT_WATERMARK is NULL before the first watermark", () => {
  const lag = "TIMESTAMPDIFF(SECOND, CURRENT_WATERMARK($rowtime), $rowtime)";
  expect([evaluate(lag), evaluate(lag, { watermark: NOW - 2999 })]).toEqual(["NULL", "2"]);
});

test("the clock is the virtual one, read in the session's zone", () => {
  const at = (text) => evaluate(text, { zone: "Europe/Berlin" });
  expect(["NOW()", "LOCALTIMESTAMP", "CURRENT_DATE", "CURRENT_TIME"].map(at)).toEqual([
    "2024-12-09 00:30:00.250",
    "2024-12-09 00:30:00.250",
    "2024-12-09",
    "00:30:00",
  ]);
  expect(at("UUID()")).toMatch(/^[\da-f]{8}-[\da-f]{4}-4[\da-f]{3}-[89ab][\da-f]{3}-[\da-f]{12}$/);
});

test("LIKE ends on a pattern that makes a backtracking matcher take for ever", () => {
  expect(evaluate(`s LIKE '${"%a".repeat(50)}b'`, { row: { s: "a".repeat(5000) } })).toBe("FALSE");
});

test.each([
  [
    "TIMESTAMPDIFF($rowtime, CURRENT_WATERMARK(`$rowtime`), SECONDS)",
    "Write TIMESTAMPDIFF(SECOND, CURRENT_WATERMARK(`$rowtime`), $rowtime).",
  ],
  ["TIMESTAMPADD('minute', 5, $rowtime)", "Write TIMESTAMPADD(MINUTE, 5, $rowtime)."],
  ["CAST(n AS TIMESTAMP(3))", "TO_TIMESTAMP_LTZ(n, 3)"],
  ["$rowtime - 5", "INTERVAL '5' SECOND"],
  ["$rowtime - $rowtime", "TIMESTAMPDIFF(SECOND, earlier, later)"],
  ["CURRENT_WATERMARK($rowtime + INTERVAL '1' SECOND)", "takes an event-time attribute"],
  ["CURRENT_WATERMAK($rowtime)", "Did you mean `CURRENT_WATERMARK`?"],
  ["BITMAP_TO_BYTES(s)", "The function BITMAP_TO_BYTES is not supported by Tidemark."],
  ["DATE_TRUNC('hour', $rowtime)", "FLOOR(t TO HOUR)"],
  ["SUBSTRING(n)", "SUBSTRING(INT) has the wrong arguments. It takes SUBSTRING(string, integer, [integer])."],
  ["1 + SUM(n)", "column 5: The aggregate SUM is not allowed here"],
  ["n = '1'", "INT cannot be compared with STRING"],
  ["2 + 1 / 0", "column 5: Division by zero"],
  [`JSON_VALUE(s, '$.a.sum()')`, 'The JSON path "$.a.sum()" is not supported'],
  ["JSON_VALUE(s, '$' RETURNING BIGINT)", "For BIGINT, CAST its text"],
  ["JSON_EXISTS(s, '$' NULL ON EMPTY)", "JSON_EXISTS takes no NULL ON EMPTY"],
  ["MAP_FROM_ARRAYS(ARRAY[1, 2], ARRAY[1])", "has 2 keys and 1 values"],
  ["REGEXP('a', 'a++')", "syntax that only Java has"],
  ["SHA2('a', 100)", "Give 224, 256, 384 or 512"],
  ["X'ABC'", "two hexadecimal digits for each byte"],
  ["CAST('x' AS INT)", '"x" cannot be cast to INT'],
  ["9007199254740991 + 2", "past 2^53"],
  ["REPEAT('ab', 2000000000)", "limit of 10,000,000"],
  ["DATE_FORMAT($rowtime, 'yyyy-MM-ddTHH')", '"T" in the pattern'],
])("%s is refused with the remedy", (text, message) => expect(() => evaluate(text)).toThrow(message));

test("the manual names every function", () => {
  const words = readFileSync(new URL("../../../../docs/sql-functions.md", import.meta.url), "utf8").match(/\w+/g);
  const names = [...FUNCTIONS.keys(), ...AGGREGATES.keys()].filter((name) => /^\w+$/.test(name));
  expect(names.filter((name) => !words.includes(name)).sort()).toEqual(["FIELD", "ITEM", "NEGATE"]);
});
