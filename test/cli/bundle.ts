import { join } from "node:path";
import { build } from "esbuild";
import { NODE_BUNDLE } from "../../scripts/build/node";

/** The command line as a program of its own, built from the source under test rather than taken from an old build. */
export async function bundleCommandLine(folder: string) {
  const outfile = join(folder, "admm.js");
  await build({ ...NODE_BUNDLE, entryPoints: [join(__dirname, "../../solver/cli/main.ts")], outfile });
  return outfile;
}
