import { show } from "../../time/show.js";

/** What Java's classes and JavaScript's differ in, as the inside of a `[...]`. */
const CLASSES = new Map(
  Object.entries({
    "p{Alpha}": "A-Za-z",
    "p{Digit}": "0-9",
    "p{Alnum}": "A-Za-z0-9",
    "p{Upper}": "A-Z",
    "p{Lower}": "a-z",
    "p{XDigit}": "0-9A-Fa-f",
    "p{Punct}": "!-\\/:-@\\[-`{-~",
    "p{Space}": "\\s",
    "p{Blank}": " \\t",
    "p{Cntrl}": "\\x00-\\x1f\\x7f",
    "p{Print}": " -~",
    "p{Graph}": "!-~",
    h: " \\t\\xa0",
  }),
);
const ANCHORS = new Map([
  ["A", "(?<![^])"],
  ["z", "(?![^])"],
  ["Z", "(?=\\n?(?![^]))"],
  ["R", "(?:\\r\\n|[\\n\\r])"],
]);
const PIECE = /\\Q([^]*?)(?:\\E|$)|\\([pP]\{\w+\}|x\{\w+\}|[^])|\{\d+(?:,\d*)?\}|[^]/gu;

const literally = (character: string) => `\\u{${character.codePointAt(0)?.toString(16)}}`;

/** Java's syntax is nearly JavaScript's. The `u` flag makes what still differs an error, and not another meaning. */
export function toRegExp(pattern: string): RegExp {
  const [prefix = "", flags = ""] = /^\(\?([imsu]+)\)/.exec(pattern) ?? [];
  let source = "";
  let inClass = false;
  let afterSet = false;
  for (const [piece, quoted, escaped] of pattern.slice(prefix.length).matchAll(PIECE)) {
    if (quoted !== undefined) source += [...quoted].map(literally).join("");
    else if (escaped !== undefined) source += escapeOf(escaped, inClass);
    else if (inClass ? piece === "-" && afterSet : piece === "]" || piece === "}") source += literally(piece);
    else source += piece;
    afterSet = /^[wdsWDShpP]/.test(escaped ?? "");
    if (piece === "[" || piece === "]") inClass = piece === "[";
  }
  try {
    return new RegExp(source, `gu${flags.replace("u", "")}`);
  } catch {
    throw new RangeError(`${show(pattern)} is no regular expression, or uses syntax that only Java has.`);
  }
}

function escapeOf(escaped: string, inClass: boolean): string {
  const members = CLASSES.get(escaped);
  if (members) return inClass ? members : `[${members}]`;
  if (!/^[A-Za-z0-9]/.test(escaped)) return literally(escaped);
  if (escaped.startsWith("x{")) return `\\u${escaped.slice(1)}`;
  return ANCHORS.get(escaped) ?? `\\${escaped.replace(/(?<=^[pP]\{)Is(?=\w{3})/, "Script=")}`;
}

/** The pattern of SIMILAR TO, where `%` and `_` are as in LIKE, and `.` is itself. */
export function similarToRegExp(pattern: string, escape?: string): RegExp {
  let source = "";
  let inClass = false;
  const pieces = pattern.match(/\[:[A-Za-z]+:\]|[^]/gu) ?? [];
  for (let at = 0; at < pieces.length; at++) {
    const piece = pieces[at];
    if (piece === escape && at + 1 < pieces.length) source += `\\Q${pieces[++at]}\\E`;
    else if (piece.startsWith("[:")) source += `\\p{${piece[2].toUpperCase()}${piece.slice(3, -2).toLowerCase()}}`;
    else if (!inClass && (piece === "%" || piece === "_")) source += piece === "%" ? ".*" : ".";
    else source += ".$\\".includes(piece) ? `\\${piece}` : piece;
    if (piece === "[" || piece === "]") inClass = piece === "[";
  }
  return toRegExp(`(?s)^(?:${source})$`);
}
