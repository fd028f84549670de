import { buildSync } from "esbuild";
import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { wrapPasses } from "./passes";

const SOURCES = "solver/kernels";
/** Only the exports of this subfolder and of the top level reach TypeScript. */
const PASSES = "passes";
const GENERATED = "solver/linalg/generated";
const OUTPUT = join(GENERATED, "kernels.ts");
const FLAGS = (
  "-O3 --noAssert --disableWarning 112 --runtime stub --use abort= " +
  "--importMemory --sharedMemory --initialMemory 16 --maximumMemory 65536"
).split(" ");
// With this set, a CPU profile shows the kernels' names.
if (process.env.ADMM_KERNEL_NAMES) FLAGS.push("--debug");

export function buildKernels(): void {
  mkdirSync(GENERATED, { recursive: true });
  buildBinary();
  buildHelperSource();
}

/** Bundles the helper threads' program into a string. */
function buildHelperSource(): void {
  const entryPoints = ["solver/linalg/parallel/helper.ts"];
  const [bundle] = buildSync({
    entryPoints,
    bundle: true,
    platform: "node",
    target: "node20",
    write: false,
  }).outputFiles;
  writeFileSync(join(GENERATED, "helper-source.ts"), `export const HELPER_SOURCE = ${JSON.stringify(bundle.text)};\n`);
}

/** Compiles the kernels into one module that holds both binaries and the types of their exports. */
function buildBinary(): void {
  const files = readdirSync(SOURCES, { recursive: true, encoding: "utf8" })
    .filter((name) => name.endsWith(".ts"))
    .sort();
  const hash = createHash("sha256").update(readFileSync(__filename)).update(FLAGS.join(" "));
  hash.update(readFileSync(join(__dirname, "passes.ts")));
  for (const name of files) hash.update(readFileSync(join(SOURCES, name)));
  const stamp = `// Generated from ${SOURCES}, digest ${hash.digest("hex")}`;
  if (existsSync(OUTPUT) && readFileSync(OUTPUT, "utf8").startsWith(stamp)) return;

  const entries = files.filter((name) => [".", PASSES].includes(dirname(name))).map((name) => join(SOURCES, name));
  const passFiles = files.filter((name) => dirname(name) === PASSES);
  const passes = wrapPasses(passFiles.map((name) => readFileSync(join(SOURCES, name), "utf8")));
  const { binary, declarations } = compile(entries, "simd,threads");
  const signatures = [...declarations.matchAll(/export (?:declare )?function ((\w+)\(.*\): (\w+);)/g)].filter(
    ([, , name]) => !passes.names.includes(name),
  );
  const withResults = signatures.filter(([, , , result]) => result !== "void").map(([, , name]) => name);
  const lines = [
    stamp,
    "export interface Kernels {",
    ...signatures.map(([, signature]) => `  ${signature}`),
    "}",
    `export const KERNELS_WITH_RESULTS = ${JSON.stringify(withResults)};`,
    `export const BINARY = "${binary}";`,
    `export const FUSED_BINARY = "${compile(entries, "simd,threads,relaxed-simd").binary}";`,
  ];
  writeFileSync(join(GENERATED, "passes.ts"), passes.module);
  writeFileSync(OUTPUT, `${lines.join("\n")}\n`);
}

function compile(entries: string[], features: string): { binary: string; declarations: string } {
  const folder = mkdtempSync(join(tmpdir(), "admm-kernels-"));
  try {
    const target = join(folder, "kernels.wasm");
    const compiler = join("node_modules", "assemblyscript", "bin", "asc.js");
    execFileSync(
      process.execPath,
      [compiler, ...entries, ...FLAGS, "--enable", features, "--bindings", "raw", "-o", target],
      {
        stdio: "inherit",
      },
    );
    return { binary: readFileSync(target, "base64"), declarations: readFileSync(join(folder, "kernels.d.ts"), "utf8") };
  } finally {
    rmSync(folder, { recursive: true });
  }
}
