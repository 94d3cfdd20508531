import { existsSync } from "node:fs";
import { join } from "node:path";
import { afterAll, describe, expect, test } from "vitest";
import { sql } from "../../lib/sql/sql.js";
import { ROOT } from "../support/programs.js";
import { startNotebook } from "./cells.js";
import { classify, pagesWithCode } from "./classify.js";
import { parsePage } from "./manual.js";
import { createProject } from "./project.js";
import { checkUsage, runShell, runTranscript } from "./shell.js";
import { startNode, typeErrors } from "./typescript.js";

const pages = pagesWithCode();
const project = createProject();
const node = startNode();
let notebook;

afterAll(async () => {
  await Promise.all([node.stop(), notebook?.stop()]);
  project.remove();
});

async function inNotebook(cwd: string) {
  if (!notebook) await (notebook = await startNotebook(cwd)).prepare();
  return notebook;
}

/** The reader's own table, for a page that queries it. */
const TABLES = {
  "docs/observed.md": `CREATE TABLE orders (ts TIMESTAMP_LTZ(3), WATERMARK FOR ts AS ts)
    WITH ('connector' = 'datagen', 'rows-per-second' = '1');`,
};

const RUN = {
  typescript: (block, cwd) => node.run(block, cwd),
  cell: async (block, cwd) => (await inNotebook(cwd)).run(block),
  "cell error": async (block, cwd) => (await inNotebook(cwd)).fail(block),
  shell: ({ text }, cwd) => runShell(text, cwd),
  transcript: runTranscript,
  usage: ({ text }) => checkUsage(text),
  sql({ page, text }) {
    const session = sql.session();
    const queries = session.script((TABLES[page] ?? "") + text).filter(({ kind }) => kind === "query");
    session.advance("1m");
    for (const query of queries) expect(query.table.numRows(), query.waiting).toBeGreaterThan(0);
  },
  file({ page, options }) {
    const others = pages.find(({ path }) => path === page).blocks.filter((block) => !block.options.file);
    expect(others.map(({ text }) => text).join()).toContain(options.file);
  },
  diagram({ text }) {
    const nodes = text.replace(/^flowchart.*|\b(subgraph|end)\b/gm, "").match(/\w+/g);
    expect(nodes.filter((name) => !existsSync(join(ROOT, "lib", name)))).toEqual([]);
  },
};

// services.e2e.ts runs the blocks that need a service. The SQL among them runs here too, in memory.
const blocks = pages.flatMap((page) => page.blocks);
for (const block of blocks.filter(({ e2e, kind }) => !e2e || kind === "sql" || kind === "file")) {
  test(`${block.where} holds (${block.kind})`, () => RUN[block.kind](block, project.folderFor(block)));
}

const blockOf = (markdown: string) => parsePage("planted.md", markdown).blocks[0];

test("every TypeScript block has the right types, and a wrong one is found", () => {
  const wrong = blockOf('```ts\nimport { tumble } from "tidemark";\ntumble(true);\n```');
  const errors = typeErrors([...blocks.filter(({ kind }) => kind === "typescript"), wrong], project.root);
  expect(errors).toEqual([expect.stringMatching(/^planted.md:1: Argument of type/)]);
});

describe("these tests refuse", () => {
  test.each([
    ["a block with no language", "```\nx\n```", "no test runs"],
    ["an indented block", "    x", "no test runs"],
    ["plain text", "```text\nx\n```", "no test runs"],
    ["an unknown word on the fence", "```ts skip\nx\n```", "no test runs"],
    ["an address that they would not replace", "```sh\nnpx tidemark capture --brokers a.invalid:1234\n```", "contact"],
  ])("%s", (_name, markdown, message) => expect(() => classify(blockOf(markdown))).toThrow(message));

  test("a wrong result", () =>
    expect(node.run(blockOf("```ts\n1 + 1; // => 3\n```"), project.root)).rejects.toThrow("2 !== 3"));

  test("wrong output", () =>
    expect(runTranscript({ text: "$ npx tidemark --version\nnone\n", options: {} }, project.root)).rejects.toThrow(
      "to match",
    ));

  test.each([
    ["make all", "No test runs"],
    ["npm run nothing", "nothing"],
    ["npx tidemark nothing", "Unknown command"],
  ])("the command %s", (line, message) => expect(runShell(line, project.root)).rejects.toThrow(message));
});
