import type { SqlType } from "../../types.js";
import { apply } from "../apply.js";
import { overload, orNull, STRING, type Family } from "../builtin.js";
import { formatDecimal, isInteger } from "../numbers.js";
import { formatValue } from "../values.js";

const SPECIFIER = /%(?:(\d{1,4})\$)?([-+ 0,]*)(\d{1,4})?(?:\.(\d\d?))?([^]?)/g;

interface Value {
  readonly value: unknown;
  readonly type: SqlType;
}

/** As java.util.Formatter. Flink gives NULL wherever that throws. */
function printf(format: string, values: readonly Value[]): string | null {
  let next = 0;
  let failed = false;
  const text = format.replace(SPECIFIER, (_, ...parts: (string | undefined)[]) => {
    const [index, flags = "", width = "0", digits, letter = ""] = parts;
    if (letter === "%" || letter === "n") return letter === "n" ? "\n" : "%";
    const argument = values.at(index === undefined ? next++ : Number(index) - 1);
    const body = argument && converted(argument, letter.toLowerCase(), digits === undefined ? digits : Number(digits));
    failed ||= body === undefined;
    const cased = letter === letter.toUpperCase() ? body?.toUpperCase() : body;
    return padded(cased ?? "", /[dfex]/i.test(letter) ? flags : flags.replace(/[^-]/g, ""), Number(width));
  });
  return failed ? null : text;
}

function converted({ value, type }: Value, letter: string, digits?: number): string | undefined {
  if (letter === "b") return String(value !== null && value !== false);
  if (!"sdxofec".includes(letter) || letter === "") return undefined;
  if (value === null) return "null".slice(0, digits);
  if (letter === "s")
    return (typeof value === "boolean" ? String(value) : formatValue(value, type, "UTC")).slice(0, digits);
  const number = value as number;
  if (isInteger(type)) {
    const unsigned = BigInt.asUintN(type.name === "BIGINT" ? 64 : 32, BigInt(number));
    return { d: String(number), x: unsigned.toString(16), o: unsigned.toString(8), c: String.fromCharCode(number) }[
      letter
    ];
  }
  if (type.name !== "DOUBLE" && type.name !== "FLOAT") return undefined;
  if (!Number.isFinite(number)) return String(number);
  return {
    f: formatDecimal(number, digits ?? 6),
    e: number.toExponential(digits ?? 6).replace(/(?<=e[+-])\d$/, "0$&"),
  }[letter];
}

function padded(body: string, flags: string, width: number): string {
  const grouped = flags.includes(",") ? body.replace(/\d+/, (whole) => BigInt(whole).toLocaleString("en-US")) : body;
  const text = grouped.startsWith("-") ? grouped : (/[+ ]/.exec(flags)?.[0] ?? "") + grouped;
  if (flags.includes("-")) return text.padEnd(width);
  if (!flags.includes("0")) return text.padStart(width);
  return text.replace(/^[-+ ]?/, (sign) => sign + "0".repeat(Math.max(0, width - text.length)));
}

export const PRINTF: Family = {
  PRINTF: ["string", "string, any..."].map((parameters) =>
    overload(parameters, ({ args, span }) => {
      const run = (format: string | null, ...values: unknown[]) =>
        format &&
        printf(
          format,
          values.map((value, i) => ({ value, type: args[i + 1].type })),
        );
      return apply(orNull(STRING), args, run, span, true);
    }),
  ),
};
