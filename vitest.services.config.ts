import { defineConfig } from "vitest/config";

// Nexmark's own files are in no package registry, so their suite is there only for whoever has a clone.
const exclude = process.env.NEXMARK_DIR ? [] : ["test/lib/sql/nexmark-oracle.e2e.ts"];

// One suite at a time: each starts servers, browsers or JVMs of its own.
export default defineConfig({
  test: {
    include: ["test/**/*.e2e.ts"],
    exclude,
    maxConcurrency: 10,
    fileParallelism: false,
    testTimeout: 300_000,
    hookTimeout: 900_000,
  },
});
