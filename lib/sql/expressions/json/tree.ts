/** A number with its digits, which JSON.parse would round. Flink reads `1.50` into a STRING as it stands. */
export class JsonNumber {
  constructor(readonly text: string) {}

  get isWhole(): boolean {
    return !/[.eE]/.test(this.text);
  }
}

export type JsonObject = Map<string, Json>;

export type Json = null | boolean | string | JsonNumber | Json[] | JsonObject;

const STRING_OR_NUMBER = /"[^"\\]*(?:\\.[^"\\]*)*"|-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?/g;

/** Undefined if the text is not JSON. */
export function parseJson(text: string): Json | undefined {
  // Each string and number becomes a string with a letter before it. That also keeps keys such as "1" in their order.
  const tagged = text.replace(STRING_OR_NUMBER, (token) => (token[0] === '"' ? `"s${token.slice(1)}` : `"n${token}"`));
  try {
    return untagged(JSON.parse(tagged));
  } catch {
    return undefined;
  }
}

function untagged(value: unknown): Json {
  if (typeof value === "string") return value[0] === "s" ? value.slice(1) : new JsonNumber(decimalText(value.slice(1)));
  if (Array.isArray(value)) return value.map(untagged);
  if (typeof value !== "object" || value === null) return value as boolean | null;
  const members = Object.entries(value);
  if (members.some(([key]) => key[0] !== "s")) throw new SyntaxError("A key is not a string.");
  return new Map(members.map(([key, member]) => [key.slice(1), untagged(member)]));
}

/** As Flink's ObjectMapper writes it, with keys in order. */
export function writeJson(value: Json): string {
  if (value instanceof JsonNumber) return value.text;
  if (Array.isArray(value)) return `[${value.map(writeJson).join()}]`;
  if (!(value instanceof Map)) return JSON.stringify(value);
  const keys = [...value.keys()].sort();
  return `{${keys.map((key) => `${JSON.stringify(key)}:${writeJson(value.get(key) ?? null)}`).join()}}`;
}

export function isScalar(value: Json): value is null | boolean | string | JsonNumber {
  return !Array.isArray(value) && !(value instanceof Map);
}

/** A string as it is, and anything else as JSON. */
export function textOf(value: Json): string {
  return typeof value === "string" ? value : writeJson(value);
}

/** A number as Java's BigDecimal prints it. */
export function decimalText(text: string): string {
  const [, sign, whole, fraction = "", exponent = "0"] = /^(-?)(\d+)(?:\.(\d+))?(?:[eE](.+))?$/.exec(text) ?? [];
  const digits = (whole + fraction).replace(/^0+(?=.)/, "");
  const scale = fraction.length - Number(exponent);
  const power = digits.length - 1 - scale;
  if (scale < 0 || power < -6) return `${sign}${digits.replace(/^.(?=.)/, "$&.")}E${power < 0 ? "" : "+"}${power}`;
  const padded = digits.padStart(scale + 1, "0");
  return sign + (scale === 0 ? padded : `${padded.slice(0, -scale)}.${padded.slice(-scale)}`);
}
