import { on } from "../case.js";
import { input, topic } from "../inputs.js";

const row = (n: number | null, x: number | null, d: number | null, s: string | null, time: string | null) => {
  const ts = time === null ? null : Date.parse(time);
  return { partition: 0, timestamp: 0, value: { n, x, d, s, ts, lt: ts, ms: ts } };
};

export const VALUES = input(
  [
    "SET 'table.local-time-zone' = 'America/New_York'",
    topic("t", "n INT, x DOUBLE, d DECIMAL(8, 2), s STRING, ts TIMESTAMP(3), lt TIMESTAMP_LTZ(3), ms BIGINT", ""),
  ],
  [
    {
      table: "t",
      rows: [
        row(7, 2.5, 12.35, " Tide mark ", "2024-01-31T23:59:59.999Z"),
        row(-7, -0.125, -0.05, "42", "2024-02-29T03:04:05.060Z"),
        row(0, 12345678.5, 100, "a,b,ü", "2021-01-03T00:00:00Z"),
        row(null, null, null, null, null),
      ],
    },
  ],
);

/** The columns keep Flink's own names, EXPR$0 and so on. */
export const select = (expressions: string) => on(VALUES, `SELECT ${expressions} FROM t`, { ordered: true });

export const CASES = {
  "integer arithmetic": select("n + 1, n * ms / 1000, n / 2, n % 3, MOD(n, 4), -n, ABS(n), SIGN(n), n + 2147483647"),
  "decimal arithmetic": select("d + 1, d * d, d / 3, d * 1.5, d - 0.001, ROUND(d, 1), FLOOR(d), CEIL(d), n / 2.0"),
  "floating-point arithmetic": select("x + n, x / 2, x * d, ROUND(x, 2), FLOOR(x), POWER(n, 2), SQRT(ABS(x))"),
  "comparisons and NULL": select(
    `n > 0, n BETWEEN -7 AND 0, n IN (7, 1), n NOT IN (7, 1), n IS NULL, n > 0 OR TRUE, n > 0 AND x > 0,
     (n > 0) IS NOT TRUE, n IS DISTINCT FROM 7`,
  ),
  conditionals: select(
    `CASE WHEN n > 0 THEN s ELSE 'none' END, CASE n WHEN 7 THEN 1 WHEN 0 THEN 2.5 END, COALESCE(n, 9), NULLIF(n, 0),
     IF(n > 0, n, 0), IFNULL(s, 'none'), GREATEST(n, 1), LEAST(n, 1)`,
  ),
  "string functions": select(
    `UPPER(s), LOWER(s), TRIM(s), CHAR_LENGTH(s), SUBSTRING(s FROM 2 FOR 3), s || '!', CONCAT(s, '-', s),
     CONCAT_WS('-', s, 'z'), REPLACE(s, 'a', 'A'), POSITION('a' IN s), LPAD(s, 6, '*'), SPLIT_INDEX(s, ',', 1)`,
  ),
  patterns: select(
    `s LIKE '%a_k%', s NOT LIKE '4%', REGEXP(s, '^[0-9]+$'), REGEXP_EXTRACT(s, '([a-z]+) ([a-z]+)', 2),
     REGEXP_REPLACE(s, '[aeiou]', '#')`,
  ),
  casts: select(
    `CAST(n AS STRING), CAST(x AS STRING), CAST(d AS STRING), CAST(x AS INT), CAST(d AS INT), CAST(n AS BOOLEAN),
     CAST(x AS DECIMAL(12, 2)), TRY_CAST(s AS INT), CAST(n > 0 AS STRING)`,
  ),
  "casts of times": select(
    `CAST(ts AS STRING), CAST(lt AS STRING), CAST(ts AS DATE), CAST(lt AS DATE), CAST(ts AS TIMESTAMP(0)),
     CAST(ts AS TIMESTAMP_LTZ(3)), CAST(lt AS TIMESTAMP(3)), CAST(ts AS TIME)`,
  ),
  "fields of a time": select(
    `YEAR(ts), QUARTER(ts), MONTH(ts), WEEK(ts), DAYOFYEAR(ts), DAYOFMONTH(ts), DAYOFWEEK(ts), HOUR(ts), MINUTE(ts),
     SECOND(ts), EXTRACT(HOUR FROM lt), EXTRACT(DAY FROM lt), EXTRACT(EPOCH FROM ts), EXTRACT(MILLISECOND FROM ts)`,
  ),
  "fractions of a second": select(
    ["MILLISECOND", "MICROSECOND", "NANOSECOND"]
      .map((unit) => `EXTRACT(${unit} FROM ts), EXTRACT(${unit} FROM lt)`)
      .join(", "),
  ),
  "rounding a time": select(
    "FLOOR(ts TO HOUR), CEIL(ts TO MINUTE), FLOOR(ts TO MONTH), CEIL(ts TO DAY), FLOOR(lt TO DAY), FLOOR(ts TO WEEK)",
  ),
  "adding to a time": select(
    `ts + INTERVAL '1' MONTH, ts - INTERVAL '1' YEAR, ts + INTERVAL '1 02:03:04' DAY TO SECOND,
     lt - INTERVAL '90' MINUTE, TIMESTAMPADD(DAY, n, ts), ts + n * INTERVAL '1' SECOND`,
  ),
  TIMESTAMPDIFF: select(
    ["SECOND", "MINUTE", "HOUR", "DAY", "MONTH", "YEAR"]
      .map((unit) => `TIMESTAMPDIFF(${unit}, ts, TIMESTAMP '2024-02-29 00:00:00')`)
      .join(", "),
  ),
  "formatting and parsing times": select(
    `DATE_FORMAT(ts, 'yyyy/MM/dd HH:mm:ss.SSS'), DATE_FORMAT(lt, 'yy-M-d H'), FROM_UNIXTIME(ms / 1000),
     TO_TIMESTAMP_LTZ(ms, 3), TO_TIMESTAMP(DATE_FORMAT(ts, 'yyyyMMdd HHmm'), 'yyyyMMdd HHmm'),
     TO_DATE(DATE_FORMAT(ts, 'yyyy-MM-dd')), CONVERT_TZ(DATE_FORMAT(ts, 'yyyy-MM-dd HH:mm:ss'), 'UTC', 'Asia/Tokyo')`,
  ),
  "comparing a TIMESTAMP with a TIMESTAMP_LTZ": select(
    "ts = lt, ts > lt, ts > TIMESTAMP '2024-02-01 00:00:00', lt > TIMESTAMP '2024-01-31 20:00:00'",
  ),
  "cutting and padding text": select(
    `SUBSTRING(s, n), SUBSTRING(s, 0, 2), SUBSTRING(s, -2), LEFT(s, n), RIGHT(s, 3), RPAD(s, 5, 'xy'), LTRIM(s),
     RTRIM(s), TRIM(LEADING '4' FROM s), INITCAP(s), REVERSE(s), REPEAT(s, 2), OVERLAY(s PLACING 'x' FROM 2 FOR 1)`,
  ),
  "searching and encoding text": select(
    "INSTR(s, 'a'), LOCATE('a', s, 2), ASCII(s), CHR(n + 72), TO_BASE64(s), SPLIT(s, ',')",
  ),
  JSON: select(
    `JSON_VALUE('{"a": {"b": "' || s || '"}}', '$.a.b'), ` +
      `JSON_VALUE('{"a": [1, ' || CAST(n AS STRING) || ']}', '$.a[1]'),
     JSON_VALUE(s, '$.a')`,
  ),
  "rounding numbers": select(
    `ROUND(x), ROUND(d), ROUND(d, -1), ROUND(n, -1), TRUNCATE(d, 1), TRUNCATE(x, 1), CEIL(x), CEIL(n), SIGN(d),
     MOD(d, 2), CAST(d AS DECIMAL(3, 1)), CAST(n * 100 AS TINYINT), CAST(d AS DOUBLE), CAST(ms AS INT)`,
  ),
  dates: select(
    `CAST(ts AS DATE) + INTERVAL '1' MONTH, CAST(ts AS DATE) - INTERVAL '1' DAY, TIMESTAMPADD(WEEK, n, ts),
     TIMESTAMPDIFF(DAY, CAST(ts AS DATE), DATE '2024-03-01'), CAST(CAST(ts AS DATE) AS TIMESTAMP(3)),
     CAST(CAST(ts AS DATE) AS TIMESTAMP_LTZ(3)), EXTRACT(DOW FROM ts), EXTRACT(ISODOW FROM ts), EXTRACT(DOY FROM lt)`,
  ),
  "an instant in the local zone": select(
    `lt + INTERVAL '2' MONTH, lt + INTERVAL '60' DAY, FLOOR(lt TO MONTH), CEIL(lt TO HOUR), CEIL(lt TO YEAR),
     EXTRACT(EPOCH FROM lt), TIMESTAMPDIFF(MONTH, lt, TO_TIMESTAMP_LTZ(1709164800000, 3)), CAST(lt AS TIME)`,
  ),
  "epoch seconds": select(
    `TO_TIMESTAMP_LTZ(ms / 1000, 0), TO_TIMESTAMP(FROM_UNIXTIME(ms / 1000)), FROM_UNIXTIME(ms / 1000, 'dd.MM.yyyy'),
     UNIX_TIMESTAMP(DATE_FORMAT(ts, 'yyyyMMdd'), 'yyyyMMdd'), TO_TIMESTAMP_LTZ(DATE_FORMAT(ts, 'yyyy-MM-dd HH:mm:ss'))`,
  ),
  "TO_TIMESTAMP_LTZ of text": select(
    `TO_TIMESTAMP_LTZ(DATE_FORMAT(ts, 'dd/MM/yyyy HH:mm:ss.SSS'), 'dd/MM/yyyy HH:mm:ss.SSS'),
     TO_TIMESTAMP_LTZ(DATE_FORMAT(ts, 'yyyy-MM-dd HH:mm:ss'), 'yyyy-MM-dd HH:mm:ss', 'Asia/Tokyo')`,
  ),
  "text that is no time": select(
    "TO_TIMESTAMP(s), UNIX_TIMESTAMP(s) < 0, TRY_CAST(s AS TIMESTAMP(3)), TRY_CAST(s AS BOOLEAN)",
  ),
  "arrays and maps": select("ARRAY[n, 1], ARRAY[n, 1][2], CARDINALITY(ARRAY[n, n]), MAP['a', n]['a']"),
  VALUES: on(
    { ...input([], []), ends: true },
    "SELECT a, b * 2 AS b, c FROM (VALUES (1, 1.5, DATE '2024-02-29'), (2, 10.25, DATE '1969-12-31')) AS v (a, b, c)",
  ),
};
