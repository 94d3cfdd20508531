import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join, posix } from "node:path";
import { expect, test } from "vitest";
import * as captures from "../../lib/capture/limits.js";
import * as runs from "../../lib/plan/limits.js";
import { ROOT, runProgram } from "../support/programs.js";
import { scratchFolder } from "../support/scratch.js";
import { parsePage, readManual } from "./manual.js";

const manual = readManual();
const read = (...path: string[]) => readFileSync(join(...path), "utf8").replaceAll("\r\n", "\n");

function brokenLinks(page): string[] {
  const relative = [...page.links, ...page.images.map(({ src }) => src)].filter((link) => !/^https?:/.test(link));
  return relative.filter((link) => {
    const [file, anchor] = decodeURI(link).split("#");
    const path = file === "" ? page.path : posix.join(posix.dirname(page.path), file);
    if (!existsSync(join(ROOT, path))) return true;
    return anchor !== undefined && !manual.find((other) => other.path === path)?.anchors.includes(anchor);
  });
}

test.each(manual.map((page) => [page.path, page]))("every link and anchor of %s resolves", (_path, page) => {
  expect(brokenLinks(page)).toEqual([]);
});

test("a missing page and a missing anchor are found", () => {
  const page = parsePage("docs/api.md", "[a](none.md) [b](sql.md#none) [c](#sources) [d](../README.md#limits)");
  expect(brokenLinks(page)).toEqual(["none.md", "sql.md#none"]);
});

test("the README links to every page", () => {
  const [readme, ...pages] = manual;
  expect(pages.map(({ path }) => path).filter((path) => !readme.links.includes(path))).toEqual([]);
});

test("every page that the source, the tests or a notebook names exists", () => {
  const files = ["lib", "kernel", "site", "cli", "bench", "scripts", "notebooks", "test"].flatMap((folder) =>
    readdirSync(join(ROOT, folder), { recursive: true, encoding: "utf8" }).map((name) => join(folder, name)),
  );
  const missing = files
    .filter((file) => /\.(ts|js|ipynb)$/.test(file) && !file.includes(".ipynb_checkpoints"))
    .flatMap((file) => read(ROOT, file).match(/(?<![\w-]\/)\bdocs\/[\w-]+\.md/g) ?? [])
    .filter((page) => !existsSync(join(ROOT, page)));
  expect(missing).toEqual([]);
});

test("each image is what the code above it draws", async () => {
  const [fresh, committed] = [scratchFolder(), join(ROOT, "docs", "images")];
  const { code, stderr } = await runProgram(process.execPath, [join("test", "docs", "draw.js"), fresh]);
  expect(code, stderr).toBe(0);
  expect(readdirSync(fresh)).toEqual(readdirSync(committed).filter((name) => !name.startsWith(".")));
  const stale = readdirSync(fresh).filter((name) => read(fresh, name) !== read(committed, name));
  expect(stale, "Stale images. Run: node test/docs/draw.js").toEqual([]);
});

test("the architecture page names every folder of lib/", () => {
  const folders = readdirSync(join(ROOT, "lib"), { withFileTypes: true }).filter((entry) => entry.isDirectory());
  const page = read(ROOT, "docs", "architecture.md");
  expect(folders.map(({ name }) => `\`lib/${name}\``).filter((name) => !page.includes(name))).toEqual([]);
});

test.each([
  ["Records in one source", runs.MAX_RECORDS],
  ["Partitions", runs.MAX_PARTITIONS],
  ["Parallelism", runs.MAX_PARALLELISM],
  ["Windows that one record is in", runs.MAX_WINDOWS_PER_RECORD],
  ["Restarts", runs.MAX_RESTARTS],
  ["Columns, nested fields included", captures.MAX_COLUMNS],
  ["One row", captures.MAX_ROW_LENGTH],
])("the limit on %j is the code's", (what, limit) => {
  const [, stated] = new RegExp(`^\\| ${what} \\| ([\\d,]*\\d)`, "m").exec(read(ROOT, "docs", "limits.md")) ?? [];
  expect(stated).toBe(limit.toLocaleString("en"));
});
