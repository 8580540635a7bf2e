import { defineConfig } from "vitest/config";
import { BaseSequencer } from "vitest/node";

/** Those that start no browser and install no tool, and share one set of kernels to a file. */
const QUICK = [
  "test/{policy,roster}/*.test.ts",
  "test/courses/{commits,times}.test.ts",
  "test/formats/template.test.ts",
  "test/grading/{answers,marking}.test.ts",
  "test/project/{layout,released}.test.ts",
  "test/runtime/{conformance,scheduler}.test.ts",
  "test/store/tag-query.test.ts",
  "test/web/markup.test.ts",
];

/** The longest files would otherwise start late, and end alone. */
class LongestFirst extends BaseSequencer {
  override async sort(files: Parameters<BaseSequencer["sort"]>[0]) {
    const isLong = ({ moduleId }: { moduleId: string }) =>
      Number(/(install|starters|drift|sympy)\.test/.test(moduleId));
    return (await super.sort(files)).sort((a, b) => isLong(b) - isLong(a));
  }
}

export default defineConfig({
  test: {
    projects: [
      { extends: true, test: { name: "quick", include: QUICK } },
      { extends: true, test: { name: "full", include: ["test/**/*.test.ts"], exclude: QUICK } },
    ],
    // Real kernels take seconds to start, and more on a busy machine.
    testTimeout: 300_000,
    hookTimeout: 300_000,
    maxWorkers: 2,
    sequence: { sequencer: LongestFirst },
  },
});
