import { build } from "esbuild";
import { NODE_BUNDLE } from "./node";

export async function buildEditor(): Promise<void> {
  await build({ ...NODE_BUNDLE, entryPoints: ["extension/extension.ts"], outdir: "dist", external: ["vscode"] });
}
