import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import type { Connector } from "../../../../lib/sql/connectors/connector.js";
import { CONNECTORS } from "../../../../lib/sql/connectors/known.js";
import { FORMAT_METADATA } from "../../../../lib/sql/connectors/metadata.js";

const PAGE = readFileSync(new URL("../../../../docs/connectors.md", import.meta.url), "utf8");

/** The cells of the first table under a heading, without its head. */
function tableUnder(heading: string): string[][] {
  const [table] = /^(\|.*\r?\n)+/m.exec(PAGE.slice(PAGE.indexOf(`## ${heading}`))) as RegExpExecArray;
  const rows = table.trim().split(/\r?\n/).slice(2);
  return rows.map((row) =>
    row
      .split("|")
      .slice(1, -1)
      .map((cell) => cell.trim()),
  );
}

/** By the modes with no key, with a key, and with a format of changes. */
const WORDS = {
  "append append append": "inserts",
  "append append retract": "its format's",
  "upsert upsert upsert": "upserts",
  "retract retract retract": "changes",
  "append upsert append": "upserts with a key, or inserts",
  "retract upsert retract": "upserts with a key, or changes",
  "append upsert retract": "upserts with a key, or its format's",
};

function describeMode(mode: Connector["source"]): string {
  const plain = { options: new Map(), keyed: false, changeFormat: false, batch: false };
  return WORDS[[plain, { ...plain, keyed: true }, { ...plain, changeFormat: true }].map(mode).join(" ")];
}

function rowOf({ name, only, pushdown, range, source, sink, lookup }: Connector): unknown[] {
  const { start, end } = range(new Map(), () => {});
  const read = [pushdown ? "per split" : "after the source", start, end ? "yes" : "no", describeMode(source)];
  return [
    `\`${name}\``,
    ...(only === "sink" ? ["nothing to read", "", "", "nothing"] : read),
    only === "source" ? "nothing" : describeMode(sink),
    lookup ? "yes" : "no",
  ];
}

test("the manual's table says what each connector does", () => {
  expect(tableUnder("What each one does").map((cells) => cells.slice(0, -1))).toEqual(CONNECTORS.map(rowOf));
});

test("the manual lists the metadata of each connector and format", () => {
  const names = (cell: string) => cell.replaceAll("`", "").split(", ");
  const listed = tableUnder("Metadata").flatMap(([owners, keys]) => names(owners).map((owner) => [owner, names(keys)]));
  const all = [...CONNECTORS.map(({ name, metadata }) => [name, metadata] as const), ...FORMAT_METADATA];
  expect(listed).toEqual(all.flatMap(([name, metadata]) => (metadata ? [[name, Object.keys(metadata)]] : [])));
});
