import { build, type BuildOptions } from "esbuild";

export const NODE_BUNDLE: BuildOptions = { bundle: true, platform: "node", target: "node20", logLevel: "warning" };

export async function buildCli(): Promise<void> {
  await build({ ...NODE_BUNDLE, entryPoints: ["solver/cli/main.ts"], outfile: "dist/admm.js" });
}

export async function buildLibrary(): Promise<void> {
  await build({ ...NODE_BUNDLE, entryPoints: ["solver/index.ts"], outfile: "dist/index.js" });
}
