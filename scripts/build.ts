// Usage: build.ts [TARGET]...   With no target, builds everything.
import { buildEditor } from "./build/editor";
import { buildKernels } from "./build/kernels";
import { buildCli, buildLibrary } from "./build/node";

const TARGETS = new Map<string, () => Promise<void>>([
  ["cli", buildCli],
  ["library", buildLibrary],
  ["editor", buildEditor],
]);

async function main(names: string[]): Promise<void> {
  // Every other target embeds the kernels.
  buildKernels();
  for (const name of names.filter((name) => name !== "kernels")) {
    const build = TARGETS.get(name);
    if (!build) throw new Error(`Unknown target "${name}". Choose from kernels, ${[...TARGETS.keys()].join(", ")}.`);
    await build();
  }
}

const requested = process.argv.slice(2);
main(requested.length > 0 ? requested : [...TARGETS.keys()]).catch((error: unknown) => {
  console.error(error instanceof Error ? error.message : error);
  process.exitCode = 1;
});
