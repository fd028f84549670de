import { build } from "esbuild";
import { collectNotices } from "./notices";

/** The panel's script, style sheet and icon font. dist/webview is the only folder that the panel may load from. */
export async function buildWebview(): Promise<void> {
  await build({
    entryPoints: [
      { in: "webview/main.tsx", out: "panel" },
      { in: "webview/styles/index.css", out: "panel" },
    ],
    outdir: "dist/webview",
    bundle: true,
    minify: true,
    target: "es2022",
    loader: { ".ttf": "file" },
    assetNames: "[name]",
    plugins: [collectNotices],
    logLevel: "warning",
  });
}
