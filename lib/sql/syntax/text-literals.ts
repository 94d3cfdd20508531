import { SqlError } from "../error.js";
import { typeOf } from "../types.js";
import type { Literal, Span } from "./ast.js";

const C_ESCAPE = /\\(?:([0-7]{1,3})|x([\da-fA-F]{1,2})|u([\da-fA-F]{4})|U([\da-fA-F]{8})|([^]))/g;
const CONTROLS: Readonly<Record<string, string | undefined>> = { b: "\b", f: "\f", n: "\n", r: "\r", t: "\t" };

export function charLiteral(value: string): Literal {
  return { kind: "literal", value, type: typeOf("STRING", false, { fixedLength: value.length }) };
}

/** The text of `U&'...'` or `E'...'`. Any other prefix names a character set, and changes nothing. */
export function prefixedText(prefix: string, text: string, escape: string | undefined, span: Span): string {
  if (prefix === "U&") return unicodeText(text, escape ?? "\\", span);
  if (prefix !== "E") return text;
  return text.replace(
    C_ESCAPE,
    (_, octal?: string, byte?: string, short?: string, long?: string, other: string = "") => {
      const hex = byte ?? short ?? long;
      if (hex) return character(parseInt(hex, 16), span);
      return octal ? character(parseInt(octal, 8), span) : (CONTROLS[other] ?? other);
    },
  );
}

function unicodeText(text: string, escape: string, span: Span): string {
  if (escape.length !== 1) throw new SqlError("UESCAPE takes one character.", span);
  const pattern = new RegExp(`(\\u{${escape.charCodeAt(0).toString(16)}})(\\1|[\\da-fA-F]{4})?`, "gu");
  return text.replace(pattern, (_, __, digits?: string) => {
    if (digits === undefined) throw new SqlError(`Four hexadecimal digits must follow each ${escape} here.`, span);
    return digits === escape ? escape : character(parseInt(digits, 16), span);
  });
}

function character(code: number, span: Span): string {
  if (code > 0x10ffff) throw new SqlError("This escape names no Unicode character.", span);
  return String.fromCodePoint(code);
}

/** The digits of `X'...'`. */
export function hexDigits(text: string, span: Span): string {
  if (/^[\da-f]*$/i.test(text) && text.length % 2 === 0) return text;
  throw new SqlError("A binary literal has two hexadecimal digits for each byte: X'0A1F'.", span);
}
