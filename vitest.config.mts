import { readdirSync, readFileSync } from "node:fs";
import { sep } from "node:path";
import { defineConfig } from "vitest/config";

const files = readdirSync("test", { recursive: true, encoding: "utf8" })
  .map((name) => `test/${name.replaceAll(sep, "/")}`)
  .filter((name) => name.endsWith(".test.ts") && !name.startsWith("test/editor/"));

/** Signs that a file replaces a part of the solver, or looks at what the solver keeps for its whole thread. */
const NEEDS_OWN_SOLVER = /vi\.(mock|spyOn)|(used|free)Bytes|linalg\/(parallel|fused-kernels)/;
const apart = files.filter((name) => NEEDS_OWN_SOLVER.test(readFileSync(name, "utf8")));
const shared = files.filter((name) => !apart.includes(name));

export default defineConfig({
  test: {
    setupFiles: "test/support/setup.ts",
    testTimeout: 300_000,
    hookTimeout: 300_000,
    expect: { poll: { timeout: 60_000 } },
    // Loading the solver takes longer than most files' tests, so all others share it. Isolation is set by pool.
    poolOptions: { forks: { isolate: true }, threads: { isolate: false } },
    projects: [
      { extends: true, test: { name: "apart", include: apart, pool: "forks" } },
      {
        extends: true,
        test: { name: "shared", include: shared, pool: "threads", sequence: { groupOrder: 1 } },
      },
    ],
  },
});
