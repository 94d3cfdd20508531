import { show } from "../../../time/show.js";
import { JsonNumber, parseJson, type Json } from "./tree.js";

const QUOTED = String.raw`'[^']*'|"[^"]*"`;
const STEP = new RegExp(
  String.raw`(\.\.|\.|(?=\[))(?:([^\s.[\]()]+)(\(\))?|\[((?:${QUOTED}|\[\d+\]|[^'"[\]])*)\])`,
  "y",
);
const TEST = new RegExp(String.raw`^\s*@([^\s=!<>]*)\s*(?:(==|!=|<=|>=|<|>)\s*(${QUOTED}|[^\s'"]+))?\s*$`);

interface Step {
  readonly from: (value: Json) => Json[];
  /** Whether it may give several values, which makes the path's answer an array. */
  readonly isPlural: boolean;
}

/** A path as Jayway's JsonPath reads it, which is the library that Flink uses. */
export class JsonPath {
  readonly isLax: boolean;
  private readonly steps: Step[] = [];

  constructor(private readonly written: string) {
    const [prefix = "", mode = ""] = /^\s*(lax|strict)\s+/i.exec(written) ?? [];
    this.isLax = mode.toLowerCase() === "lax";
    const spec = written.slice(prefix.length).trim();
    const text = spec.startsWith("$") ? spec.slice(1) : `.${spec}`;
    for (let at = 0; at < text.length;) {
      STEP.lastIndex = at;
      const [image, dots, name, call, inBrackets] = STEP.exec(text) ?? this.refuse();
      at += image.length;
      if (dots === "..") this.steps.push({ from: descendantsOf, isPlural: true });
      this.steps.push(call ? this.functionStep(name) : name ? nameStep(name) : this.bracketStep(inBrackets.trim()));
    }
  }

  /** Undefined if nothing is there. */
  read(root: Json): Json | undefined {
    let values = [root];
    let isPlural = false;
    for (const step of this.steps) {
      if (values.length === 0 && !isPlural && !this.isLax) return undefined;
      values = values.flatMap(step.from);
      isPlural ||= step.isPlural;
    }
    return isPlural ? values : values.at(0);
  }

  private bracketStep(inside: string): Step {
    if (inside === "*") return nameStep("*");
    if (inside.startsWith("?(") && inside.endsWith(")")) return this.filterStep(inside.slice(2, -1));
    const names = inside.match(new RegExp(QUOTED, "g"))?.map((name) => name.slice(1, -1));
    if (names?.length === 1) return memberStep(names[0]);
    if (names) {
      const from = (value: Json) =>
        value instanceof Map ? [new Map([...value].filter(([key]) => names.includes(key)))] : [];
      return { from, isPlural: false };
    }
    const [slice, start, end] = /^(-?\d+)?\s*:\s*(-?\d+)?$/.exec(inside) ?? [];
    if (slice)
      return { from: (value) => itemsOf(value).slice(Number(start ?? 0), Number(end ?? Infinity)), isPlural: true };
    const indexes = inside.split(",").map((index) => (/^\s*-?\d+\s*$/.test(index) ? Number(index) : this.refuse()));
    const from = (value: Json) => indexes.map((index) => itemsOf(value).at(index)).filter((item) => item !== undefined);
    return { from, isPlural: indexes.length > 1 };
  }

  private filterStep(condition: string): Step {
    const anyOf = condition.split("||").map((part) => part.split("&&").map((test) => this.testOf(test)));
    const passes = (item: Json) => anyOf.some((allOf) => allOf.every((test) => test(item)));
    return { from: (value) => (Array.isArray(value) ? value : [value]).filter(passes), isPlural: true };
  }

  private testOf(test: string): (item: Json) => boolean {
    const [, steps, operator, literal] = TEST.exec(test) ?? this.refuse();
    const path = new JsonPath(`$${steps}`);
    if (!operator) return (item) => path.read(item) !== undefined;
    const wanted = literal.startsWith("'") ? literal.slice(1, -1) : parseJson(literal);
    if (wanted === undefined) this.refuse();
    return (item) => {
      const order = compared(path.read(item), wanted);
      if (operator === "!=") return order !== 0;
      return (
        (operator.includes("=") && order === 0) ||
        (operator[0] === "<" && order < 0) ||
        (operator[0] === ">" && order > 0)
      );
    };
  }

  private functionStep(name: string): Step {
    if ((name !== "length" && name !== "size") || this.steps.some(({ isPlural }) => isPlural)) this.refuse();
    return { from: (value) => [new JsonNumber(String(childrenOf(value).length))], isPlural: false };
  }

  private refuse(): never {
    throw new RangeError(
      `The JSON path ${show(this.written)} is not supported by Tidemark. Use names and indexes, as in '$.items[0].price'.`,
    );
  }
}

function nameStep(name: string): Step {
  return name === "*" ? { from: childrenOf, isPlural: true } : memberStep(name);
}

function memberStep(name: string): Step {
  return {
    from: (value) => (value instanceof Map && value.has(name) ? [value.get(name) as Json] : []),
    isPlural: false,
  };
}

function itemsOf(value: Json): Json[] {
  return Array.isArray(value) ? value : [];
}

function childrenOf(value: Json): Json[] {
  return value instanceof Map ? [...value.values()] : itemsOf(value);
}

function descendantsOf(value: Json): Json[] {
  return [value, ...childrenOf(value).flatMap(descendantsOf)];
}

/** NaN for values of different kinds. */
function compared(a: Json | undefined, b: Json): number {
  if (a instanceof JsonNumber && b instanceof JsonNumber) return Number(a.text) - Number(b.text);
  if (typeof a === "string" && typeof b === "string" && a !== b) return a < b ? -1 : 1;
  return a === b ? 0 : NaN;
}
