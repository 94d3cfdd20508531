import * as fs from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { build } from "rolldown";
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { serveFolder, visit } from "../site/browse.js";
import { cannotRun } from "../support/cannot-run.js";
import { launchChromium, noChromium } from "../support/chromium.js";
import { copyWorkTree } from "../support/fresh-clone.js";
import { readNotebook, writeNotebook } from "../support/notebook.js";
import { runProgram } from "../support/programs.js";
import { noPython, venvPython } from "../support/python.js";
import { jupyterEnvironment, startLab } from "../support/lab-process.js";

async function succeed([command, ...args]: string[], cwd: string, env = {}) {
  const { code, stdout, stderr } = await runProgram(command, args, { cwd, env });
  expect(code, `${command} ${args.join(" ")}\n${stdout}${stderr}`).toBe(0);
  return stdout.trim();
}

/** Each turns an unbuilt clone into something to give `npm install`. */
const SOURCES = {
  "an npm pack tarball": async (clone: string) => join(clone, await succeed(["npm", "pack", "--silent"], clone)),
  async "a git URL"(clone: string) {
    await succeed(["git", "init"], clone);
    await succeed(["git", "add", "."], clone);
    await succeed(["git", "-c", "user.name=test", "-c", "user.email=test@localhost", "commit", "-m", "Test"], clone);
    return `git+${pathToFileURL(clone).href}`;
  },
};

/** Never fetches a package of that name. */
const NPX = ["npx", "--no", "--"];

// The record at 1 s is late under a bound of 1 s, and on time under 10 s.
const A_RUN = `
  import { boundedOutOfOrderness, charts, sql, stream } from "tidemark";
  const rows = [0, 5000, 1000].map((ts, at) => ({ ts, at: at * 1000 }));
  const source = stream.from(rows, { eventTime: "ts", arrivalTime: "at" });
  const run = source.watermark(boundedOutOfOrderness("1s")).run();`;

const WITH_OWN_LIBRARIES = `${A_RUN}
  import * as Plot from "@observablehq/plot";
  import * as aq from "arquero";
  const chart = charts.lag(run, { marks: [Plot.text(["mine"], { frameAnchor: "top" })] });
  const answers = {
    late: run.late.array("ts"),
    sum: sql.session().execute("SELECT 1 + 2 AS n").table.get("n"),
    ownArquero: run.records instanceof aq.ColumnTable,
    ownMark: chart.outerHTML.includes(">mine<"),
  };`;
const ANSWERS = { late: [1000], sum: 3, ownArquero: true, ownMark: true };

const CELLS = [A_RUN, "charts.lag(run)"];

describe.skipIf(cannotRun(noPython() ?? noChromium())).each(Object.keys(SOURCES))("installed from %s", (source) => {
  let home, clone, project, env;
  const write = (name: string, text: string) => fs.writeFileSync(join(project, name), text);
  const npx = (...args: string[]) => succeed([...NPX, ...args], project, env);

  beforeAll(async () => {
    home = fs.realpathSync(fs.mkdtempSync(join(tmpdir(), "tidemark package ")));
    [clone, project, env] = [copyWorkTree(join(home, "clone")), join(home, "project"), jupyterEnvironment(home)];
    fs.mkdirSync(project);
    write("package.json", '{ "type": "module" }');
    await succeed(["npm", "install", "--no-audit", "--prefer-offline", await SOURCES[source](clone)], project);
  });
  afterAll(() => fs.rmSync(home, { recursive: true, force: true }));

  test("npx tidemark lab opens a copy of the notebooks, keeps the user's edit, and stops with npx", async () => {
    const copy = join(project, "tidemark-notebooks");
    fs.mkdirSync(copy);
    fs.writeFileSync(join(copy, "advent-8-current-watermark.ipynb"), "my edit");
    const lab = await startLab([...NPX, "tidemark", "lab"], project, home);
    await lab.stop();
    expect(lab.log()).toContain(`Serving notebooks from local directory: ${copy}`);
    await expect(fetch(lab.url)).rejects.toThrow();
    expect(fs.readdirSync(copy)).toEqual(fs.readdirSync(join(clone, "notebooks")));
    expect(fs.readFileSync(join(copy, "advent-8-current-watermark.ipynb"), "utf8")).toBe("my edit");
  });

  test("tidemark install registers a kernel that nbconvert runs, in a folder with no packages", async () => {
    const folder = await npx("tidemark", "install");
    // VS Code reads this file itself, and starts it without the shell's PATH.
    const { argv } = JSON.parse(fs.readFileSync(join(folder, "kernel.json"), "utf8"));
    expect(argv.slice(0, 2)).toEqual([process.execPath, join(project, "node_modules/tidemark/dist/kernel/main.js")]);
    const file = writeNotebook(home, CELLS, { kernelspec: { name: "tidemark", display_name: "Tidemark" } });
    await succeed(["jupyter", "nbconvert", "--execute", "--to=notebook", "--output=again", file], home, env);
    expect(readNotebook(join(home, "again.ipynb")).cells[1].outputs.at(-1).data).toHaveProperty(["image/svg+xml"]);
  });

  test("tidemark run saves a valid notebook, and tidemark build makes a page of it", async () => {
    const file = writeNotebook(project, CELLS);
    await npx("tidemark", "run", file, "--write");
    expect(readNotebook(file).cells[1].outputs.at(-1).data).toHaveProperty(["image/svg+xml"]);
    const validate = "import json, sys, nbformat; nbformat.validate(json.load(open(sys.argv[1], encoding='utf8')))";
    await succeed([venvPython(), "-W", "error::FutureWarning", "-c", validate, file], project);
    await npx("tidemark", "build", file, "--out", "site");
    expect(fs.readFileSync(join(project, "site", "test.cells.js"), "utf8")).toContain("charts.lag");
  });

  test("a script shares Arquero and Plot with it, sweeps on worker threads and saves a run", async () => {
    write(
      "script.js",
      `${WITH_OWN_LIBRARIES}
      import { loadRun, saveRun, sweep } from "tidemark/node";
      const experiment = ({ bound }, { stream, boundedOutOfOrderness }, rows) =>
        stream.from(rows, { eventTime: "ts", arrivalTime: "at" }).watermark(boundedOutOfOrderness(bound)).run();
      const swept = await sweep({ bound: ["1s", "10s"] }, experiment, { data: rows, workers: 2 });
      await saveRun(run, "saved");
      console.log(JSON.stringify([answers, [...swept.array("late")], (await loadRun("saved")).late.numRows()]));`,
    );
    const { stdout, stderr } = await runProgram(process.execPath, ["script.js"], { cwd: project });
    expect(stderr).toBe("");
    expect(JSON.parse(stdout)).toEqual([ANSWERS, [1, 0], 1]);
  });

  test.each([
    ["nodenext", "nodenext"],
    ["esnext", "bundler"],
  ])("the types resolve with module %s and resolution %s", async (module, moduleResolution) => {
    write(
      "typed.ts",
      `${WITH_OWN_LIBRARIES}
      import { readCapture } from "tidemark/node";
      const table: aq.ColumnTable = run.records;
      sql.replay("", { data: { source, capture: await readCapture("a.csv") }, functions: { twice: (n: number) => 2 * n } });
      // @ts-expect-error: the rows have no such column.
      stream.from(rows, { eventTime: "typo" });
      // @ts-expect-error: a number is no path.
      readCapture(1);`,
    );
    const compilerOptions = { module, moduleResolution, target: "es2022", strict: true, noEmit: true };
    write("tsconfig.json", JSON.stringify({ compilerOptions, files: ["typed.ts"] }));
    // Tidemark's declarations are checked too. Those of Plot and Arquero have errors of their own.
    const { stdout, stderr } = await runProgram(NPX[0], [...NPX.slice(1), "tsc", "--listFiles"], { cwd: project });
    expect(stdout, stderr).toContain("node_modules/tidemark/dist/lib/node/index.d.ts");
    const theirs = /^node_modules\/(@observablehq\/plot|@uwdata\/flechette|arquero)\//;
    expect(stdout.split("\n").filter((line) => /error TS/.test(line) && !theirs.test(line))).toEqual([]);
  });

  test("a bundler builds it for a browser with no warning, and Chromium runs that", async () => {
    write("page.js", `${WITH_OWN_LIBRARIES} document.body.append(chart); window.answers = answers;`);
    const [dir, warnings] = [join(project, "web"), []];
    const onLog = (_, { message }) => warnings.push(message);
    const checks = { pluginTimings: false };
    await build({
      cwd: project,
      input: "./page.js",
      platform: "browser",
      checks,
      onLog,
      output: { dir, minify: true },
    });
    expect(warnings).toEqual([]);
    write("web/index.html", '<link rel="icon" href="data:,"><script type="module" src="page.js"></script>');
    const browser = await launchChromium();
    onTestFinished(() => browser.close());
    const { page, problems } = await visit(browser, await serveFolder(dir), "");
    expect(problems).toEqual([]);
    expect(await page.evaluate("answers")).toEqual(ANSWERS);
    expect((await page.locator("body > *").boundingBox()).height).toBeGreaterThan(100);
  });
});
