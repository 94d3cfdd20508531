import { register } from "node:module";
import { pathToFileURL } from "node:url";
import type { SessionOptions } from "../../lib/index.js";
import { readText } from "../../lib/node/files.js";

type Functions = NonNullable<SessionOptions["functions"]>;

/** What the modules export, by name or in a default object. TypeScript is compiled as it is for a notebook's imports. */
export async function loadFunctions(paths: readonly string[]): Promise<Functions> {
  register("../../kernel/runner/hooks.js", import.meta.url, { data: pathToFileURL("[cell]").href });
  let functions: Functions = {};
  for (const path of paths) functions = { ...functions, ...(await exportsOf(path)) };
  return functions;
}

async function exportsOf(path: string): Promise<Functions> {
  // Its error for a missing file is plainer than an import's.
  readText(path);
  let exported: Record<string, unknown>;
  try {
    exported = (await import(pathToFileURL(path).href)) as typeof exported;
  } catch (cause) {
    throw new Error(`${path} cannot be loaded: ${cause instanceof Error ? cause.message : String(cause)}`, { cause });
  }
  const { default: byDefault, ...byName } = exported;
  const all = Object.entries({ ...(typeof byDefault === "object" && byDefault), ...byName });
  // A module may export its constants too.
  const functions = all.filter(([, value]) => typeof value === "function" || holdsFunction(value));
  if (functions.length === 0)
    throw new Error(`${path} exports no function by name. Write export function to_eur(...).`);
  return Object.fromEntries(functions) as Functions;
}

function holdsFunction(value: unknown): boolean {
  return typeof value === "object" && value !== null && Object.values(value).some((part) => typeof part === "function");
}
