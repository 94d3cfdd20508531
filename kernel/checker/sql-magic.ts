import { HISTORY_FLAGS, historyOfFlags, nearest, parseDuration, show } from "../../lib/ground.js";

const USAGE =
  "The first line is %%sql [NAME] [--advance 16s] [--platform confluent], and the SQL starts on the second.";
/** Each of these starts a new session. */
const SESSION_OPTIONS = new Map([
  ["--platform", "platform"],
  ["--seed", "seed"],
  ["--start", "start"],
  ["--flink-version", "flinkVersion"],
  ["--timers", "timers"],
]);
/** Each of these makes the cell a replay. */
const REPLAY_FLAGS = Object.entries(HISTORY_FLAGS).filter(([name]) => name !== "timers");
const REPLAY_OPTIONS = ["--data", "--init", ...REPLAY_FLAGS.map(([name]) => `--${name}`)];
const SWITCHES = REPLAY_FLAGS.flatMap(([name, { type }]) => (type === "boolean" ? `--${name}` : []));
const REPEATABLE = ["--data", "--init", "--var", "--restart", "--stall"];
const OPTIONS = ["--advance", "--session", "--functions", "--var", ...REPLAY_OPTIONS, ...SESSION_OPTIONS.keys()];
const IDENTIFIER = /^[\p{ID_Start}$_][\p{ID_Continue}$]*$/u;
const RESERVED =
  `arguments await break case catch class const continue debugger default delete display do else enum eval
  export extends false finally for function if implements import in instanceof interface let new null package private
  protected public return static super switch this throw true try typeof undefined var void while with yield`.split(
    /\s+/,
  );
const QUOTED_OR_COMMENT = /'[^']*'|`[^`]*`|--.*|\/\*[^]*?\*\//g;

/** The one way in which an expanded cell can fail its type check. */
export const NOT_A_SESSION =
  "%%sql runs in the variable `session`, or the one after --session, and that is not a SQL session. " +
  "Choose a free name: %%sql --session lab.";

/** The SQL is only ever written as a JSON string, so nothing in it can become code. */
export function expandSql(body: string, argumentText: string, isDeclared: (name: string) => boolean): string {
  const { name, options } = readArguments(argumentText);
  const session = variable(options.get("--session")?.[0] ?? "session");
  const advance = options.get("--advance")?.[0];
  const advanceMs = advance === undefined ? undefined : parseDuration(advance, "%%sql --advance", "text");
  if (name === session) throw new SyntaxError(`%%sql: \`${name}\` holds the session. Give the result another name.`);
  if (name !== undefined && !/[^\s;]/.test(body.replace(QUOTED_OR_COMMENT, ""))) {
    throw new SyntaxError(`%%sql: there is no statement whose result could be \`${name}\`. ${USAGE}`);
  }
  const settings = settingsOf(options, isDeclared);
  if (REPLAY_OPTIONS.some((option) => options.has(option))) {
    if (options.has("--session")) throw new SyntaxError("%%sql: a replay stands alone, so it takes no --session.");
    if (advanceMs !== undefined) settings.push(`advance: ${advanceMs}`);
    const replay = replayCode(body, options, settings, isDeclared);
    return name === undefined ? `{ display(${replay}); }` : `const ${name} = ${replay};\n{ display(${name}); }`;
  }
  // The session checks its options, in better words than the type checker would.
  const opening = `const ${session} = (await import("tidemark")).sql.session({${settings.join()}} as never);\n`;
  const run = `((session) => {
  const results = session.script(${JSON.stringify(body)});
  ${advanceMs === undefined ? "" : `session.advance(${advanceMs});`}
  const notable = results.filter(({ kind, notes }) => kind === "query" || kind === "info" || notes.length > 0);
  for (const result of notable.length > 0 ? notable : results.slice(-1)) display(result);
  ${name === undefined ? "" : 'return results.filter(({ kind }) => kind === "query").pop() ?? results[results.length - 1];'}
})(${session});`;
  const opens = settings.length > 0 || !isDeclared(session);
  return (opens ? opening : "") + (name === undefined ? `{ ${run} }` : `const ${name} = ${run}`);
}

type Options = ReadonlyMap<string, readonly string[]>;

/** The session's options, each as code for a property. */
function settingsOf(options: Options, isDeclared: (name: string) => boolean): string[] {
  const settings = [...SESSION_OPTIONS].flatMap(([option, key]) => {
    const text = options.get(option)?.[0];
    if (text === undefined) return [];
    const value = (key === "seed" || key === "start") && /^-?\d+$/.test(text) ? Number(text) : text;
    return [`${JSON.stringify(key)}:${JSON.stringify(value)}`];
  });
  const variables = options.get("--var")?.map((text) => {
    const { name, value } = named(text);
    if (name === undefined) throw new SyntaxError(`%%sql: --var ${show(text)} lacks its value. Write --var ENV=prod.`);
    return [name, value];
  });
  if (variables) settings.push(`variables: Object.fromEntries(${JSON.stringify(variables)})`);
  const functions = options.get("--functions")?.[0];
  if (functions === undefined) return settings;
  if (!IDENTIFIER.test(functions) || !isDeclared(functions)) {
    const remedy = 'Declare it in an earlier cell: import * as udfs from "./udfs.ts".';
    throw new SyntaxError(
      `%%sql: --functions takes a variable, and there is none called ${show(functions)}. ${remedy}`,
    );
  }
  return [...settings, `functions: ${functions}`];
}

/** What follows --data or --init is a variable of an earlier cell, or else a file. */
function replayCode(
  body: string,
  options: Options,
  settings: readonly string[],
  isDeclared: (name: string) => boolean,
): string {
  const isVariable = (text: string) => IDENTIFIER.test(text) && isDeclared(text);
  const scripts = (options.get("--init") ?? []).map((text) => {
    const quoted = JSON.stringify(text);
    const read = isVariable(text) ? text : `(await import("node:fs")).readFileSync(${quoted}, "utf8")`;
    return `{ name: ${quoted}, text: ${read} }`;
  });
  const cell = JSON.stringify(scripts.length > 0 ? { name: "This cell", text: body } : body);
  const byName = new Map<string, string[]>();
  for (const text of options.get("--data") ?? []) {
    const { value, name = isVariable(value) ? value : value.replace(/^.*[\\/]|(\.\w+)?(\.gz)?$/g, "") } = named(text);
    const read = isVariable(value) ? value : `await (await import("tidemark/node")).readDump(${JSON.stringify(value)})`;
    byName.set(name, [...(byName.get(name) ?? []), read]);
  }
  const data = Array.from(
    byName,
    ([name, reads]) => `[${JSON.stringify(name)}]: ${reads.length > 1 ? `[${reads.join()}]` : reads[0]}`,
  );
  const given = [...settings, `...${JSON.stringify(historyOf(options))}`, `data: {${data.join()}}`];
  return `(await import("tidemark")).sql.replay([${[...scripts, cell].join()}] as never, {${given.join()}} as never)`;
}

function historyOf(options: Options): object {
  const flags = REPLAY_FLAGS.map(([name, flag]) => {
    const given = options.get(`--${name}`);
    if (flag.type === "boolean") return [name, given && true];
    return [name, "multiple" in flag ? given : given?.[0]];
  });
  try {
    return historyOfFlags(Object.fromEntries(flags) as Parameters<typeof historyOfFlags>[0]);
  } catch (cause) {
    throw new SyntaxError(`%%sql ${(cause as Error).message}`, { cause });
  }
}

function named(text: string): { name?: string; value: string } {
  const [, name, value = text] = /^([^=/\\]+)=(.*)$/.exec(text) ?? [];
  return { name, value };
}

/** Quotes keep spaces in a word. An option's value may follow it after an equals sign. */
function wordsOf(text: string): string[] {
  const words = text.match(/(?:"[^"]*"|'[^']*'|\S)+/g) ?? [];
  const parted = words.flatMap((word) => /^(--[\w-]+)=(.*)$/.exec(word)?.slice(1) ?? [word]);
  return parted.filter((word) => word !== "" && word !== "=").map((word) => word.replace(/(["'])(.*?)\1/g, "$2"));
}

function readArguments(text: string): { name?: string; options: Options } {
  const words = wordsOf(text);
  const options = new Map<string, string[]>();
  let name: string | undefined;
  for (let at = 0; at < words.length; at++) {
    const word = words[at];
    if (!word.startsWith("-")) {
      if (name !== undefined) throw new SyntaxError(`%%sql: ${show(word)} is unexpected. ${USAGE}`);
      name = word;
      continue;
    }
    if (!OPTIONS.includes(word)) {
      const near = nearest(word, OPTIONS);
      const help = near ? `Did you mean ${near}?` : `Choose from ${OPTIONS.join(", ")}.`;
      throw new SyntaxError(`%%sql: there is no option ${show(word)}. ${help}`);
    }
    const value = SWITCHES.includes(word) ? "" : words.at(++at);
    if (value === undefined || value.startsWith("--")) throw new SyntaxError(`%%sql: ${word} needs a value. ${USAGE}`);
    if (options.has(word) && !REPEATABLE.includes(word)) throw new SyntaxError(`%%sql: ${word} is given twice.`);
    options.set(word, [...(options.get(word) ?? []), value]);
  }
  return { name: name === undefined ? name : variable(name), options };
}

function variable(name: string): string {
  if (IDENTIFIER.test(name) && !RESERVED.includes(name)) return name;
  throw new SyntaxError(`%%sql: ${show(name)} cannot be the name of a variable. ${USAGE}`);
}

/** For a console: a cell ends with a statement's semicolon or, as magics do in IPython, with an empty line. */
export function isSqlComplete(cell: string): boolean {
  const body = cell.trimStart().replace(/^.*/, "");
  const bare = body.replace(QUOTED_OR_COMMENT, " ");
  if (/['`]|\/\*/.test(bare)) return false;
  const inStatementSet = /\bSTATEMENT\s+SET\b/i.test(bare) && !/;\s*END\b/i.test(bare);
  return /\n[ \t\r]*\n[ \t]*$/.test(body) || (bare.trimEnd().endsWith(";") && !inStatementSet);
}
