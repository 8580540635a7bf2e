import { defineConfig } from "vitest/config";

/** Those that start no browser and install no tool, and share one set of kernels to a file. */
const QUICK = [
  "test/{policy,roster}/*.test.ts",
  "test/formats/template.test.ts",
  "test/grading/{answers,marking}.test.ts",
  "test/project/{layout,released}.test.ts",
  "test/runtime/{conformance,scheduler}.test.ts",
  "test/store/tag-query.test.ts",
  "test/web/markup.test.ts",
];

export default defineConfig({
  test: {
    projects: [
      { extends: true, test: { name: "quick", include: QUICK } },
      { extends: true, test: { name: "full", include: ["test/**/*.test.ts"], exclude: QUICK } },
    ],
    // Real kernels take seconds to start, and more on a busy machine.
    testTimeout: 120_000,
    hookTimeout: 120_000,
    maxWorkers: 2,
  },
});
