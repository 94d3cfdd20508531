import { listed } from "../../text/words.js";

const NO_EFFECT = /^('[^']*') has no effect in Tidemark\.$/;

/** The notes of a whole script: each once, and the settings that have no effect in one sentence. */
export function foldNotes(notes: readonly string[]): string[] {
  const all = [...new Set(notes)];
  const keys = all.flatMap((note) => NO_EFFECT.exec(note)?.[1] ?? []);
  if (keys.length < 2) return all;
  return [`${listed(keys)} have no effect in Tidemark.`, ...all.filter((note) => !NO_EFFECT.test(note))];
}
