import { SeededRandom, type Random } from "../../../lib/engine/log/random.js";
import type { Step } from "../oracle/sql/case.js";

/** The run crosses 19:00, where one query's time of day changes. */
const START = Date.parse("2024-12-08T18:59:30Z");
const EVENT_GAP_MS = 400;
const EVENTS_PER_STEP = 20;
const STEP_MS = EVENT_GAP_MS * EVENTS_PER_STEP;
/** One query picks the auctions that 123 divides, such as 1107. */
const FIRST_ID = 1100;

interface Counts {
  people: number;
  auctions: number;
}

/**
 * People, auctions and bids in one topic, in the shape of Nexmark's events (https://github.com/nexmark/nexmark). Most
 * are up to 2 s out of order and a few are late. The last step's event is a minute on, and closes what is open.
 */
export function nexmarkSteps(table: string, events: number, seed: number): Step[] {
  const random = new SeededRandom(seed);
  const counts: Counts = { people: 0, auctions: 0 };
  const record = (at: number, time: number) => ({
    partition: 0,
    timestamp: time,
    value: { person: null, auction: null, bid: null, ...eventOf(random, at, time, counts) },
  });
  const records = Array.from({ length: events }, (_, at) => {
    const behindMs = random.next() < 0.03 ? 15_000 : 100 * random.int(0, 20);
    return record(at, START + at * EVENT_GAP_MS - behindMs);
  });
  const steps: Step[] = [];
  for (let at = 0; at < events; at += EVENTS_PER_STEP)
    steps.push({ table, rows: records.slice(at, at + EVENTS_PER_STEP), lastsMs: STEP_MS });
  return [...steps, { table, rows: [record(0, START + events * EVENT_GAP_MS + 60_000)], lastsMs: 2 * STEP_MS }];
}

function eventOf(random: Random, at: number, dateTime: number, counts: Counts): Record<string, unknown> {
  const common = { dateTime, extra: random.pick(["cocoa", "tea", "", "chicory"]) };
  if (at % 20 === 0) return { event_type: 0, person: { ...personOf(random, FIRST_ID + counts.people++), ...common } };
  if (at % 10 !== 1) return { event_type: 2, bid: { ...bidOf(random, counts), ...common } };
  const auction = auctionOf(random, FIRST_ID + counts.auctions++, counts);
  return { event_type: 1, auction: { ...auction, expires: dateTime + 1000 * random.int(2, 12), ...common } };
}

/** Mostly the newest, so that one bidder bids on one auction many times. */
function recent(random: Random, count: number): number {
  return FIRST_ID + Math.max(0, count - 1 - random.pick([0, 0, 0, 0, 0, 1, 2]));
}

function personOf(random: Random, id: number) {
  return {
    id,
    name: `user${id}`,
    emailAddress: `user${id}@example.com`,
    creditCard: `card${id}`,
    city: random.pick(["Salem", "Boise", "Fresno"]),
    state: random.pick(["OR", "ID", "CA", "WA", "AZ"]),
  };
}

function auctionOf(random: Random, id: number, { people }: Counts) {
  return {
    id,
    itemName: `lot${id}`,
    description: random.pick(["new", "used"]),
    initialBid: random.int(1, 99),
    reserve: random.int(100, 999),
    seller: recent(random, people),
    category: random.int(10, 12),
  };
}

function bidOf(random: Random, { people, auctions }: Counts) {
  const channel = random.pick(["Apple", "Google", "Facebook", "Baidu", "other", "other"]);
  const query = random.pick(["", `&channel_id=${random.int(10, 99)}`]);
  return {
    auction: recent(random, auctions),
    bidder: recent(random, people),
    price: random.int(1, 999) * random.pick([1, 1, 1, 10, 10, 1000, 100_000]),
    channel,
    url: `https://example.com/${random.pick(["art", "toys"])}/${random.int(1, 9)}/x/i?q=1${query}`,
  };
}

/** The side input that one query looks auctions up in. It lacks every third. */
export function sideInput(auctions: number): { key: number; value: string }[] {
  const keys = Array.from({ length: auctions }, (_, at) => FIRST_ID + at);
  return keys.filter((key) => key % 3 !== 0).map((key) => ({ key, value: `side${key}` }));
}

/** The one user function. tidemark.nexmark.Occurrences is the same in Java. */
export const occurrences = {
  returns: "BIGINT",
  eval: (text: string | null, letter: string) => (text === null ? 0 : text.split(letter).length - 1),
};
