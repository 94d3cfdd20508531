export const T0 = Date.UTC(2024, 11, 8);
export const MIB = 1 << 20;

export const jsonLines = (lines: object[]) => lines.map((line) => `${JSON.stringify(line)}\n`).join("");

/** A capture of two partitions of `orders`, with these lines after its header. */
export function captureOf(lines: object[], header = {}): string {
  const partitions = [0, 1].map((partition) => ({ partition, start: 0, end: 0 }));
  const usual = { tidemark: "capture", version: 1, topic: "orders", partitions, startedAt: T0, eventTime: null };
  return jsonLines([{ ...usual, ...header }, ...lines]);
}

export const record = (partition: number, offset: number, more = {}) => ({
  partition,
  offset,
  timestamp: T0 + offset,
  timestampType: "CreateTime",
  ...more,
});

export const batches = (partition: unknown, bytes: unknown, records: unknown) => ({
  event: "batches",
  partition,
  bytes,
  records,
});

export const kcat = (partition: number, offset: number, payload: unknown, more = {}) => ({
  topic: "orders",
  partition,
  offset,
  tstype: "create",
  ts: T0 + offset,
  key: null,
  payload,
  ...more,
});
