import { chmodSync } from "node:fs";
import { build, type BuildOptions } from "esbuild";

export const NODE_BUNDLE: BuildOptions = { bundle: true, platform: "node", target: "node20", logLevel: "warning" };

export async function buildCli(): Promise<void> {
  const outfile = "dist/admm.js";
  await build({ ...NODE_BUNDLE, entryPoints: ["solver/cli/main.ts"], outfile, banner: { js: "#!/usr/bin/env node" } });
  chmodSync(outfile, 0o755);
}

/** One CommonJS file serves `require` and `import` alike, since esbuild marks its exports in a way that Node can see. */
export async function buildLibrary(): Promise<void> {
  await build({ ...NODE_BUNDLE, entryPoints: ["solver/index.ts"], outfile: "dist/index.js" });
}
