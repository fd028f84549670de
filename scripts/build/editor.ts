import { build } from "esbuild";
import { NODE_BUNDLE } from "./node";
import { buildWebview } from "./webview";

export async function buildEditor(): Promise<void> {
  const entryPoints = { extension: "extension/extension.ts", worker: "extension/threads/worker.ts" };
  await Promise.all([build({ ...NODE_BUNDLE, entryPoints, outdir: "dist", external: ["vscode"] }), buildWebview()]);
}
