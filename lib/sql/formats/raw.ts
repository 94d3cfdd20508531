import { formatCount } from "../../text/words.js";
import { choiceOption } from "../catalog/options.js";
import { formatType, type TypeName } from "../types.js";
import { DecodeError, type Decoder, type FormatContext } from "./format.js";
import { parseHex } from "./java-text.js";
import { checkDigits } from "./misfit.js";

type Binary = readonly [bytes: number, read: (view: DataView, littleEndian: boolean) => number | bigint | boolean];

const BINARY: Partial<Record<TypeName, Binary>> = {
  BOOLEAN: [1, (view) => view.getInt8(0) !== 0],
  TINYINT: [1, (view) => view.getInt8(0)],
  SMALLINT: [2, (view, littleEndian) => view.getInt16(0, littleEndian)],
  INT: [4, (view, littleEndian) => view.getInt32(0, littleEndian)],
  BIGINT: [8, (view, littleEndian) => view.getBigInt64(0, littleEndian)],
  FLOAT: [4, (view, littleEndian) => view.getFloat32(0, littleEndian)],
  DOUBLE: [8, (view, littleEndian) => view.getFloat64(0, littleEndian)],
};

/** Flink's `raw`: the bytes are the one column. A tombstone is a row, with NULL. */
export function raw(context: FormatContext): Decoder {
  const { fields } = context;
  const littleEndian = choiceOption(context.option("endianness"), ["big-endian", "little-endian"]) === "little-endian";
  const read = (text: string): unknown => {
    const [{ name, type }] = fields;
    if (type.name === "STRING") return text;
    const bytes = parseHex(text) ?? new TextEncoder().encode(text);
    if (type.name === "BYTES") return bytes;
    const binary = BINARY[type.name];
    if (!binary) throw new DecodeError(`The raw format has no ${formatType(type)}.`, `Declare \`${name}\` STRING.`);
    const [size, get] = binary;
    if (bytes.length !== size) {
      const reason = `It has ${formatCount(bytes.length, "byte")}, and a raw ${type.name} has ${size}.`;
      throw new DecodeError(reason, `If it is text, declare \`${name}\` STRING.`);
    }
    const value = get(new DataView(bytes.buffer), littleEndian);
    return typeof value === "bigint" ? checkDigits(Number(value), name, String(value), context) : value;
  };
  return (text) => {
    if (fields.length !== 1)
      throw new DecodeError(
        `The raw format fills one column, and here has ${fields.length}.`,
        "Choose another format.",
      );
    return [{ values: { [fields[0].name]: text === null ? null : read(text) } }];
  };
}
