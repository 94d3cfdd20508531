// Random jobs with a history. What a sentence claims is worked out again from the public tables.
import { expect, test } from "vitest";
import { explain } from "../../../../lib/index.js";
import { holdsBefore } from "../../../../lib/tables/waiting/hold.js";
import { JobGraph } from "../../../../lib/tables/waiting/job-graph.js";
import { about } from "../../../../lib/text/words.js";
import { fuzz } from "../../../support/fuzz.js";
import { eventfulJob } from "./eventful.js";
import { HISTORY_FAULTS, planted } from "./planted.js";

const numberIn = (text: string) => Number(text.replaceAll(",", ""));
const timeIn = (text: string) => Date.parse(`${text.replace(" ", "T")}Z`);
const INSTANT = "(\\d{4}-[\\d-]+ [\\d:.]+) UTC";

function viewOf(run) {
  const changes = run.watermarks.objects();
  const ofOperator = changes.filter(({ scope }) => scope === "operator");
  const { restarts = [], end } = run.info;
  return {
    run,
    changes,
    ofOperator,
    restarts,
    end,
    records: run.records.objects(),
    windows: run.windows.objects(),
    watermark: ofOperator.findLast(({ watermark }) => watermark !== Infinity)?.watermark ?? null,
  };
}

/** A pattern, and whether what it says holds. */
const CLAIMS: [string | RegExp, (view, finding, ...found: string[]) => boolean][] = [
  [/so there (is|has been) no watermark/, ({ watermark }) => watermark === null],
  [/watermark stands (still|at)/, ({ watermark }) => watermark !== null],
  [/had no record, so/, ({ records }, { partitions }) => !records.some((row) => partitions.includes(row.partition))],
  [/([\d,]+) windows? (?:are|is) waiting/, ({ run }, _, count) => run.pending.numRows() === numberIn(count)],
  [
    /([\d,]+) windows? (?:had more records to come, and )?fired a second time/,
    ({ windows }, _, count) => windows.filter(({ firing }) => firing === "again").length >= numberIn(count),
  ],
  [
    `The window from ${INSTANT} of key (\\d) fired with (\\d+) records?, and then with (\\d+)`,
    ({ windows }, _, start, key, first, second) => {
      const own = windows.filter((row) => row.start === timeIn(start) && row.key === Number(key));
      return own.some((row, at) => row.count === Number(first) && own[at + 1]?.count === Number(second));
    },
  ],
  [
    `After the \\w+ at ${INSTANT}, the job (?:ran|has run) for (.+?) with no new watermark`,
    ({ restarts, ofOperator, end }, _, at, length) => {
      const index = restarts.findLastIndex((restart) => restart.at === timeIn(at));
      const { resumedAt } = restarts[index];
      const first = ofOperator.find((row) => row.processingTime > resumedAt && row.watermark !== null);
      return about(Math.min(first?.processingTime ?? end, restarts[index + 1]?.at ?? end) - resumedAt) === length;
    },
  ],
  [/waits for ever,/, ({ run, watermark }) => watermark === null && run.info.sources[0].idleTimeout === undefined],
  [
    `Every partition has been silent since ${INSTANT}`,
    ({ run, records }, _, since) =>
      run.lag.get("consumerLag", run.lag.numRows() - 1) === 0 &&
      records.every((row) => row.arrivalTime <= timeIn(since)),
  ],
  [
    /All ([\d,]+) records that met it were dropped/,
    ({ records }, _, count) =>
      records.filter((row) => row.watermark === Infinity && row.dropped).length === numberIn(count),
  ],
  [
    /went idle/,
    ({ changes }, { partitions }) =>
      partitions.every((partition) => changes.some((row) => row.partition === partition && row.state === "idle")),
  ],
];

/** Adds the patterns that it met to `seen`. */
function checkClaims(run, seen: Set<unknown>): void {
  const view = viewOf(run);
  const findings = explain(view.run, { tryFixes: false });
  for (const finding of findings) {
    const { message, from, to } = finding;
    expect(message).not.toMatch(/ -\d|NaN|undefined|null|Infinity/);
    expect([view.run.info.start <= from, from <= to, to <= view.end], message).toEqual([true, true, true]);
    for (const [pattern, holds] of CLAIMS) {
      const found = new RegExp(pattern).exec(message);
      if (found) seen.add(pattern);
      if (found) expect(holds(view, finding, ...found.slice(1)), `${pattern} in: ${message}`).toBe(true);
    }
  }
  const firesAgain = view.windows.some(({ firing }) => firing === "again");
  expect(findings.some(({ message }) => message.includes("fired a second time"))).toBe(firesAgain);
  const losesToFinal = view.records.some(({ watermark }) => watermark === Infinity);
  if (losesToFinal) expect(findings.map(({ cause }) => cause)).toContain("finished-subtask");
}

test("no sentence about a job with restarts is contradicted by its tables", async () => {
  const seen = new Set();
  await fuzz(150, (random) => {
    const { job, options } = eventfulJob(random);
    checkClaims(job.run(options), seen);
  });
  for (const fault of Object.keys(HISTORY_FAULTS)) checkClaims(planted(1, fault), seen);
  for (let seed = 0; seed < 6; seed++) checkClaims(planted(seed, "idle-partition", "a savepoint"), seen);
  expect(CLAIMS.filter(([pattern]) => !seen.has(pattern)).map(([pattern]) => pattern)).toEqual([]);
});

test("restarts put no blame on the bound, the timestamps, skew or a backlog", async () => {
  const blameless = ["aggressive-strategy", "conservative-strategy", "partition-skew", "future-timestamp", "backlog"];
  await fuzz(80, (random) => {
    const { job, plain, options } = eventfulJob(random);
    const blamed = (run) => explain(run, { tryFixes: false }).filter(({ cause }) => blameless.includes(cause));
    const undisturbed = job.run(plain);
    const before = blamed(undisturbed).map(({ cause }) => cause);
    // Whether a few stragglers are too many depends on how much was read.
    if (undisturbed.records.array("outOfOrderness").some((ms) => ms > 2000)) before.push("aggressive-strategy");
    expect(blamed(job.run(options)).filter(({ cause }) => !before.includes(cause))).toEqual([]);
  });
});

test("the clock alone brings a watermark that it is said to bring", async () => {
  let seen = 0;
  await fuzz(100, (random) => {
    const { job, options } = eventfulJob(random);
    const durationMs = random.pick([10, 25, 40, 90]) * 1000 + random.int(0, 16_000);
    const { restarts } = options;
    const upTo = (duration) =>
      new JobGraph(
        job.run({ ...options, duration, bounded: false, restarts: restarts.filter(({ at }) => at < durationMs) }),
      );
    const graph = upTo(durationMs);
    const [hold] = holdsBefore(graph, graph.ends);
    if (!hold || hold.releasedAt === Infinity || graph.nodes[0].reader.unread > 0) return;
    const later = upTo(durationMs + hold.releasedAt - graph.nowMs);
    // The forecast is for a holder that stays silent.
    const holder = later.node(hold.origin.id).generators[hold.origin.generators.indexOf(hold.generator)];
    if (holder?.records !== hold.generator?.records) return;
    seen++;
    expect(later.node(hold.operator.id).inputWatermark >= hold.neededMs).toBe(true);
  });
  expect(seen).toBeGreaterThan(0);
});

test("a record or a window of such a job is explained with no missing value", async () => {
  await fuzz(25, (random) => {
    const { job, options } = eventfulJob(random);
    const run = job.run(options);
    const oneOf = (table) => (table.numRows() > 0 ? [table.object(random.int(0, table.numRows() - 1))] : []);
    const texts = [
      ...[run.records, run.dropped].flatMap(oneOf).map((record) => explain.record(run, record)),
      ...[run.windows, run.windows, run.pending].flatMap(oneOf).map((window) => explain.window(run, window)),
    ];
    expect(texts.join("\n")).not.toMatch(/ -\d|NaN|undefined|null|Infinity|does not exist/);
  });
});
