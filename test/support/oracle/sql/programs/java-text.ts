import type { FlinkType } from "./program.js";

/** A value of a result as Java's toString prints it, which is how Flink's tests compare rows. */
export function javaText(value: unknown, type: FlinkType): string {
  if (value === null) return "null";
  switch (type.root) {
    case "FLOAT":
      return floating(shortestFloat(value as number));
    case "DOUBLE":
      return floating(value as number);
    case "DECIMAL":
      return (value as number).toFixed(type.scale);
    case "DATE":
      return iso(value).slice(0, 10);
    case "TIME_WITHOUT_TIME_ZONE":
      return local(value).slice(11);
    case "TIMESTAMP_WITHOUT_TIME_ZONE":
      return local(value);
    case "TIMESTAMP_WITH_LOCAL_TIME_ZONE":
      return iso(value).replace(".000", "");
    case "BINARY":
    case "VARBINARY":
      return `[${Int8Array.from(value as Uint8Array).join(", ")}]`;
    case "ARRAY":
      return `[${(value as unknown[]).map((item) => javaText(item, type.children[0])).join(", ")}]`;
    case "MAP":
    case "MULTISET": {
      const [keyType, valueType = { ...type, root: "INTEGER" }] = type.children;
      const entries = [...(value as Map<unknown, unknown>)];
      return `{${entries.map(([key, item]) => `${javaText(key, keyType)}=${javaText(item, valueType)}`).join(", ")}}`;
    }
    case "ROW":
      return `+I${fieldsText(Object.values(value as object), type)}`;
    default:
      return String(value);
  }
}

export function fieldsText(values: unknown[], { children }: FlinkType): string {
  return `[${values.map((value, field) => javaText(value, children[field])).join(", ")}]`;
}

const iso = (time: unknown) => new Date(time as number).toISOString();
const local = (time: unknown) => iso(time).replace(/((:00)?\.000)?Z$/, "");

function floating(number: number): string {
  const size = Math.abs(number);
  const text = size >= 1e7 || (size > 0 && size < 1e-3) ? number.toExponential() : String(number);
  return text.replace(/^(-?\d+)(e|$)/, "$1.0$2").replace(/e\+?/, "E");
}

function shortestFloat(number: number): number {
  for (let digits = 1; digits < 10; digits++) {
    const short = Number(number.toPrecision(digits));
    if (Math.fround(short) === Math.fround(number)) return short;
  }
  return number;
}
