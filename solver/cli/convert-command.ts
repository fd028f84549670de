import { mkdirSync, realpathSync } from "node:fs";
import { basename, dirname } from "node:path";
import { gzipSync } from "node:zlib";
import { attempt } from "../formats/files/attempt";
import { modelFormatOf } from "../formats/model-file";
import { countOf } from "../formats/wording";
import { FILE_START } from "../model/diagnostic";
import { inBatches, writeWhole, WriteError } from "../report/export/write-whole";
import { checkResult } from "../report/public-result";
import { isWritable, runConvert } from "../run/convert";
import type { RunHooks } from "../run/request";
import { requestFor, type Flags } from "./arguments";
import { checkFolder } from "./destination";
import { UsageError, type Outcome } from "./outcome";
import { invalidSummary } from "./summary/check-summary";

export function convertCommand(file: string, out: string, flags: Flags, hooks: RunHooks): Outcome {
  const format = modelFormatOf(out);
  if (!isWritable(format))
    throw new UsageError("The new file's name must end in .cbf, .mps, .qps or .lp, with or without .gz.");
  const [source, target] = [file, out].map((path) => attempt(() => realpathSync.native(path)));
  if (source !== undefined && source === target)
    throw new UsageError("The new file would replace the model. Give it another name.");
  checkFolder(dirname(out), out);

  const title = basename(file).replace(/\.[\w-]+(?:\.gz)?$/i, "");
  const { text, size, ...conversion } = runConvert(requestFor(file, flags), format, title, hooks);
  const fault = text && write(out, text);
  if (fault)
    conversion.diagnostics.push({ severity: "error", code: "export-failed", message: fault, file: out, ...FILE_START });
  const status = fault ? "invalid" : conversion.status;
  const { diagnostics } = checkResult(conversion);
  const summary = (): string[] => {
    if (status === "invalid") return invalidSummary(diagnostics);
    return [
      size
        ? `Wrote ${out}, with ${countOf(size.variables, "variable")} and ${countOf(size.rows, "row")}.`
        : "Cancelled.",
    ];
  };
  return {
    status,
    diagnostics,
    summary,
    json: () => ({ formatVersion: 1, status, ...(!fault && { size }), diagnostics }),
  };
}

/** Gives the reason if it fails. */
function write(out: string, text: Iterable<string>): string | undefined {
  try {
    mkdirSync(dirname(out), { recursive: true });
    const zipped = (): Buffer => gzipSync(Buffer.concat(Array.from(inBatches(text), (batch) => Buffer.from(batch))));
    writeWhole(out, /\.gz$/i.test(out) ? zipped() : text);
    return undefined;
  } catch (error) {
    return (error instanceof WriteError ? error : new WriteError(out, error)).message;
  }
}
