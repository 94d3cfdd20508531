import { once } from "node:events";
import { createInterface } from "node:readline";
import { javaLauncher } from "./maven.js";

export { missingJava } from "./maven.js";

export type FlinkLine = "2.3" | "1.20";
/**
 * "kafka" is Flink 2.3 with the real Kafka connector, "gateway" adds the SQL Gateway, "programs" has test jars, and
 * "field" has the free-running jobs.
 */
type Profile = FlinkLine | "kafka" | "gateway" | "programs" | "field" | "field-1.20";

export interface JavaProgram<Question, Reply> {
  /** Sends one line of JSON and waits for one. A reply of `{ "error": text }` rejects. Calls may overlap. */
  ask(question: Question): Promise<Reply>;
  close(): Promise<void>;
}

/** Starts a main class that answers each line on stdin with a line on stdout, and ends when stdin does. */
export function startJava<Question, Reply>(profile: Profile, mainClass: string): JavaProgram<Question, Reply> {
  const child = javaLauncher(profile)(["-XX:+UseSerialGC", "-XX:TieredStopAtLevel=1", mainClass]);
  const waiting: { resolve(reply: Reply): void; reject(error: Error): void }[] = [];
  let stderr = "";
  let failure: Error | undefined;
  child.stderr.on("data", (chunk) => (stderr = (stderr + chunk).slice(-8000)));
  // A broken pipe means the program ended, which is reported below.
  child.stdin.on("error", () => {});
  createInterface({ input: child.stdout }).on("line", (text) => {
    if (!text.startsWith("{")) return void (stderr += `${text}\n`);
    const reply = JSON.parse(text);
    if (reply.error) waiting.shift()?.reject(new Error(`${mainClass}: ${reply.error}`));
    else waiting.shift()?.resolve(reply);
  });
  const closed = once(child, "close")
    .catch((error) => [error])
    .then(([code]) => {
      failure = new Error(`${mainClass} ended (${code}):\n${stderr}`);
      for (const { reject } of waiting.splice(0)) reject(failure);
    });
  return {
    ask: (question) =>
      new Promise((resolve, reject) => {
        if (failure) return reject(failure);
        waiting.push({ resolve, reject });
        child.stdin.write(`${JSON.stringify(question)}\n`);
      }),
    close() {
      child.stdin.end();
      return closed;
    },
  };
}
