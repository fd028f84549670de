import { mkdirSync } from "node:fs";
import { dirname } from "node:path";
import { modelFormatOf } from "../formats/model-file";
import { FILE_START } from "../model/diagnostic";
import { writeWhole, WriteError } from "../report/export/write-whole";
import { relaxResult } from "../report/public-result";
import { relaxedText, runRelax } from "../run/relax";
import type { RunHooks } from "../run/request";
import { requestFor, type Flags } from "./arguments";
import { checkFolder, withDiagnostics, withWritten } from "./destination";
import { UsageError, type Outcome } from "./outcome";
import { relaxSummary } from "./summary/relax-summary";

export function relaxCommand(file: string, flags: Flags, hooks: RunHooks): Outcome {
  const request = requestFor(file, flags);
  const { out } = flags;
  if (out !== undefined) {
    if (modelFormatOf(out) !== modelFormatOf(file) || /\.gz$/i.test(out))
      throw new UsageError(
        "--out writes the relaxed model as plain text, so its name must end as the model's does, without .gz.",
      );
    checkFolder(dirname(out), out);
  }
  const report = runRelax(request, hooks);
  const { status, diagnostics, edits } = report;
  const outcome: Outcome = {
    status,
    diagnostics,
    json: () => relaxResult(report),
    summary: () => relaxSummary(report),
  };
  if (out === undefined || (status !== "relaxed" && status !== "feasible")) return outcome;
  const failed = (message: string): Outcome =>
    withDiagnostics(outcome, [{ severity: "error", code: "export-failed", message, file: out, ...FILE_START }]);
  if (status === "relaxed" && edits.length === 0)
    return failed(`${out} was not written: no change of the numbers in the model's text makes it feasible.`);
  try {
    mkdirSync(dirname(out), { recursive: true });
    writeWhole(out, [relaxedText(request, edits)]);
    return withWritten(outcome, [out]);
  } catch (error) {
    return failed((error instanceof WriteError ? error : new WriteError(out, error)).message);
  }
}
