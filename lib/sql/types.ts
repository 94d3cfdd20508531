export type TypeName =
  | "NULL"
  | "BOOLEAN"
  | "TINYINT"
  | "SMALLINT"
  | "INT"
  | "BIGINT"
  | "DECIMAL"
  | "FLOAT"
  | "DOUBLE"
  | "STRING"
  | "BYTES"
  | "DATE"
  | "TIME"
  | "TIMESTAMP"
  | "TIMESTAMP_LTZ"
  | "INTERVAL"
  | "INTERVAL_MONTHS"
  | "ARRAY"
  | "MAP"
  | "ROW";

/**
 * A Flink SQL type. Values are plain JavaScript, and NULL is `null`:
 *
 * - Numbers of every type are numbers. A DECIMAL is rounded to its scale.
 * - TIMESTAMP_LTZ is epoch milliseconds. TIMESTAMP is its wall-clock reading taken as UTC, as inside Flink.
 * - DATE is the TIMESTAMP of its midnight, and TIME is milliseconds after midnight.
 * - INTERVAL is milliseconds, and INTERVAL_MONTHS is months.
 * - BYTES is a Uint8Array, ARRAY an array, MAP a Map and ROW an object.
 */
export interface SqlType {
  readonly name: TypeName;
  readonly nullable: boolean;
  /** Digits of a DECIMAL, fractional digits of a time, or the length of a CHAR or VARCHAR. */
  readonly precision?: number;
  readonly scale?: number;
  /** Of an ARRAY, or the values of a MAP. */
  readonly element?: SqlType;
  readonly key?: SqlType;
  readonly fields?: readonly { readonly name: string; readonly type: SqlType }[];
  /**
   * Flink's type, if it is held as another: a MULTISET is a MAP of its items to their counts, a VARIANT is its JSON
   * text, and a RAW or BITMAP is BYTES.
   */
  readonly declaredAs?: "MULTISET" | "VARIANT" | "RAW" | "BITMAP";
  /** Set for a CHAR, which a literal is too. Only TYPEOF tells it from other text. */
  readonly fixedLength?: number;
  /** Set if the value is made from stand-ins for these functions. It is then NULL, which here means "not known". */
  readonly standIns?: readonly string[];
  /** Set if the value is whatever this user's function gave, with no declared type. `name` is then NULL. */
  readonly untypedFrom?: string;
}

export function typeOf(name: TypeName, nullable = true, more: Partial<SqlType> = {}): SqlType {
  return { name, nullable, ...more };
}

export function multisetOf(item: SqlType, nullable = true): SqlType {
  return typeOf("MAP", nullable, { key: item, element: typeOf("INT", false), declaredAs: "MULTISET" });
}

export function isTimestamp({ name }: SqlType): boolean {
  return name === "TIMESTAMP" || name === "TIMESTAMP_LTZ";
}

/** The type as DESCRIBE shows it, without NOT NULL. */
export function formatType(type: SqlType): string {
  return spelt(type, formatType);
}

const INTERVALS: Partial<Record<TypeName, string>> = {
  INTERVAL: "INTERVAL SECOND(3)",
  INTERVAL_MONTHS: "INTERVAL MONTH",
};

/** The type as TYPEOF gives it, with NOT NULL at every level. */
export function summaryOf(type: SqlType): string {
  const { name, nullable, fixedLength } = type;
  const text = fixedLength === undefined ? (INTERVALS[name] ?? spelt(type, summaryOf)) : `CHAR(${fixedLength})`;
  return nullable || name === "NULL" ? text : `${text} NOT NULL`;
}

function spelt(type: SqlType, part: (type: SqlType) => string): string {
  const { name, precision, scale, element, key, fields } = type;
  if (name === "NULL" && (type.standIns || type.untypedFrom)) return "ANY";
  if (type.declaredAs) return key ? `${type.declaredAs}<${part(key)}>` : type.declaredAs;
  if (fields) return `ROW<${fields.map((field) => `\`${field.name}\` ${part(field.type)}`).join(", ")}>`;
  if (element) return `${name}<${key ? `${part(key)}, ` : ""}${part(element)}>`;
  if (precision === undefined) return name;
  return name === "DECIMAL"
    ? `DECIMAL(${precision}, ${scale ?? 0})`
    : `${name === "STRING" ? "VARCHAR" : name}(${precision})`;
}
