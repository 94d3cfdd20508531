// Records for Flink's deserializers and Tidemark's: every kind of value under every type, and damaged envelopes.

/** Mirrors Decoders.Question. */
export interface FormatCase {
  readonly format: string;
  readonly options: Record<string, string>;
  readonly columns: string;
  readonly metadata: string[];
  readonly records: (string | null)[];
}

const words = (text: string) => text.trim().split(/\s+/);

const TYPES = [
  ...words("BOOLEAN TINYINT SMALLINT INT BIGINT FLOAT DOUBLE STRING BYTES DATE TIME(0) TIME(3)"),
  ...words("DECIMAL(5,2) DECIMAL(38,0) TIMESTAMP(0) TIMESTAMP(3) TIMESTAMP_LTZ(3) ARRAY<INT> ARRAY<STRING>"),
  "ROW<a INT, b STRING>",
];

const NUMBERS = words(`0 -0 7 -7 127 128 -129 32768 2147483647 2147483648 -2147483649 1733616000123 9007199254740993
  9223372036854775807 9223372036854775808 1.0 1.50 -1.9 0.005 0.004 999.995 1.005 100.0 0.00000012 1e3 1E-2 2.5e10 1e400`);
const TEXTS = [
  ...words(`true TRUE false yes null NaN -Infinity +5 007 1. .5 1f 0x1F 1,5 abc é😀 AQID AQI= AQI 1;2 1;x 1;;2 ;
    2024-12-08 2024-2-3 2024-02-30 2024-13-01 10:30 10:30:15 10:30:15.678 24:00:00 10:30:60
    2024-12-08T10:30 2024-12-08T10:30:15 2024-12-08t10:30:15 2024-12-08T10:30:15. 2024-12-08T10:30:15.123456789
    2024-12-08T10:30Z 2024-12-08T10:30:15.5Z 2024-12-08T10:30:15+01:00 2024-02-30T10:30:15 2024-02-30T10:30:15Z
    2024-12-08T24:00:00 2024-12-08T24:00:00Z 1969-12-31T23:59:59.9999`),
  ...words("10:30 10:30:15 10:30:15. 10:30:15.1 10:30:15.987654 10:30:15.987Z 10:30:15Z 24:00:00 1:30:15").map(
    (time) => `2024-12-08 ${time}`,
  ),
  "2024-02-30 10:30:15",
  " 2024-12-08 10:30:15 ",
  "",
  " 12 ",
  " true ",
];
const SCALARS = ["null", "true", "false", ...NUMBERS, ...[...NUMBERS, ...TEXTS].map((text) => JSON.stringify(text))];
const CONTAINERS = words(String.raw`[] {} [1,null,"2"] [1.50,true,{"k":100.0}] ["x"] {"a":1,"b":"x","c":[1]} {"b":2.50}
  {"a":"x"} {"a":null,"b":{"z":1e3,"y":"\u0001\"é"}} {"__proto__":1,"constructor":2}`);

const DOCUMENTS = [
  ...words(String.raw`{} [] null 7 "text" true {"id":1} {"name":"a"} {"id":1,"name":"a","inner":{"n":2}} {"ID":1}
    {"id":1,"name":null,"inner":{}} {"id":1,"name":"a","inner":null,"more":{"id":9}} [{"id":1},{"id":2}]
    [{"id":1},{"id":"x"},{"id":3}] [{"id":1},7] [null,{"id":1}] {"id":1}{"id":2} {"id":1}junk {"id":1 {"id":1,}
    {id:1} {'id':1} {"id":01} {"id":+1} {"id":1.} {"id":NaN} {"id":1,"id":2} {"name":"\q"} {"name":"\u00e9\n\/"}
    {"name":"\u12"} {"name":"a {"id":nul} {"id":1,"other":[1,]} junk`),
  '{"name":"a\tb\nc"}',
  '\ufeff {"id" : 1 }\r\n',
  "",
  "  ",
  null,
];
const DOCUMENT_COLUMNS = "id INT, name STRING, `inner` ROW<n INT>";

const ROWS = [
  ...words(String.raw`1,a,2 1,a 1 1,a,2, 1,a,2,, 1,a,2,x ,, 1,,2 1,"",2 1,a, "1","a,b","2" 1,"a""b",2 1,a"b,2 1,"a"b,2
    1,"a,2 1,a\,b,2 1,"a\"b",2 1,a\tb,2 1,a,2\ 1,'a,b',2 1;a;2 1|a|2 1,n/a,n/a 1,"n/a",2 #note 1,#a,2 id,name,n`),
  " 1 , a , 2 ",
  '1, "a" ,2',
  '1,"a" ,2',
  '1," a ",2',
  "1,a,2, ",
  "1\ta\t2",
  '1,"a\nb",2',
  "1,a,2\n3,b,4",
  "1,a,2\r\n",
  "#note\n1,a,2",
  "\n1,a,2",
  "",
  " ",
  null,
];
const CSV_OPTIONS: Record<string, string>[] = [
  {},
  ...words("; | \\t \\u007C").map((delimiter) => ({ "field-delimiter": delimiter })),
  { "quote-character": "'" },
  { "escape-character": "\\" },
  { "null-literal": "n/a" },
  { "null-literal": "" },
  { "allow-trailing-comma": "false" },
  ...words(`disable-quote-character allow-comments ignore-parse-errors trim-spaces ignore-trailing-unmappable
    fail-on-missing-columns empty-string-as-null`).map((name) => ({ [name]: "true" })),
];

const OLD = { id: 1, name: "a", price: 1.5 };
const NEW = { id: "1", name: null, price: "2.50" };
const SOURCE = { ts_ms: 1733616000123, db: "shop", schema: "public", table: "prices", snapshot: false, lsn: null };
const debezium = (op: string, before: unknown, after: unknown) => ({
  before,
  after,
  op,
  source: SOURCE,
  ts_ms: 1733616000456,
});
const DEBEZIUM = [..."crudtm"].map((op) => debezium(op, "ud".includes(op) ? OLD : null, op === "d" ? null : NEW));
const CANAL = {
  database: "shop",
  table: "prices",
  es: 1733616000000,
  ts: 1733616000456,
  pkNames: ["id"],
  sqlType: { id: 4 },
};
const MAXWELL = { database: "shop", table: "prices", ts: 1733616000, primary_key_columns: ["id"] };
const OGG = {
  table: "SHOP.PRICES",
  primary_keys: ["id"],
  op_ts: "2024-12-08 00:00:00.123456",
  current_ts: "2024-12-08T00:00:01.654321",
};
const DEBEZIUM_KEYS = words(
  "schema ingestion-timestamp source.timestamp source.database source.schema source.table source.properties",
);

const ENVELOPES: [format: string, options: Record<string, string>, metadata: string[], envelopes: object[]][] = [
  ["debezium-json", {}, DEBEZIUM_KEYS, [...DEBEZIUM, { schema: {}, payload: DEBEZIUM[0] }]],
  ["debezium-json", {}, [], DEBEZIUM],
  [
    "debezium-json",
    { "schema-include": "true" },
    DEBEZIUM_KEYS,
    [...DEBEZIUM.map((payload) => ({ schema: { type: "struct" }, payload })), DEBEZIUM[0]],
  ],
  ...[{}, { "database.include": "sh.*", "table.include": "prices|rates" }].map((options): (typeof ENVELOPES)[0] => [
    "canal-json",
    options,
    words("database table sql-type pk-names ingestion-timestamp event-timestamp"),
    [
      ...words("INSERT DELETE CREATE ALTER").map((type) => ({ ...CANAL, type, data: [OLD, NEW], old: null })),
      { ...CANAL, type: "UPDATE", data: [OLD], old: [{ price: "9" }] },
      { ...CANAL, type: "UPDATE", data: [OLD, OLD], old: [{ name: null }, { price: 3 }] },
      { ...CANAL, type: "UPDATE", data: [OLD, NEW], old: [{ id: 2 }] },
      { ...CANAL, type: "INSERT", table: "prices_old", data: [OLD] },
    ],
  ]),
  [
    "maxwell-json",
    {},
    words("database table primary-key-columns ingestion-timestamp"),
    [
      ...words("insert delete bootstrap-insert").map((type) => ({ ...MAXWELL, type, data: OLD })),
      ...[{ price: 9 }, { name: null }, {}].map((old) => ({ ...MAXWELL, type: "update", data: OLD, old })),
    ],
  ],
  [
    "ogg-json",
    {},
    words("table primary-keys ingestion-timestamp event-timestamp"),
    [..."IUDT"].map((op_type) => ({ ...OGG, op_type, before: OLD, after: NEW })),
  ],
];

/** The envelope itself, and with each of its fields gone, null, or of another kind. */
function damaged(envelope: object): string[] {
  const changed = Object.keys(envelope).flatMap((name) =>
    [undefined, null, "junk", { id: "x" }].map((value) => ({ ...envelope, [name]: value })),
  );
  return [envelope, ...changed].map((one) => JSON.stringify(one));
}

const IGNORING = { "ignore-parse-errors": "true" };
const ISO = { "timestamp-format.standard": "ISO-8601" };
const TREE = { "decode.json-parser.enabled": "false" };

function caseOf(format: string, options: object, columns: string, records: (string | null)[], metadata: string[] = []) {
  return { format, options: options as Record<string, string>, columns, metadata, records };
}

const valuesOf = (values: string[]) => values.map((value) => `{"v":${value},"after":1}`);

export const FORMAT_CASES: FormatCase[] = [
  ...[...TYPES, "MAP<STRING, INT>", "MAP<STRING, STRING>"].flatMap((type) =>
    [
      {},
      TREE,
      IGNORING,
      { ...TREE, ...IGNORING },
      ...(type.startsWith("TIMESTAMP") ? [ISO, { ...ISO, ...TREE }] : []),
    ].map((options) => caseOf("json", options, `v ${type}, after INT`, valuesOf([...SCALARS, ...CONTAINERS]))),
  ),
  ...[{}, TREE].map((options) =>
    caseOf("json", options, "v STRING, after DECIMAL(3,1)", valuesOf([...NUMBERS, ...CONTAINERS])),
  ),
  ...[{}, IGNORING, { "fail-on-missing-field": "true" }].flatMap((options) =>
    [options, { ...options, ...TREE }].map((all) => caseOf("json", all, DOCUMENT_COLUMNS, DOCUMENTS)),
  ),
  ...TYPES.flatMap((type) =>
    [{}, IGNORING].map((options) =>
      caseOf(
        "csv",
        options,
        `v ${type}, after INT`,
        [...NUMBERS, ...TEXTS].map((text) => `${text},1`),
      ),
    ),
  ),
  ...CSV_OPTIONS.map((options) => caseOf("csv", options, "id INT, name STRING, n STRING", ROWS)),
  ...[
    { "array-element-delimiter": "|" },
    { "null-literal": "x" },
    { "trim-spaces": "true" },
    { "empty-string-as-null": "true" },
  ].map((options) =>
    caseOf("csv", options, "v ARRAY<STRING>, after INT", [
      "a|b,1",
      "a;x,1",
      "x,1",
      " a ; b ,1",
      "a;;b;,1",
      ",1",
      '"a;b",1',
    ]),
  ),
  ...words("STRING BYTES BOOLEAN TINYINT SMALLINT INT BIGINT FLOAT DOUBLE").flatMap((type) =>
    [{}, { endianness: "little-endian" }].map((options) =>
      caseOf("raw", options, `v ${type}`, [null, "", "a", "é", "abcd", "\0\0\0\0\0\0\0\0", "12345678"]),
    ),
  ),
  ...ENVELOPES.flatMap(([format, options, metadata, envelopes]) =>
    [options, { ...options, ...IGNORING }].map((all) => {
      const records = [...envelopes.flatMap(damaged), null, "", "null", "{}", "junk", '{"op":"c"'];
      return caseOf(format, all, "id INT, name STRING, price DECIMAL(6,2)", records, metadata);
    }),
  ),
];
