import { build } from "esbuild";
import { rmSync } from "node:fs";
import { resolve } from "node:path";
import { NODE_BUNDLE } from "../../../scripts/build/node";

/** Returns the module that VS Code runs. The files are not bundled, so that they share one copy of their helpers. */
export async function buildHostSuite() {
  const outdir = resolve(".test-output/in-host");
  const entryPoints = ["test/editor/host/*.ts", "test/editor/models.ts"];
  rmSync(outdir, { recursive: true, force: true });
  await build({ ...NODE_BUNDLE, bundle: false, format: "cjs", entryPoints, outdir });
  return resolve(outdir, "host/index.js");
}
