import { boundedOutOfOrderness, stream, tumble } from "../../../../lib/index.js";

const delay = { distribution: "exponential", mean: "2s" } as const;

/** 12,000 records over 20 minutes, in six partitions. */
export const topic = (more = {}) =>
  stream.generate({ rate: 10, duration: "20m", keys: 60, partitions: 6, delay, ...more });

export function counts({
  source = topic(),
  read = {},
  strategy = boundedOutOfOrderness("10s"),
  afterSource = false,
} = {}) {
  return source.read(read).watermark(strategy, { afterSource }).window(tumble("10s"));
}
