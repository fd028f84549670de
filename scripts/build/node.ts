import { execFileSync } from "node:child_process";
import { chmodSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { build, type BuildOptions, type Plugin } from "esbuild";
import { collectNotices } from "./notices";

export const NODE_BUNDLE: BuildOptions = {
  bundle: true,
  platform: "node",
  target: "node20",
  logLevel: "warning",
  plugins: [collectNotices],
};

/** esbuild escapes everything but regular expressions. One wide character would make V8 store the whole source wide. */
function asAscii(source: string): string {
  return source.replace(/[\u0080-\uffff]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`);
}

/** dist/admm.js only starts dist/cli.js, from saved bytecode where it can. */
export async function buildCli(): Promise<void> {
  const [command, bundle] = ["dist/admm.js", "dist/cli.js"];
  // V8 would take bytecode that is out of date, if the source kept its length.
  rmSync(`${bundle}.cache`, { force: true });
  await Promise.all([
    build({
      ...NODE_BUNDLE,
      entryPoints: ["solver/cli/launch.ts"],
      outfile: command,
      banner: { js: "#!/usr/bin/env node" },
    }),
    build({
      ...NODE_BUNDLE,
      entryPoints: ["solver/cli/main.ts"],
      outfile: bundle,
      minifyWhitespace: true,
      minifySyntax: true,
      minifyIdentifiers: !process.env.ADMM_KERNEL_NAMES,
      lineLimit: 200,
      banner: { js: "(function (require) {" },
      footer: { js: "})" },
    }),
  ]);
  writeFileSync(bundle, asAscii(readFileSync(bundle, "utf8")));
  chmodSync(command, 0o755);
  execFileSync(process.execPath, [require.resolve("tsx/cli"), "scripts/build/warm-up.ts", bundle], {
    stdio: ["ignore", "ignore", "inherit"],
  });
}

const LIBRARY = "solver/index.ts";

/** The thread of `solveAsync` loads the library, so that the package holds it once. */
const builtLibrary: Plugin = {
  name: "built-library",
  setup: (bundler) => bundler.onResolve({ filter: /^\.\.\/index$/ }, () => ({ path: "./index.js", external: true })),
};

/** One CommonJS file serves `require` and `import` alike, since esbuild marks its exports in a way that Node can see. */
export async function bundleLibrary(folder: string): Promise<void> {
  const thread = { entryPoints: ["solver/library/solve-thread.ts"], outfile: `${folder}/solve-thread.js` };
  await build({ ...NODE_BUNDLE, entryPoints: [LIBRARY], outfile: `${folder}/index.js` });
  await build({ ...NODE_BUNDLE, ...thread, plugins: [builtLibrary] });
}

export async function buildLibrary(): Promise<void> {
  await bundleLibrary("dist");
  // Loaded here, so that the other targets do not pay for loading the TypeScript compiler.
  const { writeDeclarations } = await import("./declarations");
  writeDeclarations(LIBRARY, "dist/types");
}
