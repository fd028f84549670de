import { createVSIX } from "@vscode/vsce";
import { unzipSync } from "fflate";
import { readFileSync } from "node:fs";
import { buildEditor } from "../build/editor";
import { buildKernels } from "../build/kernels";
import { vsixFaults } from "./vsix-faults";

/** Builds the extension, packages it, and refuses a package that is too large or holds the wrong files. */
export async function packageExtension(packagePath: string): Promise<void> {
  buildKernels();
  await buildEditor();
  await createVSIX({
    packagePath,
    dependencies: false,
    allowMissingRepository: true,
    readmePath: "extension/README.md",
  });
  const archive = readFileSync(packagePath);
  const faults = vsixFaults(archive.length, unzipSync(archive));
  if (faults.length > 0) throw new Error(`${packagePath} is not fit to ship:\n${faults.join("\n")}`);
}
