// Node spends longer finding and opening hundreds of small modules than running them. So this joins dist/lib into a few
// files in dist/bundle, and points the front ends at those: a process has one copy of the library.
// The code is not minified, and a comment names each part's file. Browsers and their bundlers get dist/lib.
import * as fs from "node:fs";
import { dirname, join, relative, sep } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { build } from "rolldown";
import { licences, packagesOf } from "./licences.js";

const root = fileURLToPath(new URL("..", import.meta.url));
const dist = join(root, "dist");
const lib = join(dist, "lib");
const out = join(dist, "bundle");

/** These are copied in. No user sees their classes, so it does not matter if a program has them twice. */
const INLINED = ["chevrotain", "papaparse"];
/** The site's own bundle takes this code, with dist/lib. */
const BROWSER = join("site", "browser");
const PLOT = "@observablehq/plot";
/** The SQL parser, its hash functions, and the layout of a job's graph. */
const LATE = ["sql.syntax.parse", "sql.expressions.digest", "show.charts.job-layers"];
const LIBRARY_IMPORT = /"((?:\.\.\/)+)(?:lib|bundle)\/([\w./-]+)\.js"/g;
const WORKER_URL = /new URL\("(\.[\w./-]+\.js)", import\.meta\.url\)/g;

// The bundle is one flat folder: lib/node/index.js is bundle/node.index.js.
const nameOf = (file) => relative(lib, file).slice(0, -".js".length).replaceAll(sep, ".");
const fileOf = (name) => `${join(lib, ...name.split("."))}.js`;

function writeIfChanged(file, text) {
  if (!fs.existsSync(file) || fs.readFileSync(file, "utf8") !== text) fs.writeFileSync(file, text);
}

/** Points the code in dist/`folder` at the bundle, and returns the names of the modules that it imports. */
function redirect(folder) {
  const names = new Set();
  for (const path of fs.readdirSync(join(dist, folder), { recursive: true })) {
    if (!path.endsWith(".js") || join(folder, path).startsWith(BROWSER)) continue;
    const file = join(dist, folder, path);
    const code = fs.readFileSync(file, "utf8").replace(LIBRARY_IMPORT, (_, up, module) => {
      const name = module.replaceAll("/", ".");
      names.add(name);
      return `"${up}bundle/${name}.js"`;
    });
    writeIfChanged(file, code);
  }
  return [...names];
}

/** Stands in for a module, and requires it as `specifier` when one of its functions is first called. */
async function standIn(url, specifier) {
  const functions = Object.entries(await import(url)).filter(
    ([name, value]) => typeof value === "function" && /^[a-z]/.test(name),
  );
  return [
    'import { createRequire } from "node:module";',
    "let loaded;",
    `const load = () => (loaded ??= createRequire(import.meta.url)("${specifier}"));`,
    ...functions.map(([name]) => `export const ${name} = (...args) => load().${name}(...args);`),
  ].join("\n");
}

/** Plot, which is the user's own, loads with the first chart, and each late module with the first call to it. */
const lazy = {
  name: "lazy",
  resolveId(id, importer) {
    if (id === PLOT) return "\0plot";
    if (!importer || !id.startsWith(".")) return null;
    const late = LATE.find((name) => join(dirname(importer), id) === fileOf(name));
    return late ? `\0${late}` : null;
  },
  load(id) {
    if (id === "\0plot") return standIn(PLOT, PLOT);
    const late = LATE.find((name) => id === `\0${name}`);
    return late ? standIn(pathToFileURL(fileOf(late)).href, `./${late}.js`) : null;
  },
};

/** Gives each module that a worker thread starts from a file of its own. */
const workers = {
  name: "workers",
  transform(code, id) {
    if (!id.startsWith(lib)) return null;
    return code.replace(WORKER_URL, (_, path) => {
      const file = join(dirname(id), path);
      this.emitFile({ type: "chunk", id: file, fileName: `${nameOf(file)}.js` });
      return `new URL("./${nameOf(file)}.js", import.meta.url)`;
    });
  },
};

const { dependencies } = JSON.parse(fs.readFileSync(join(root, "package.json"), "utf8"));
const external = Object.keys(dependencies).filter((name) => ![...INLINED, PLOT].includes(name));
const entries = ["index", "node.index", ...LATE, ...redirect("kernel"), ...redirect("site"), ...redirect("cli")];
const startingFrom = (name, names) => ({ name, test: (id) => names.map(fileOf).includes(id) });

const { output } = await build({
  cwd: root,
  input: Object.fromEntries(entries.map((name) => [name, fileOf(name)])),
  platform: "node",
  external: (id) => external.some((name) => id === name || id.startsWith(`${name}/`)),
  plugins: [lazy, workers],
  onLog: (level, log, handle) => handle(log.code === "IMPORT_IS_UNDEFINED" ? "error" : level, log),
  write: false,
  output: {
    chunkFileNames: "_[name].js",
    minifyInternalExports: false,
    comments: { legal: true, annotation: false, jsdoc: false },
    // A group takes what its modules import too. The first is what the kernel needs to start.
    codeSplitting: {
      groups: [startingFrom("base", ["ground"]), startingFrom("library", ["index"])],
    },
  },
});

const files = new Map(output.map(({ fileName, code }) => [fileName, code]));
files.set("licences.txt", licences(packagesOf(output.flatMap(({ moduleIds }) => moduleIds))));
fs.mkdirSync(out, { recursive: true });
for (const [name, text] of files) writeIfChanged(join(out, name), text);
for (const name of fs.readdirSync(out)) if (!files.has(name)) fs.rmSync(join(out, name));
