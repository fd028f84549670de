import { join } from "node:path";
import { buildSync } from "esbuild";
import { NODE_BUNDLE } from "../../scripts/build/node";

/** The command line as a program of its own, built from the source under test rather than taken from an old build. */
export function bundleCommandLine(folder: string) {
  const outfile = join(folder, "admm.js");
  buildSync({ ...NODE_BUNDLE, entryPoints: [join(__dirname, "../../solver/cli/main.ts")], outfile });
  return outfile;
}
