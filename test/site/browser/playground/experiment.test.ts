import { expect, test } from "vitest";
import { parseCapture } from "../../../../lib/index.js";
import { runFile } from "../../../../site/browser/playground/experiment.js";
import { DEFAULTS } from "../../../../site/browser/playground/settings.js";

const rows = Array.from({ length: 2000 }, (_, i) => `${1_733_616_000_000 + 1000 * i},${i % 4}\n`);
const capture = await parseCapture(`event_time,partition\n${rows.join("")}`);

test("the first note on a file says whether its settings are safe on a backfill", () => {
  const note = (idleness) => runFile(capture, { ...DEFAULTS, idleness }).notes[0];
  expect(note("off")).toMatch(/^A backfill adds no risk/);
  expect(note("5s")).toMatch(/is not safe on a backfill.*With an idle timeout of/);
});
