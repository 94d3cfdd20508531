// What each query of Nexmark (https://github.com/nexmark/nexmark) asks, with the same constructs, in our own words.
// test/lib/sql/nexmark-oracle.e2e.ts runs its own files, which are not part of this project.
import { nexmarkSteps, occurrences, sideInput } from "../../../nexmark/events.js";
import { after, on, type SqlCase } from "../case.js";
import { input, topic } from "../inputs.js";

const TIME = "`dateTime` TIMESTAMP(3)";
const MARKET = input(
  [
    topic(
      "market",
      `event_type INT,
       person ROW<id BIGINT, name STRING, state STRING, ${TIME}>,
       auction ROW<id BIGINT, seller BIGINT, category BIGINT, expires TIMESTAMP(3), ${TIME}>,
       bid ROW<auction BIGINT, bidder BIGINT, price BIGINT, channel STRING, url STRING, extra STRING, ${TIME}>,
       ts AS CASE event_type WHEN 2 THEN bid.\`dateTime\` WHEN 1 THEN auction.\`dateTime\` ELSE person.\`dateTime\` END,
       WATERMARK FOR ts AS ts - INTERVAL '4' SECOND`,
      "",
    ),
    "CREATE VIEW people AS SELECT person.id AS who, person.name, person.state, ts FROM market WHERE event_type = 0",
    `CREATE VIEW lots AS SELECT auction.id AS lot, auction.seller, auction.category, auction.expires, ts
     FROM market WHERE event_type = 1`,
    `CREATE VIEW offers AS SELECT bid.auction AS lot, bid.bidder AS who, bid.price, bid.channel, bid.url, bid.extra, ts
     FROM market WHERE event_type = 2`,
    "CREATE VIEW arrivals AS SELECT lot, who, PROCTIME() AS seen FROM offers",
  ],
  nexmarkSteps("market", 160, 1),
);

const ask = (query: string, more: Partial<SqlCase> = {}) => on(MARKET, query, more);
/** Both sides of a join come from one topic, and Flink does not say which gets a row first. */
const joined = (query: string) => ask(query, { net: true });
const tumbling = (table: string, time = "ts") =>
  `TABLE(TUMBLE(TABLE ${table}, DESCRIPTOR(${time}), INTERVAL '10' SECOND))`;
const firstOf = (rows: string, by: string, most: number, columns: string) =>
  `SELECT ${columns} FROM (SELECT *, ROW_NUMBER() OVER (${by}) AS place FROM ${rows}) WHERE place <= ${most}`;

const IN_TIME = `(SELECT l.lot, l.seller, l.category, o.price, o.ts FROM lots l, offers o
  WHERE o.lot = l.lot AND o.ts BETWEEN l.ts AND l.expires)`;
const WINNERS = firstOf(IN_TIME, "PARTITION BY lot ORDER BY price DESC, ts", 1, "lot, seller, price, ts");
const POPULARITY = `(SELECT lot, window_start AS opens, window_end AS closes, COUNT(*) AS n
  FROM TABLE(HOP(TABLE offers, DESCRIPTOR(ts), INTERVAL '2' SECOND, INTERVAL '10' SECOND))
  GROUP BY lot, window_start, window_end)`;
const DAY = "DATE_FORMAT(ts, 'yyyy-MM-dd')";
const BANDS = ["price < 10000", "price BETWEEN 10000 AND 999999", "price > 999999"];
const byBand = (count: string) => [count, ...BANDS.map((band) => `${count} FILTER (WHERE ${band})`)].join(", ");
const STATISTICS = ["COUNT(*)", "COUNT(DISTINCT who)", "COUNT(DISTINCT lot)"].map(byBand).join(", ");
const CHANNEL_ID = "REGEXP_EXTRACT(url, '(^|&)channel_id=([^&]*)', 2)";

const pattern = (rest: string) =>
  ask(`SELECT * FROM offers MATCH_RECOGNIZE (PARTITION BY lot, who ORDER BY ts ${rest})`);
const cheapSpell = (skip: string) =>
  pattern(`MEASURES FIRST(CHEAP.ts) AS since, LAST(CHEAP.ts) AS till, AVG(CHEAP.price) AS mean
    AFTER MATCH SKIP ${skip} PATTERN (CHEAP+ DEAR) DEFINE CHEAP AS AVG(CHEAP.price) < 10000`);

export const CASES = {
  "q0, every bid": ask("SELECT lot, who, price, ts FROM offers"),
  "q1, prices in another currency": ask("SELECT lot, price * 0.908 AS euros FROM offers"),
  "q2, the bids on some auctions": ask("SELECT price, lot FROM offers WHERE MOD(lot, 123) = 0"),
  "q3, who sells a category in three states": joined(
    "SELECT name, state, lot FROM people JOIN lots ON who = seller WHERE category = 10 AND state IN ('CA', 'ID', 'OR')",
  ),
  "q4, the mean winning price of a category": joined(
    `SELECT category, AVG(best) FROM (SELECT category, MAX(price) AS best FROM ${IN_TIME} GROUP BY lot, category)
     GROUP BY category`,
  ),
  "q5, the most wanted auctions of a hopping window": joined(
    `SELECT p.lot, p.n, p.closes FROM ${POPULARITY} p
     JOIN (SELECT opens, closes, MAX(n) AS most FROM ${POPULARITY} GROUP BY opens, closes) top
     ON p.n >= top.most AND p.opens = top.opens AND p.closes = top.closes`,
  ),
  "q6, a seller's mean over the last sales, which Flink refuses": ask(
    `SELECT seller, AVG(price) OVER (PARTITION BY seller ORDER BY ts ROWS 10 PRECEDING) FROM (${WINNERS})`,
    { invalid: true },
  ),
  "q7, the highest bid of a window": joined(
    `SELECT o.lot, o.price, o.ts FROM offers o
     JOIN (SELECT window_end AS closes, MAX(price) AS best FROM ${tumbling("offers")} GROUP BY window_start, window_end)
     ON o.price = best WHERE o.ts BETWEEN closes - INTERVAL '10' SECOND AND closes`,
  ),
  "q8, people who join and sell in one window": joined(
    `SELECT p.name, p.opens
     FROM (SELECT who, name, window_start AS opens, window_end AS closes FROM ${tumbling("people")}
           GROUP BY window_start, window_end, who, name) p
     JOIN (SELECT seller, window_start AS opens, window_end AS closes FROM ${tumbling("lots")}
           GROUP BY window_start, window_end, seller) l
     ON p.opens = l.opens AND p.closes = l.closes AND p.who = l.seller`,
  ),
  "q9, each auction's winning bid": on(
    after(
      MARKET,
      `CREATE TABLE winners (lot BIGINT, seller BIGINT, price BIGINT, ts TIMESTAMP(3), PRIMARY KEY (lot) NOT ENFORCED)
       WITH ('connector' = 'upsert-kafka', 'topic' = 'winners', 'key.format' = 'json', 'value.format' = 'json')`,
    ),
    `INSERT INTO winners ${WINNERS}`,
  ),
  "q10, bids into files by the minute": on(
    after(
      MARKET,
      `CREATE TABLE archive (price BIGINT, on_day STRING, at_minute STRING)
       WITH ('connector' = 'filesystem', 'path' = '/archive', 'format' = 'csv')`,
    ),
    `INSERT INTO archive SELECT price, ${DAY}, DATE_FORMAT(ts, 'HH:mm') FROM offers`,
  ),
  "q11, the bids of a session": ask(
    `SELECT SESSION_START(ts, INTERVAL '10' SECOND), SESSION_END(ts, INTERVAL '10' SECOND), who, COUNT(*)
     FROM offers GROUP BY SESSION(ts, INTERVAL '10' SECOND), who`,
  ),
  "q12, bids in windows of processing time": ask(
    `SELECT window_end, who, COUNT(*) FROM ${tumbling("arrivals", "seen")} GROUP BY window_start, window_end, who`,
  ),
  "q13, a lookup for each bid": on(
    after(MARKET, "CREATE TABLE notes (`key` BIGINT, `value` STRING) WITH ('connector' = 'jdbc')"),
    "SELECT a.lot, n.`value` FROM arrivals a JOIN notes FOR SYSTEM_TIME AS OF a.seen n ON n.`key` = MOD(a.lot, 10000)",
    { lookups: { notes: sideInput(16) } },
  ),
  "q14, a filter, a CASE and a user's function": on(
    after(MARKET, "CREATE FUNCTION occurrences AS 'tidemark.nexmark.Occurrences'"),
    `SELECT price * 0.908, occurrences(extra, 'c'),
       CAST(CASE WHEN HOUR(ts) BETWEEN 8 AND 18 THEN 'day'
         WHEN HOUR(ts) NOT BETWEEN 7 AND 19 THEN 'night' ELSE 'dusk' END AS STRING)
     FROM offers WHERE price * 0.908 > 1000000 AND price * 0.908 < 50000000`,
    { functions: { occurrences } },
  ),
  "q15, distinct counts of a day": ask(`SELECT ${DAY}, ${STATISTICS} FROM offers GROUP BY ${DAY}`),
  "q16, distinct counts of a channel": ask(
    `SELECT channel, MAX(DATE_FORMAT(ts, 'HH:mm')), ${STATISTICS} FROM offers GROUP BY ${DAY}, channel`,
  ),
  "q17, the prices of an auction": ask(
    `SELECT lot, ${byBand("COUNT(*)")}, SUM(price), AVG(price), MIN(price), MAX(price) FROM offers GROUP BY ${DAY}, lot`,
  ),
  "q18, a bidder's last bid": ask(firstOf("offers", "PARTITION BY lot, who ORDER BY ts DESC", 1, "lot, who, price")),
  "q19, an auction's ten highest bids": ask(
    firstOf("offers", "PARTITION BY lot ORDER BY price DESC", 10, "lot, place, price"),
  ),
  "q20, bids with their auctions": joined(
    "SELECT o.price, o.ts AS offered, l.* FROM offers o JOIN lots l ON l.lot = o.lot WHERE l.category = 10",
  ),
  "q21, a channel's id": ask(
    `SELECT channel, CASE LOWER(channel) WHEN 'apple' THEN '0' WHEN 'google' THEN '1' ELSE ${CHANNEL_ID} END
     FROM offers WHERE LOWER(channel) IN ('apple', 'google') OR ${CHANNEL_ID} IS NOT NULL`,
  ),
  "q22, the folders of a URL": ask(`SELECT ${[3, 4, 5].map((at) => `SPLIT_INDEX(url, '/', ${at})`)} FROM offers`),
  "q23, the bids of those who also sell": joined(
    "SELECT p.name, l.lot, o.price FROM offers o JOIN people p ON p.who = o.who JOIN lots l ON l.seller = o.who",
  ),
  "CEP q0, a fall and a rise": pattern(
    `MEASURES PEAK.ts AS began, LAST(FALL.ts) AS lowest, LAST(RISE.ts) AS ended
     AFTER MATCH SKIP TO LAST RISE PATTERN (PEAK FALL+ RISE)
     DEFINE FALL AS FALL.price < COALESCE(LAST(FALL.price, 1), PEAK.price), RISE AS RISE.price > LAST(FALL.price, 1)`,
  ),
  "CEP q1, spells of a low mean price": cheapSpell("PAST LAST ROW"),
  "CEP q2, the same, overlapping": cheapSpell("TO NEXT ROW"),
  "CEP q3, a quick drop": pattern(
    `MEASURES HIGH.price - LOW.price AS fell, LOW.ts AS landed
     AFTER MATCH SKIP PAST LAST ROW PATTERN (HIGH STEADY* LOW) WITHIN INTERVAL '5' SECOND
     DEFINE STEADY AS HIGH.price - STEADY.price < 50, LOW AS HIGH.price - LOW.price > 50`,
  ),
};
