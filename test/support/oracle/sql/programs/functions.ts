const sum = (numbers: number[]) => numbers.reduce((total, number) => total + number, 0);

const weightedMean = {
  returns: "BIGINT",
  aggregate: (values: number[], weights: number[]) =>
    Math.trunc(sum(values.map((value, at) => value * weights[at])) / sum(weights)),
};

/** TypeScript that does what a user function of Flink's tests does, by the simple name of its class. */
const TWINS: Record<string, object> = {
  JavaFunc0: { returns: "BIGINT", eval: (number: number) => number + 1 },
  JavaFunc1: { returns: "STRING", eval: (...parts: number[]) => parts.join(" and ") },
  JavaFunc2: { returns: "STRING", eval: (text: string, number: number) => text + number },
  JavaFunc5: { returns: "TIMESTAMP(3)", eval: (time: number, earlierMs: number) => time - earlierMs },
  UdfWithOpen: { returns: "STRING", eval: (text: string) => `$${text}` },
  TableFunc1: {
    returns: "STRING",
    eval: (text: string, prefix = "") => (text.includes("#") ? text.split("#").map((part) => prefix + part) : []),
  },
  StringSplit: { returns: "STRING", eval: (text: string, separator: string) => text.split(separator) },
  WeightedAvgWithMerge: weightedMean,
  ConcatDistinctAggFunction: { returns: "STRING", aggregate: (texts: string[]) => [...new Set(texts)].join("|") },
  LargerThanCount: {
    returns: "BIGINT",
    aggregate: (values: number[], limits: number[]) => values.filter((value, at) => value > limits[at]).length,
  },
};

export const twinOf = (className: string): object | undefined => TWINS[className.replace(/.*[.$]/, "")];
