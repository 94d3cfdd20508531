import { expect, test } from "vitest";
import { cannotRun } from "../../../support/cannot-run.js";
import { readRecording, writeRecording, type Answer } from "../../../support/oracle/formats/answers.js";
import { FORMAT_CASES, type FormatCase } from "../../../support/oracle/formats/cases.js";
import { missingJava, startJava } from "../../../support/oracle/java.js";

// flink-recorded.test.ts holds Tidemark to the recording. This holds the recording to Flink.
test.skipIf(cannotRun(missingJava()))("Flink 2.3's deserializers give the recorded answers", async () => {
  const flink = startJava<FormatCase, { answers: Answer[] }>("2.3", "tidemark.formats.Decoders");
  try {
    const replies = await Promise.all(FORMAT_CASES.map((one) => flink.ask(one)));
    const answers: Answer[][] = JSON.parse(JSON.stringify(replies.map((reply) => reply.answers)));
    if (process.env.ORACLE_RECORD) writeRecording(answers);
    expect(answers).toEqual(readRecording().answers);
  } finally {
    await flink.close();
  }
});
