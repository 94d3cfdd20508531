import type { LineFormat, RowSink } from "../format.js";
import { isPlainObject, JSON_STRING, objectIn, parseJson } from "../json.js";
import { MAX_ROW_LENGTH, pastLimit } from "../limits.js";
import type { TextReader } from "../lines.js";
import { CHATTER } from "./console-text.js";

function take(sink: RowSink, text: string, line: number): void {
  let value: unknown;
  try {
    value = parseJson(text);
  } catch (error) {
    return sink.bad(`This is not JSON (${(error as Error).message.slice(0, 100)}).`, line, text);
  }
  if (isPlainObject(value)) sink.row(value, line, text);
  else sink.bad("This is JSON, but not an object.", line, text);
}

export const jsonLines: LineFormat = {
  name: "jsonl",
  matches(lines) {
    const objects = lines.filter((line) => line.startsWith("{") && objectIn(line)).length;
    if (lines[0].trimStart().startsWith("[") || lines[0].trim() === "{") return false;
    return lines.length > 1
      ? objects >= lines.length / 2 || objectIn(lines[0]) !== undefined
      : objects === 1 && listDepth(lines[0]) === 0;
  },
  // The console consumer, printing values alone, writes JSON Lines with "null" for a tombstone, and then a trailer.
  open: (sink) => ({
    line(text, number) {
      if (text.startsWith("{")) take(sink, text, number);
      else if (text.trim() === "null") sink.row({ value: null }, number, "null");
      else if (text.trim() !== "" && !CHATTER.test(text)) take(sink, text, number);
    },
    end() {},
  }),
};

const TOKEN = new RegExp(String.raw`${JSON_STRING}|\[\s*(?=\{)|[[\]{}]`, "g");

/** How many brackets are open around the records: 1 in a list, more in `{ "data": [...] }`, 0 for one object after another. */
function listDepth(sample: string): number {
  if (sample.trimStart().startsWith("[")) return 1;
  let depth = 0;
  let found = 0;
  for (const { 0: token, index } of sample.matchAll(TOKEN)) {
    if (token.startsWith('"')) continue;
    depth += "]}".includes(token) ? -1 : 1;
    if (found === 0 && token.startsWith("[") && sample[index + token.length] === "{") found = depth;
    if (depth === 0) return sample.slice(index + 1).trim() === "" ? found : 0;
  }
  return found;
}

/** Cuts the records out of a JSON document as it streams by, since JSON.parse needs it whole. */
export function openJson(sink: RowSink, sample: string, columns: readonly string[] = []): TextReader {
  // An object that starts with one of a table's columns is a record, though it may hold a list.
  const firstField = /^\s*\{\s*"([^"]*)"/.exec(sample)?.[1];
  const rowDepth = firstField !== undefined && columns.includes(firstField) ? 0 : listDepth(sample);
  const brackets: string[] = [];
  let [inText, escaped, line, startLine, lists] = [false, false, 1, 0, 0];
  let record: string | undefined;
  let listHasRows = false;
  const inList = (): boolean => brackets.length === rowDepth && (rowDepth === 0 || brackets[rowDepth - 1] === "[");

  return {
    push(text) {
      let start = 0;
      for (let at = 0; at < text.length; at++) {
        const character = text[at];
        if (character === "\n") line++;
        if (inText) {
          inText = escaped || character !== '"';
          escaped = !escaped && character === "\\";
          continue;
        }
        const ends = character === "," || character === "]" || character === "}";
        if (record !== undefined && inList() && ends) {
          take(sink, record + text.slice(start, at), startLine);
          record = undefined;
        }
        if (
          record === undefined &&
          inList() &&
          !ends &&
          !/\s/.test(character) &&
          (rowDepth < 2 || character === "{" || listHasRows)
        ) {
          if (!listHasRows && ++lists > 1 && rowDepth > 1)
            throw new RangeError(
              `Line ${line}: the JSON holds a second list of objects. Keep the one with the records, with jq.`,
            );
          [record, start, startLine, listHasRows] = ["", at, line, true];
        }
        if (character === '"') inText = true;
        else if (character === "[" || character === "{") brackets.push(character);
        else if (character === "]" || character === "}") {
          brackets.pop();
          if (brackets.length < rowDepth) listHasRows = false;
          if (record !== undefined && inList()) {
            take(sink, record + text.slice(start, at + 1), startLine);
            record = undefined;
          }
        }
      }
      if (record !== undefined) record += text.slice(start);
      if ((record?.length ?? brackets.length) > MAX_ROW_LENGTH) {
        throw pastLimit(
          `The record on line ${startLine}`,
          MAX_ROW_LENGTH,
          "characters",
          "Look there for a missing quote or bracket.",
        );
      }
    },
    end() {
      if (record !== undefined) take(sink, record, startLine);
      else if (brackets.length > 0)
        sink.bad("The JSON stops here with a bracket still open, so the file is cut short.", line);
    },
  };
}
