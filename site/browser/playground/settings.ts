import type { InputValue } from "../../contract.js";

const LINK_VERSION = "1";
const MAX_LINK_LENGTH = 100_000;

const EXAMPLE = `-- Clicks that arrive up to 8 seconds out of order.
CREATE TABLE clicks (
  user_id INT,
  delay INT,
  clicked_at AS TIMESTAMPADD(SECOND, -delay, LOCALTIMESTAMP),
  WATERMARK FOR clicked_at AS clicked_at - INTERVAL '3' SECOND
) WITH (
  'connector' = 'datagen',
  'rows-per-second' = '5',
  'fields.user_id.min' = '1',
  'fields.user_id.max' = '20',
  'fields.delay.min' = '0',
  'fields.delay.max' = '8'
);

SELECT window_start, window_end, COUNT(*) AS clicks
FROM TABLE(TUMBLE(
  TABLE clicks, DESCRIPTOR(clicked_at), INTERVAL '15' SECOND))
GROUP BY window_start, window_end;
`;

/** The settings that have a control, and what each can be. */
export const CHOICES = {
  source: ["SQL", "file"],
  platform: ["flink", "confluent", "confluent-2024", "confluent-2026"],
  flinkVersion: ["2.3", "1.20"],
  duration: ["10s", "30s", "1m", "90s", "2m", "5m", "10m", "30m", "1h"],
  bound: "0s 100ms 200ms 500ms 1s 2s 3s 5s 10s 15s 20s 30s 1m 2m 5m 10m 30m 1h 6h 1d".split(" "),
  idleness: ["off", "1s", "5s", "10s", "15s", "30s", "1m", "2m", "5m", "15m", "1h"],
  drift: ["off", "1s", "5s", "10s", "30s", "1m", "5m", "15m", "1h"],
  emission: ["every record", "50ms", "200ms", "1s", "5s", "10s", "1m"],
  window: ["1s", "5s", "10s", "15s", "30s", "1m", "5m", "15m", "1h", "1d"],
} satisfies Record<string, InputValue[]>;

export const DEFAULTS = {
  source: "SQL",
  sql: EXAMPLE,
  platform: "flink",
  flinkVersion: "2.3",
  duration: "90s",
  bound: "5s",
  idleness: "off",
  drift: "off",
  emission: "200ms",
  window: "1m",
  eventTime: "",
  arrivalTime: "",
  partition: "",
  table: "",
  /** The scrubber, in thousandths of the run. */
  at: "1000",
};

export type Settings = typeof DEFAULTS;

/** The fragment of a link. It holds every setting, so that it means the same if a default changes. */
export function toFragment(settings: Settings): string {
  const fragment = `#${new URLSearchParams({ v: LINK_VERSION, ...settings }).toString()}`;
  if (fragment.length <= MAX_LINK_LENGTH) return fragment;
  throw new RangeError(
    `A link holds ${MAX_LINK_LENGTH} characters, and this needs ${fragment.length}. Shorten the SQL.`,
  );
}

export function fromFragment(fragment: string): Settings {
  const settings = { ...DEFAULTS };
  if (fragment.length <= 1) return settings;
  if (fragment.length > MAX_LINK_LENGTH) throw new RangeError(`This link is over ${MAX_LINK_LENGTH} characters long.`);
  const given = new URLSearchParams(fragment.slice(1));
  if (given.get("v") !== LINK_VERSION) throw new RangeError("This link is damaged, or from a later Tidemark.");
  for (const name of Object.keys(settings) as (keyof Settings)[]) {
    const value = (settings[name] = given.get(name) ?? settings[name]);
    const allowed = (CHOICES as Record<string, string[] | undefined>)[name];
    if (allowed?.includes(value) === false) {
      throw new RangeError(`This link sets ${name} to "${value.slice(0, 40)}". It can be ${allowed.join(", ")}.`);
    }
  }
  return settings;
}
