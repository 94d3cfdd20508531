import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { parseCapture, parseDump } from "../../../lib/capture/read.js";
import { damage, damageBytes, fuzz, resultOrRefusal, stretch } from "../../support/fuzz.js";
import { fixture, TEXT_SAMPLES } from "./samples.js";

const FORMATS = Object.keys(TEXT_SAMPLES);
const COLUMNAR = [
  ...["snappy", "gzip", "zstd", "lz4"].map((codec) => `clicks-${codec}.parquet`),
  ...[
    "types.parquet",
    "types.arrow",
    "types.arrows",
    "clicks-lz4.feather",
    "clicks-zstd.feather",
    "clicks-polars.feather",
  ],
];

const isSize = (bytes: number) => bytes > 0 && bytes <= 1 << 20;

/** What is read must also run, and give every record with a time, and every partition with a size. */
async function check(data, options) {
  const stream = await resultOrRefusal(() => parseCapture(data, options));
  if (!stream) return;
  const rows = stream.run().records.objects();
  expect(rows.filter(({ eventTime }) => Number.isSafeInteger(eventTime))).toHaveLength(stream.capture.records);
  const { records, partitions, recordBytes } = stream.capture;
  if (records > 0) expect(recordBytes.byPartition.filter(isSize)).toHaveLength(partitions);
}

test("damaged events of a capture leave its records, and sizes and times that a backfill can use", async () => {
  const lines = TEXT_SAMPLES["tidemark-capture"].split("\n");
  const sound = await parseCapture(lines.join("\n"));
  await fuzz(200, async (random) => {
    const at = random.pick([...lines.keys()].filter((at) => /"event":"(batches|partitions)"/.test(lines[at])));
    const text = lines.with(at, damage(random, lines[at])).join("\n");
    const stream = await resultOrRefusal(() => parseCapture(text, { skipBadRows: true }));
    if (!stream) return;
    expect(stream.read({ backlog: "all" }).run().records.numRows()).toBe(sound.capture.records);
    const dump = await parseDump(text, { skipBadRows: true });
    const { recordBytes, createdMs = [] } = dump.source.read([]).topicFacts.get("payments");
    expect(recordBytes.byPartition.every(isSize)).toBe(true);
    expect(createdMs.every((ms) => ms === -Infinity || Number.isSafeInteger(ms))).toBe(true);
  });
});

test.each(FORMATS)("damaged %s gives records or a clear error", async (format) => {
  expect((await parseCapture(TEXT_SAMPLES[format])).capture.format).toBe(format);
  await fuzz(150, (random) =>
    check(damage(random, TEXT_SAMPLES[format]), {
      format: random.pick([undefined, undefined, format, random.pick(FORMATS)]),
      skipBadRows: random.next() < 0.5,
    }),
  );
});

test.each(FORMATS)("%s with a long run of one character gives records or a clear error", (format) =>
  fuzz(3, (random) =>
    check(stretch(random, TEXT_SAMPLES[format]), { format: random.pick([undefined, format]), skipBadRows: true }),
  ),
);

test.each(COLUMNAR)("damaged %s gives records or a clear error", async (name) => {
  const options = { eventTime: name.startsWith("types") ? "ms" : undefined, skipBadRows: true };
  expect((await parseCapture(fixture(name), options)).capture.records).toBeGreaterThan(0);
  await fuzz(40, (random) => check(damageBytes(random, fixture(name)), options));
});

test("damaged gzip gives the same records or a clear error", async () => {
  const text = TEXT_SAMPLES.jsonl;
  const members = Buffer.concat([gzipSync(text.slice(0, 100), { level: 0 }), gzipSync(text.slice(100))]);
  const read = async (data) => (await parseCapture(data, { skipBadRows: true })).run().records.objects();
  const sound = await read(text);
  await fuzz(300, async (random) => {
    const bytes = damageBytes(random, random.pick([gzipSync(text), members]));
    // Without its magic number it is another kind of file.
    bytes.set([0x1f, 0x8b]);
    expect((await resultOrRefusal(() => read(bytes))) ?? sound).toEqual(sound);
  });
});
