import { spawnSync } from "node:child_process";
import { linkSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { parseHTML } from "linkedom";
import { expect, test } from "vitest";
import { analysisSettingsOf, captureOptionsOf, replayOf } from "../../../cli/analyze/settings.js";
import { CLI, tidemark } from "../../support/programs.js";
import { scratchFolder } from "../../support/scratch.js";

const SLOW = 60_000;
const START = Date.parse("2024-12-08T00:00:00Z");
// Two records are out of order, by 2 s and by 11 s.
const SECONDS = [0, 5, 3, 12, 1, 25];
const CSV = `event_time,partition\n${SECONDS.map((s) => `${START + 1000 * s},0\n`).join("")}`;

function folderWith(content = CSV, name = "in.csv") {
  const cwd = scratchFolder();
  writeFileSync(join(cwd, name), content);
  const analyze = (...args) => tidemark(["analyze", ...args], { cwd });
  const json = async (...args) => JSON.parse((await analyze(...args, "--json")).stdout);
  return { cwd, analyze, json, read: (file) => readFileSync(join(cwd, file), "utf8") };
}

test("stdout is the JSON alone, and late is kept apart from dropped", { timeout: SLOW }, async () => {
  const { stdout, stderr } = await folderWith().analyze("in.csv", "--window", "10s", "--json");
  expect(JSON.parse(stdout)).toMatchObject({
    records: 6,
    partitions: 1,
    late: 2,
    dropped: 1,
    skipped: 0,
    outOfOrderness: { p50: 0, p95: 11_000, p99: 11_000, max: 11_000 },
    findings: [{ cause: "aggressive-strategy", fix: { before: { dropped: 1 }, after: { dropped: 0 } } }],
    windows: { fired: 2, lateFirings: 0, pending: 1 },
    watermark: { last: START + 24_999 },
    columns: { eventTime: "event_time" },
  });
  expect(stderr).toContain("event_time");
});

test("the job's flags reach the replay", { timeout: SLOW }, async () => {
  const flags = "--bound 2s --window 10s --allowed-lateness 1m --partitions 2 --idleness 1s --emit-every 100ms";
  const { json } = folderWith();
  const [tuned, confluent] = await Promise.all([
    json("in.csv", ...flags.split(" ")),
    json("in.csv", "--platform", "confluent"),
  ]);
  expect(tuned).toMatchObject({
    strategy: 'boundedOutOfOrderness("2s").withIdleness("1s").emitEvery("100ms")',
    emptyPartitions: [1],
    dropped: 0,
    findings: [{ cause: "aggressive-strategy" }],
  });
  expect(confluent).toMatchObject({ platform: "confluent", bound: null, late: 0 });
});

test("the summary says that an empty partition leaves no watermark", { timeout: SLOW }, async () => {
  const { code, stdout } = await folderWith().analyze("in.csv", "--partitions", "2");
  expect(code).toBe(0);
  expect(stdout).toMatch(/^Empty +partition 1$/m);
  expect(stdout).toMatch(/^Emission +on every event/m);
  expect(stdout).toMatch(/^0 +6 +2 +0ms +11s +11s +11s +0$/m);
  expect(stdout).toContain("idle-partition: Partition 1 has had no record");
});

test("standard input is read whole, short or long, gzipped or not", { timeout: SLOW }, () => {
  const long = `ts\n${Array.from({ length: 20_000 }, (_, i) => `${START + i}\n`).join("")}not a time\n`;
  const piped = (input) =>
    JSON.parse(
      String(spawnSync(process.execPath, [CLI, "analyze", "-", "--json", "--skip-bad-rows"], { input }).stdout),
    );
  expect(piped(long)).toMatchObject({ records: 20_000, skipped: 1 });
  expect(piped(gzipSync(CSV))).toMatchObject({ records: 6, late: 2 });
});

test("a saved run gives the same figures, and refuses flags that cannot change it", { timeout: SLOW }, async () => {
  const { analyze, json } = folderWith();
  const first = await json("in.csv", "--window", "10s", "--save", "kept");
  const [second, refused] = await Promise.all([json("kept"), analyze("kept", "--bound", "1s")]);
  const { byPartition, late, dropped, watermark, windows, strategy } = first;
  expect(second).toMatchObject({ kind: "run", byPartition, late, dropped, watermark, windows, strategy });
  expect(second.findings).toMatchObject([{ cause: "aggressive-strategy", fix: null }]);
  expect(second.fixesNotTried).toContain("original file");
  expect(refused).toMatchObject({ code: 2, stderr: expect.stringContaining("--bound") });
});

test("an observed watermark that stands still is a finding", { timeout: SLOW }, async () => {
  const rows = [1, 2, 3, 4, 5].map((minute) => `2024-12-08 10:0${minute}:00,2024-12-08 10:00:00\n`);
  const { findings } = await folderWith(`ts,current_watermark\n${rows.join("")}`).json("in.csv");
  expect(findings).toMatchObject([{ cause: "stalled-watermark", fix: null }]);
});

test("an observation is summarised as it is, unless a flag asks to replay its rows", { timeout: SLOW }, async () => {
  const rows = ["10:00:00,", "10:00:09,2024-12-08 09:59:55", "10:00:02,2024-12-08 10:00:04"];
  const csv = `ts,wm\n${rows.map((row) => `2024-12-08 ${row}\n`).join("")}`.replace("wm", "current_watermark");
  const { cwd, json } = folderWith(csv);
  const [observed, replayed] = await Promise.all([
    json("in.csv", "--html", "seen.html", "--notebook", "seen.ipynb"),
    json("in.csv", "--event-time", "ts", "--bound", "7s"),
  ]);
  expect(observed).toMatchObject({
    kind: "observed",
    records: 3,
    late: 1,
    outOfOrderness: { max: 7000 },
    findings: [],
  });
  expect(replayed).toMatchObject({ kind: "capture", records: 3, late: 0 });
  expect((await tidemark(["run", "seen.ipynb"], { cwd })).code).toBe(0);
});

test("no output replaces the input, under any name, or another output", { timeout: SLOW }, async () => {
  const { cwd, analyze, read } = folderWith();
  linkSync(join(cwd, "in.csv"), join(cwd, "alias"));
  const results = await Promise.all([
    analyze("in.csv", "--html", "./in.csv"),
    analyze("in.csv", "--save", "alias"),
    analyze("in.csv", "--save", "."),
    analyze("in.csv", "--save", "run", "--html", join("run", "run.json")),
    analyze("in.csv", "--html", "out", "--notebook", join(cwd, "out")),
  ]);
  for (const result of results) expect(result).toMatchObject({ code: 2, stderr: expect.stringContaining("replace") });
  expect(read("in.csv")).toBe(CSV);
  expect(readdirSync(cwd).sort()).toEqual(["alias", "in.csv"]);
});

test("text from the data stays text, and the notebook runs and keeps its edits", { timeout: 2 * SLOW }, async () => {
  const column = 't");throw 1;//`${x}\u2028';
  const names = ['</svg><script>alert(1)</script><img src="x">', "\x1b[2J\x9b31m"];
  const rows = SECONDS.map((s, i) => JSON.stringify({ [column]: START + 1000 * s, device: names[i % 2] }));
  const file = "it's $a &amp; `b`.jsonl";
  const { cwd, analyze, read } = folderWith(rows.join("\n"), file);
  mkdirSync(join(cwd, "sub"));
  const notebook = join("sub", "next.ipynb");
  const flags = [file, "--event-time", column, "--partition", "device", "--name", names[0], "--window", "10s"];
  const { code, stdout, stderr } = await analyze(...flags, "--html", "report.html", "--notebook", notebook);
  expect(code).toBe(0);
  expect(stdout).toContain("\\x1b[2J\\x9b31m");
  expect((stdout + stderr).replaceAll("\n", "")).not.toMatch(/\p{Cc}/u);

  const { document } = parseHTML(read("report.html"));
  expect(document.querySelectorAll("figure > svg")).toHaveLength(5);
  expect(document.querySelectorAll("script, img, [src], [onerror]")).toHaveLength(0);
  expect(document.querySelector("h1").textContent).toBe(`Watermarks of ${file}`);
  expect(document.querySelector("tbody").textContent).toContain(names[0]);

  const ran = await tidemark(["run", notebook, "--write"], { cwd });
  expect(ran).toMatchObject({ code: 0, stdout: expect.stringMatching(/Records +6/) });
  const again = await analyze(...flags, "--notebook", notebook, "--json");
  expect(again.code).toBe(0);
  expect(again.stdout.replaceAll("\n", "")).not.toMatch(/\p{Cc}/u);
  writeFileSync(join(cwd, notebook), read(notebook).replace("charts.lag(run)", "charts.lag(run) // mine"));
  expect((await analyze(...flags, "--notebook", notebook)).code).toBe(1);
  expect(read(notebook)).toContain("// mine");
});

test("an unsafe backfill is in the text, the JSON, the report and the notebook", { timeout: 2 * SLOW }, async () => {
  const rows = Array.from({ length: 3000 }, (_, i) => `${START + 1000 * i},${i % 4}\n`);
  const { cwd, analyze, json, read } = folderWith(`event_time,partition\n${rows.join("")}`);
  const flags = "in.csv --window 10s --after-source --parallelism 2 --throughput 500 --fetch-size 200".split(" ");
  const [{ code, stdout }, { backfill, dropped }] = await Promise.all([
    analyze(...flags, "--html", "report.html", "--notebook", "again.ipynb"),
    json(...flags, "--backfill"),
  ]);
  expect(backfill).toMatchObject({ safe: false, cause: "watermark-after-source" });
  expect(backfill.runs[0]).toMatchObject({ throughput: 500, fetchSize: 200, dropped });
  expect(code).toBe(0);
  for (const text of [stdout, read("report.html"), read("again.ipynb")]) expect(text).toContain(backfill.message);
  const ran = await tidemark(["run", "again.ipynb"], { cwd });
  expect(ran).toMatchObject({ code: 0, stdout: expect.stringMatching(`peakStateBytes[^]* ${dropped} `) });
});

test("flags become the reader's options, and none means no column", () => {
  expect(captureOptionsOf({ "event-time": "a.b", partition: "none", partitions: "3", delimiter: "tab" })).toEqual({
    eventTime: "a.b",
    partition: null,
    partitions: 3,
    delimiter: "\t",
  });
});

test("a wrong flag is refused with its remedy", () => {
  expect(() => replayOf({ bound: "250" })).toThrow('--bound: "250" has no unit. Write "250s" or "250ms".');
  expect(() => replayOf({ "allowed-lateness": "1s" })).toThrow("--window 1m");
  expect(() => replayOf({ "emit-every": "1s", "emit-on-event": true })).toThrow("not both");
  expect(() => analysisSettingsOf({ throughput: "fast" })).toThrow('--throughput: "fast" is not a whole number');
  expect(() => analysisSettingsOf({ backfill: true, "no-backfill": true })).toThrow("not both");
  expect(() => analysisSettingsOf({ alignment: "1m", "after-source": true })).toThrow("--alignment pauses");
  expect(() => captureOptionsOf({ partitions: "device" })).toThrow("use --partition.");
});
