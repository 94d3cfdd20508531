import { show } from "../../../time/show.js";
import { typeOf } from "../../types.js";
import { INT, orNull, scalar, STRING, type Family } from "../builtin.js";
import { digestOf, type HashName } from "../digest.js";
import { base64, hex } from "../values.js";

const BYTES = typeOf("BYTES", false);
const SHA2_BITS = [224, 256, 384, 512];

const utf8 = (text: string) => new TextEncoder().encode(text);
const codesOf = (text: string) => Array.from({ length: text.length }, (_, at) => text.charCodeAt(at));
const unsigned = (value: number, radix: number) => BigInt.asUintN(64, BigInt(value)).toString(radix).toUpperCase();

function digest(name: HashName, digits: number) {
  const type = { ...STRING, fixedLength: digits };
  return [
    scalar("string", type, (text: string) => hex(digestOf(name, utf8(text)))),
    scalar("bytes", type, (bytes: Uint8Array) => hex(digestOf(name, bytes))),
  ];
}

function sha2(text: string, bits: number): string {
  if (!SHA2_BITS.includes(bits)) throw new RangeError(`SHA2 has no length of ${bits} bits. Give 224, 256, 384 or 512.`);
  return hex(digestOf(`SHA${bits}` as HashName, utf8(text)));
}

/** As EncodingUtils.unhex, where a first digit that has no partner becomes a zero. */
function unhex(digits: string): Uint8Array | null {
  if (!/^[\da-f]*$/i.test(digits)) return null;
  const even = digits.length % 2 === 1 ? `00${digits.slice(1)}` : digits;
  return Uint8Array.from(even.match(/../g) ?? [], (pair) => parseInt(pair, 16));
}

function fromBase64(text: string): string {
  if (!/^[A-Za-z\d+/]*={0,2}$/.test(text) || text.replace(/=/g, "").length % 4 === 1)
    throw new RangeError(`${show(text)} is not Base64.`);
  return new TextDecoder().decode(Uint8Array.from(codesOf(atob(text.replace(/=/g, "")))));
}

function charsetOf(name: string): string {
  const charset = name
    .toUpperCase()
    .replace(/^UTF(?=\d)/, "UTF-")
    .replace(/^ASCII$/, "US-ASCII");
  if (["US-ASCII", "ISO-8859-1", "UTF-8", "UTF-16BE", "UTF-16LE", "UTF-16"].includes(charset)) return charset;
  throw new RangeError(
    `${show(name)} is no character set. Give US-ASCII, ISO-8859-1, UTF-8, UTF-16BE, UTF-16LE or UTF-16.`,
  );
}

function encode(text: string, name: string): Uint8Array {
  const charset = charsetOf(name);
  if (charset === "UTF-8") return utf8(text);
  if (!charset.startsWith("UTF")) {
    const limit = charset === "US-ASCII" ? 128 : 256;
    return Uint8Array.from([...text], (character) => (character.charCodeAt(0) < limit ? character : "?").charCodeAt(0));
  }
  const codes = codesOf(charset === "UTF-16" && text !== "" ? `\ufeff${text}` : text);
  return Uint8Array.from(codes.flatMap((code) => (charset === "UTF-16LE" ? [code, code >> 8] : [code >> 8, code])));
}

function decode(bytes: Uint8Array, name: string): string {
  const charset = charsetOf(name);
  if (charset === "UTF-16") return new TextDecoder(bytes[0] === 0xff ? "utf-16le" : "utf-16be").decode(bytes);
  if (charset.startsWith("UTF")) return new TextDecoder(charset).decode(bytes);
  return Array.from(bytes, (byte) =>
    byte > 127 && charset === "US-ASCII" ? "\ufffd" : String.fromCharCode(byte),
  ).join("");
}

/** Hashes, and other ways to write text and bytes. */
export const ENCODING: Family = {
  MD5: digest("MD5", 32),
  SHA1: digest("SHA1", 40),
  SHA224: digest("SHA224", 56),
  SHA256: digest("SHA256", 64),
  SHA384: digest("SHA384", 96),
  SHA512: digest("SHA512", 128),
  SHA2: scalar("string, integer", { ...STRING, precision: 128 }, sha2),
  HASH_CODE: [
    scalar(
      "string",
      INT,
      (text: string) => Math.abs(codesOf(text).reduce((hash, code) => (hash * 31 + code) | 0, 0)) | 0,
    ),
    scalar("integer", INT, (value: number) => (value === (value | 0) ? value : value ^ Math.floor(value / 2 ** 32))),
  ],
  HEX: [
    scalar("integer", STRING, (value: number) => unsigned(value, 16)),
    scalar("string", STRING, (text: string) => hex(utf8(text)).toUpperCase()),
  ],
  BIN: scalar("integer", STRING, (value: number) => unsigned(value, 2)),
  UNHEX: scalar("string", orNull(BYTES), unhex),
  "BINARY LITERAL": scalar("string", BYTES, unhex),
  TO_BASE64: [scalar("string", STRING, (text: string) => base64(utf8(text))), scalar("bytes", STRING, base64)],
  FROM_BASE64: scalar("string", STRING, fromBase64),
  ENCODE: scalar("string, string", orNull(BYTES), encode),
  DECODE: scalar("bytes, string", orNull(STRING), decode),
};
