import { randomMatch } from "../match-random.js";

/** A recording must have rows, and the patterns of these seeds never match. */
const SILENT = [6, 12];
const SEEDS = Array.from({ length: 22 }, (_, at) => at + 1).filter((seed) => !SILENT.includes(seed));

export const CASES = Object.fromEntries(SEEDS.map((seed) => [`seed ${seed}`, randomMatch(seed)]));
