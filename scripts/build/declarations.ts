import { mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join, relative } from "node:path";
import ts from "typescript";

/**
 * Writes the declarations of `entry` and of the files that they refer to. Each file is handled by itself, which takes
 * a second where checking the whole solver would take twenty, and needs its exports to state their types.
 */
export function writeDeclarations(entry: string, folder: string): void {
  rmSync(folder, { recursive: true, force: true });
  const sources = new Set([join(entry)]);
  for (const source of sources) {
    const { outputText, diagnostics = [] } = ts.transpileDeclaration(readFileSync(source, "utf8"), {
      fileName: source,
    });
    if (diagnostics.length > 0) {
      throw new Error(`${source}: ${ts.flattenDiagnosticMessageText(diagnostics[0].messageText, " ")}`);
    }
    const target = join(folder, relative(dirname(entry), source).replace(/\.ts$/, ".d.ts"));
    mkdirSync(dirname(target), { recursive: true });
    writeFileSync(target, outputText);
    for (const { fileName } of ts.preProcessFile(outputText).importedFiles) {
      if (!fileName.startsWith("."))
        throw new Error(`The library's types must not depend on ${fileName}, as ${source} does.`);
      sources.add(join(dirname(source), `${fileName}.ts`));
    }
  }
}
