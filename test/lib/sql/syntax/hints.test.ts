import { expect, test } from "vitest";
import { sourceOf } from "../../../../lib/sql/syntax/parse.js";
import { parseQuery } from "./fragments.js";

const pairs = (options) => options.map(({ key, value }) => [key, value]);

test("OPTIONS are read from among other hints, and from several comments", () => {
  const { from } = parseQuery(
    "SELECT * FROM t /*+ NO_HASH(a, b), options('a' = 'it''s (x)', b.c = '2') */ /*+ OPTIONS('d'='3') */ AS x",
  );
  expect(pairs(from.hints)).toEqual([
    ["a", "it's (x)"],
    ["b.c", "2"],
    ["d", "3"],
  ]);
  expect(sourceOf(from.hints[1].span)).toBe("b.c = '2'");
});

test("a SELECT keeps STATE_TTL, and passes over hints that only choose a plan", () => {
  const { hints } = parseQuery("SELECT /*+ BROADCAST(a), STATE_TTL('a' = '1h', b = '2d') */ * FROM a, b");
  expect(hints.map(({ name, options }) => [name, pairs(options)])).toEqual([
    [
      "STATE_TTL",
      [
        ["a", "1h"],
        ["b", "2d"],
      ],
    ],
  ]);
});

test.each([
  ["SELECT * FROM t AS x /*+ OPTIONS('a' = '1') */", "The OPTIONS hint belongs straight after a table's name"],
  ["SELECT * FROM t /*+ STATE_TTL('t' = '1h') */", "The STATE_TTL hint belongs straight after SELECT"],
  ["SELECT * FROM t /*+ OPTIONS('a' = 1) */", "Write this hint as OPTIONS('key' = 'value', ...)"],
])("%s is refused", (text, error) => expect(() => parseQuery(text)).toThrow(error));
