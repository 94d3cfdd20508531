import { readdirSync, readFileSync, writeFileSync, mkdirSync } from "node:fs";
import { join } from "node:path";
import type { SqlCase } from "../oracle/sql/case.js";
import { nexmarkSteps, occurrences, sideInput } from "./events.js";

const FOLDERS = ["queries", "queries-cep"];
const EVENTS = 2000;

const folderOf = (checkout: string, folder: string) => join(checkout, "nexmark-flink/src/main/resources", folder);

/** Such as "queries/q3.sql". */
export function listQueries(checkout: string): string[] {
  return FOLDERS.flatMap((folder) =>
    readdirSync(folderOf(checkout, folder))
      .filter((file) => /^q\d+\.sql$/.test(file))
      .sort((a, b) => a.localeCompare(b, "en", { numeric: true }))
      .map((file) => `${folder}/${file}`),
  );
}

/** Writes the side input where Flink's run of q13 looks for it. */
export function writeSideInput(home: string): void {
  mkdirSync(join(home, "data"));
  const lines = sideInput(EVENTS).map(({ key, value }) => `${key},${value}\n`);
  writeFileSync(join(home, "data/side_input.txt"), lines.join(""));
}

/** A query's file after its Kafka table and its views, with the variables that Nexmark's runner fills in. */
export function readQuery(checkout: string, name: string, home: string): SqlCase {
  const [folder, file] = name.split("/");
  const variables: Record<string, string> = {
    NEXMARK_TABLE: "kafka",
    BOOTSTRAP_SERVERS: "unused",
    NEXMARK_DIR: home,
    FLINK_HOME: home,
    SUBMIT_TIME: "0",
  };
  const statements = ["ddl_kafka.sql", "ddl_views.sql", file]
    .map((one) => readFileSync(join(folderOf(checkout, folder), one), "utf8"))
    .join("\n")
    .replace(/^--.*$/gm, "")
    .replace(/\$\{(\w+)\}/g, (_, variable) => variables[variable])
    .split(";")
    .map((statement) => statement.trim())
    .filter(Boolean);
  const setup = statements.slice(0, -1);
  const mentions = (word: string) => setup.some((statement) => statement.includes(word));
  return {
    setup,
    query: statements[statements.length - 1],
    partitions: 1,
    steps: nexmarkSteps("kafka", EVENTS, 1),
    ends: false,
    functions: mentions("count_char") ? { count_char: occurrences } : undefined,
    lookups: mentions("side_input") ? { side_input: sideInput(EVENTS) } : {},
  };
}
